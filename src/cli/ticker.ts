import { workerData } from "node:worker_threads";
import { type Bar, barLine, ERASE_LINE, Slot, State } from "./progress-bar.js";
import { STDERR, write } from "./streams.js";

// The thread that draws a progress bar.

const DELAY_MS = 1000;
const FRAME_MS = 100;

function draw(bar: Bar): void {
  if (Atomics.compareExchange(bar.slots, Slot.state, State.idle, State.drawing) !== State.idle) return;
  try {
    write(STDERR, ERASE_LINE + barLine(bar));
    Atomics.store(bar.slots, Slot.drawn, 1);
  } finally {
    Atomics.store(bar.slots, Slot.state, State.idle);
  }
  setTimeout(draw, FRAME_MS, bar);
}

const bar: Bar = workerData;
setTimeout(draw, Math.max(0, bar.started + DELAY_MS - Date.now()), bar);
