import { visible } from "../report/text/visible.js";
import { type Bar, ERASE_LINE, NOTE_BYTES, Slot, State } from "./progress-bar.js";
import { isTerminal, nodeStream, STDERR, write } from "./streams.js";

export interface Progress {
  /** Counts `count` more pieces as done. `note` names the piece at hand. */
  advance(count?: number, note?: string): void;
  /** Takes the bar off the screen. */
  stop(): void;
}

/**
 * A bar on standard error, drawn only on a terminal and only once the work has taken a second.
 * A thread draws it, because a comparison never gives the event loop a turn.
 */
export function startProgress(label: string, total: number): Progress {
  if (!isTerminal(STDERR)) return { advance: ignore, stop: ignore };
  const slots = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Slot).length));
  const note = new Uint8Array(new SharedArrayBuffer(NOTE_BYTES));
  const bar: Bar = { label, total, started: Date.now(), columns: nodeStream(STDERR).columns || 80, slots, note };
  startTicker(bar).catch(ignore);
  return {
    advance(count = 1, text?: string): void {
      Atomics.add(slots, Slot.done, count);
      if (text !== undefined) note.fill(0, new TextEncoder().encodeInto(visible(text), note).written);
    },
    stop(): void {
      while (Atomics.compareExchange(slots, Slot.state, State.idle, State.stopped) === State.drawing) {
        Atomics.wait(slots, Slot.state, State.drawing, 10);
      }
      if (Atomics.exchange(slots, Slot.drawn, 0)) write(STDERR, ERASE_LINE);
    },
  };
}

/** The work matters and the bar does not, so the thread's failure is no error. */
async function startTicker(bar: Bar): Promise<void> {
  const { Worker } = await import("node:worker_threads");
  const options = { workerData: bar, resourceLimits: { codeRangeSizeMb: 4 } };
  new Worker(new URL("ticker.js", import.meta.url), options).on("error", ignore).unref();
}

function ignore(): void {}
