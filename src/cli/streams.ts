import { fstatSync, writeSync } from "node:fs";
import { InputError } from "../base/place.js";
import { attempt, errorCode, statOf } from "../inputs/files.js";
import { type Palette, PLAIN } from "../report/text/palette.js";

// Descriptors, not `process.stdout`: loading Node's streams takes a good part of a small run.

export const STDOUT = 1;
export const STDERR = 2;
type Stream = typeof STDOUT | typeof STDERR;

/** Writes all of `text`. Where the reader has gone, as after `| head`, the rest is dropped in silence. */
export function write(stream: Stream, text: string): void {
  // A Windows console takes UTF-8 only through Node's stream.
  if (process.platform === "win32" && isTerminal(stream)) {
    nodeStream(stream).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  attempt("write", "the output", () => {
    for (let done = 0; done < bytes.length; ) {
      try {
        done += writeSync(stream, bytes, done);
      } catch (error) {
        const code = errorCode(error);
        if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
        else if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET" || stream === STDERR) return;
        else throw error;
      }
    }
  });
}

export function nodeStream(stream: Stream): NodeJS.WriteStream {
  return stream === STDOUT ? process.stdout : process.stderr;
}

export function isTerminal(stream: Stream): boolean {
  const stats = fstatSync(stream);
  const plausible = stats.isCharacterDevice() && stats.rdev !== statOf("/dev/null")?.rdev;
  return plausible && nodeStream(stream).isTTY === true && process.env.TERM !== "dumb";
}

export async function paletteFor(stream: Stream): Promise<Palette> {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal(stream));
  return wanted ? (await import("picocolors")).default.createColors(true) : PLAIN;
}

/** Anything thrown, as an error that a user can be shown. */
export function asInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  if (process.env.CFGKAT_DEBUG) console.error(error);
  if (error instanceof RangeError && /allocation failed/.test(error.message))
    return new InputError({ message: "out of memory" });
  return new InputError({ message: `internal error: ${error instanceof Error ? error.message : String(error)}` });
}
