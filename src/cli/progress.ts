import { visible } from "../report/text/visible.js";
import { isTerminal, nodeStream, STDERR, write } from "./streams.js";

export interface Progress {
  /** Counts `count` more pieces as done. `note` names the piece at hand. */
  advance(count?: number, note?: string): void;
  /** Takes the bar off the screen. */
  stop(): void;
}

const DELAY_MS = 1000;
const FRAME_MS = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = "\r\x1b[K";

/** A bar on standard error, drawn only on a terminal and only once the work has taken a second. */
export function startProgress(label: string, total: number): Progress {
  const started = Date.now();
  let done = 0;
  let current = "";
  let drawnAt = 0;
  const draw = (): void => {
    const now = Date.now();
    if (now - started < DELAY_MS || now - drawnAt < FRAME_MS || !isTerminal(STDERR)) return;
    drawnAt = now;
    const filled = Math.floor((BAR_WIDTH * Math.min(done, total)) / Math.max(total, 1));
    const bar = "█".repeat(filled).padEnd(BAR_WIDTH, "░");
    const line = `${label} ${bar} ${done}/${total}  ${Math.floor((now - started) / 1000)} s  ${visible(current)}`;
    // A line that wraps could not be erased.
    write(STDERR, ERASE_LINE + line.slice(0, (nodeStream(STDERR).columns || 80) - 1));
  };
  const timer = setInterval(draw, FRAME_MS).unref();
  return {
    advance(count = 1, note = current): void {
      done += count;
      current = note;
      draw();
    },
    stop(): void {
      clearInterval(timer);
      if (drawnAt > 0) write(STDERR, ERASE_LINE);
    },
  };
}
