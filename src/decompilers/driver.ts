import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/place.js";
import { Child } from "./process.js";
import { type DecompilerName, remedy } from "./python.js";

const START_SECONDS = 300;

/** A Python process that serves a decompiler. See `drivers/protocol.py`. */
export class Driver<Reply extends object> {
  readonly child: Child;
  /** What the driver said first. */
  version = "";
  private readonly lines: AsyncIterator<string>;

  private constructor(python: string, script: URL, environment: Readonly<Record<string, string>>) {
    // angr's output depends on the order of Python's sets.
    const options = { environment: { ...environment, PYTHONHASHSEED: "0" } };
    this.child = new Child([python, "-B", fileURLToPath(script)], options);
    this.lines = createInterface({ input: this.child.process.stdout })[Symbol.asyncIterator]();
  }

  /** Throws an `InputError` unless the driver comes up. */
  static async start<Reply extends object>(
    name: DecompilerName,
    python: string,
    script: URL,
    environment: Readonly<Record<string, string>> = {},
  ): Promise<Driver<Reply>> {
    const driver = new Driver<Reply>(python, script, environment);
    const greeting = await driver.next<{ version?: string }>(START_SECONDS).catch((error: Error) => {
      throw new InputError({ message: `${error.message}; ${remedy(name)}` });
    });
    if (typeof greeting === "string") {
      const problem = driver.child.explain(python, greeting);
      throw new InputError({ message: `cannot start ${name}: ${problem}; ${remedy(name)}` });
    }
    driver.version = greeting.version ?? name;
    return driver;
  }

  send(request: object): void {
    this.child.errors = "";
    this.child.process.stdin.write(`${JSON.stringify(request)}\n`);
  }

  /** The next reply, or how the process ended instead. */
  reply(seconds?: number): Promise<Reply | string> {
    return this.next(seconds);
  }

  async close(): Promise<void> {
    this.child.stop("was closed");
    await this.child.ended;
  }

  private next<T>(seconds: number | undefined): Promise<T | string> {
    const ending = this.child.ended.then((how) => how ?? "ended without an answer");
    const read = async (): Promise<T | string> => {
      for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
        // Python may print something of its own before the driver takes over its output.
        if (line.value.startsWith('{"')) return JSON.parse(line.value);
      }
      return ending;
    };
    return this.child.within(seconds, Promise.race([read(), ending]));
  }
}
