import { Driver } from "../driver.js";
import { type DecompilerName, driverUrl } from "../python.js";
import type { Crew } from "./crew.js";

/** See `drivers/protocol.py`. */
interface Reply {
  code?: string;
  complaint?: string | null;
  error?: string;
}

/** A function's text, with what the decompiler itself says is wrong with it, or why there is no text. */
type Decompiled = { output: string; complaint?: string } | { failure: string };

/** A decompiler as a pool of drivers. They are slow to start, so each serves until it crashes or hangs. */
export class Decompiler {
  version = "";
  private readonly idle: Driver<Reply>[] = [];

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

  decompile(binary: string, symbol: string): Promise<Decompiled> {
    return this.crew.schedule(async () => {
      const driver = this.idle.pop() ?? (await this.start());
      driver.send({ binary, name: symbol });
      const reply = await driver.reply(this.crew.options.timeout);
      if (typeof reply === "string") return { failure: driver.child.explain(this.name, reply) };
      this.idle.push(driver);
      const complaint = reply.complaint ? `${this.name} ${reply.complaint}` : undefined;
      if (reply.code?.trim()) return { output: reply.code, complaint };
      return { failure: `${this.name} ${reply.error ? `failed: ${reply.error.split("\n")[0]}` : "printed nothing"}` };
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((driver) => driver.close()));
  }

  private async start(): Promise<Driver<Reply>> {
    const { name, python, crew } = this;
    const driver = await Driver.start<Reply>(name, python, driverUrl(`${name}_driver`), crew.options.environment);
    this.version = driver.version;
    return driver;
  }
}
