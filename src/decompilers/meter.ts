import { onAbort } from "../inputs/cleanup.js";

/** A progress bar. */
export interface Meter {
  advance(count: number, note: string): void;
  stop(): void;
}

/** Does `work`, and takes the bar off the screen however it ends. */
export async function metered<T>(meter: Meter, work: (meter: Meter) => Promise<T>): Promise<T> {
  const release = onAbort(() => meter.stop());
  try {
    return await work(meter);
  } finally {
    meter.stop();
    release();
  }
}
