import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { basename } from "node:path";
import { InputError } from "../base/place.js";
import { onAbort } from "../inputs/cleanup.js";

/** A program and its arguments. No shell ever reads it. */
export type CommandLine = readonly string[];

/** What a tool printed, or why it gave nothing usable. */
export type Attempt = { output: string } | { failure: string };

export interface RunOptions {
  /** In seconds. */
  timeout?: number;
  /** An exit status that, like 0, is no failure. */
  goodStatus?: number;
  /** Added to this process's environment. */
  environment?: Readonly<Record<string, string>>;
}

const MAX_OUTPUT_MIB = 128;
const KEPT_ERROR_CHARACTERS = 8192;
const MAX_MESSAGE_CHARACTERS = 300;
const LONGEST_TIMER = 2 ** 31 - 1;

/** A program in a process group of its own, so that whatever it starts ends with it. */
export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** Says how it ended, or nothing if it ended well. Rejects with an `InputError` if it could not start. */
  readonly ended: Promise<string | undefined>;
  /** The end of its standard error. */
  errors = "";
  private stopped: string | undefined;

  constructor([program, ...args]: CommandLine, { environment, goodStatus }: RunOptions) {
    const release = onAbort(() => this.killGroup());
    this.process = spawn(program, args, { detached: true, env: { ...process.env, ...environment } });
    this.process.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.errors = (this.errors + text).slice(-KEPT_ERROR_CHARACTERS);
    });
    // A write to a dead program fails; `ended` tells why it died.
    this.process.stdin.on("error", () => {});
    this.process.on("exit", () => this.killGroup());
    this.ended = new Promise<string | undefined>((resolve, reject) => {
      this.process.on("error", (error: NodeJS.ErrnoException) => reject(cannotStart(program, error)));
      this.process.on("close", (status, signal) => {
        const ending = signal
          ? `was killed by ${signal}`
          : status === 0 || status === goodStatus
            ? undefined
            : `exited with status ${status}`;
        resolve(this.stopped ?? ending);
      });
    }).finally(release);
  }

  stop(reason: string): void {
    this.stopped ??= reason;
    this.killGroup();
    // A descendant that left the group may hold the pipes open.
    this.process.stdout.destroy();
    this.process.stderr.destroy();
  }

  /** Waits for `work`, and stops the program if that takes longer than `seconds`. */
  async within<T>(seconds: number | undefined, work: Promise<T>): Promise<T> {
    if (seconds === undefined) return work;
    const reason = `timed out after ${seconds} s (--timeout)`;
    const timer = setTimeout(() => this.stop(reason), Math.min(seconds * 1000, LONGEST_TIMER));
    return work.finally(() => clearTimeout(timer));
  }

  /** `what` happened to `tool`, followed by the tool's own message if it left one. */
  explain(tool: string, what: string): string {
    const lines = this.errors.split(/[\r\n]+/).filter((line) => /\w/.test(line));
    const message = lines.findLast((line) => /\b(error|fatal)\b.*:/i.test(line)) ?? lines.at(-1);
    return message ? `${tool} ${what}: ${message.trim().slice(0, MAX_MESSAGE_CHARACTERS)}` : `${tool} ${what}`;
  }

  private killGroup(): void {
    if (this.process.pid === undefined) return;
    try {
      process.kill(-this.process.pid, "SIGKILL");
    } catch {
      // The group is empty, or the system has no groups.
      this.process.kill("SIGKILL");
    }
  }
}

function cannotStart(program: string, error: NodeJS.ErrnoException): InputError {
  const why = error.code === "ENOENT" ? "not found" : error.code === "EACCES" ? "not executable" : error.message;
  return new InputError({ message: `cannot run ${program}: ${why}` });
}

/** Runs a program to its end. `complain` words a failure, with its message, should its output prove useless. */
export async function run(
  command: CommandLine,
  options: RunOptions = {},
): Promise<{ output: string; complain(what: string): string } | { failure: string }> {
  const child = new Child(command, options);
  child.process.stdin.end();
  const chunks: Buffer[] = [];
  let size = 0;
  child.process.stdout.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_OUTPUT_MIB * 2 ** 20) child.stop(`printed more than ${MAX_OUTPUT_MIB} MiB`);
  });
  const ending = await child.within(options.timeout, child.ended);
  const complain = (what: string): string => child.explain(basename(command[0]), what);
  return ending ? { failure: complain(ending) } : { output: Buffer.concat(chunks).toString(), complain };
}
