import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { InputError } from "../../base/place.js";
import { type Attempt, Child } from "../process.js";
import { type DecompilerName, driverUrl, remedy } from "../python.js";
import type { Crew } from "./crew.js";

/** See `drivers/protocol.py`. */
interface Reply {
  version?: string;
  code?: string;
  error?: string;
}

const START_SECONDS = 300;

/** One Python process that decompiles function after function. */
class Driver {
  readonly child: Child;
  private readonly lines: AsyncIterator<string>;

  constructor(name: DecompilerName, python: string, crew: Crew) {
    // angr's output depends on the order of Python's sets.
    const environment = { ...crew.options.environment, PYTHONHASHSEED: "0" };
    this.child = new Child([python, "-B", fileURLToPath(driverUrl(name))], { environment });
    this.lines = createInterface({ input: this.child.process.stdout })[Symbol.asyncIterator]();
  }

  /** The next reply, or how the process ended instead. */
  reply(seconds: number | undefined): Promise<Reply | string> {
    const ending = this.child.ended.then((how) => how ?? "ended without an answer");
    const next = async (): Promise<Reply | string> => {
      for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
        // Python may print something of its own before the driver takes over its output.
        if (line.value.startsWith('{"')) return JSON.parse(line.value);
      }
      return ending;
    };
    return this.child.within(seconds, Promise.race([next(), ending]));
  }
}

/** A decompiler as a pool of drivers. They are slow to start, so each serves until it crashes or hangs. */
export class Decompiler {
  version = "";
  private readonly idle: Driver[] = [];

  private constructor(
    private readonly name: DecompilerName,
    private readonly python: string,
    private readonly crew: Crew,
  ) {}

  static async open(name: DecompilerName, python: string, crew: Crew): Promise<Decompiler> {
    const decompiler = new Decompiler(name, python, crew);
    decompiler.idle.push(await decompiler.start());
    return decompiler;
  }

  decompile(binary: string, symbol: string): Promise<Attempt> {
    return this.crew.schedule(async () => {
      const driver = this.idle.pop() ?? (await this.start());
      driver.child.errors = "";
      driver.child.process.stdin.write(`${JSON.stringify({ binary, name: symbol })}\n`);
      const reply = await driver.reply(this.crew.options.timeout);
      if (typeof reply === "string") return { failure: driver.child.explain(this.name, reply) };
      this.idle.push(driver);
      if (reply.code?.trim()) return { output: reply.code };
      return { failure: `${this.name} ${reply.error ? `failed: ${reply.error.split("\n")[0]}` : "printed nothing"}` };
    });
  }

  async close(): Promise<void> {
    const children = this.idle.splice(0).map((driver) => driver.child);
    for (const child of children) child.stop("was closed");
    await Promise.all(children.map((child) => child.ended));
  }

  private async start(): Promise<Driver> {
    const driver = new Driver(this.name, this.python, this.crew);
    const greeting = await driver.reply(START_SECONDS).catch((error: Error) => {
      throw new InputError({ message: `${error.message}; ${remedy(this.name)}` });
    });
    if (typeof greeting === "string") {
      const problem = driver.child.explain(this.python, greeting);
      throw new InputError({ message: `cannot start ${this.name}: ${problem}; ${remedy(this.name)}` });
    }
    this.version = greeting.version ?? this.name;
    return driver;
  }
}
