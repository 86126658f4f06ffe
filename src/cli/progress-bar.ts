/** What the work and the thread that draws its bar have in common. The arrays are shared memory. */
export interface Bar {
  label: string;
  total: number;
  started: number;
  columns: number;
  /** Indexed by `Slot`. */
  slots: Int32Array;
  /** UTF-8, filled up with zeros. */
  note: Uint8Array;
}

export const Slot = { done: 0, drawn: 1, state: 2 } as const;

/** Only an idle bar may be drawn or stopped, so nothing is drawn after the last erasing. */
export const State = { idle: 0, drawing: 1, stopped: 2 } as const;

export const NOTE_BYTES = 128;
export const ERASE_LINE = "\r\x1b[K";

const WIDTH = 24;

export function barLine({ label, total, started, columns, slots, note }: Bar): string {
  const done = Math.min(Atomics.load(slots, Slot.done), total);
  const filled = "█".repeat(Math.floor((WIDTH * done) / Math.max(total, 1))).padEnd(WIDTH, "░");
  const seconds = Math.floor((Date.now() - started) / 1000);
  const text = new TextDecoder().decode(note.slice()).replaceAll("\0", "");
  // A line that wraps could not be erased.
  return `${label} ${filled} ${done}/${total}  ${seconds} s  ${text}`.slice(0, columns - 1);
}
