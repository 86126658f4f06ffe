import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const pending = new Set<() => void>();

function cleanUp(): void {
  // Newest first: a process must be dead before the folder that it writes to goes.
  for (const undo of [...pending].reverse()) undo();
  pending.clear();
}

function interrupt(signal: NodeJS.Signals): void {
  cleanUp();
  listen("off");
  // Dying of the signal, rather than exiting, also stops a shell loop around the command.
  process.kill(process.pid, signal);
}

function listen(method: "on" | "off"): void {
  for (const signal of SIGNALS) process[method](signal, interrupt);
  process[method]("exit", cleanUp);
}

/** Has `undo` run if the process exits or is interrupted. Returns a function that calls this off. */
export function onAbort(undo: () => void): () => void {
  if (pending.size === 0) listen("on");
  pending.add(undo);
  return () => {
    if (pending.delete(undo) && pending.size === 0) listen("off");
  };
}

export function removeFolder(folder: string): void {
  // A process that was just killed may still finish a write.
  rmSync(folder, { recursive: true, force: true, maxRetries: 5, retryDelay: 20 });
}

/** Gives `work` an empty folder, which is removed however it ends. */
export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  let folder: string | undefined;
  const remove = (): void => {
    if (folder) removeFolder(folder);
  };
  const release = onAbort(remove);
  try {
    folder = mkdtempSync(join(resolve(tmpdir()), "cfgkat-"));
    return await work(folder);
  } finally {
    remove();
    release();
  }
}
