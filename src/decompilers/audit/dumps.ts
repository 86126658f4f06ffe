import { resolve } from "node:path";
import { InputError } from "../../base/place.js";
import { Driver } from "../driver.js";
import { driverUrl } from "../python.js";

// The talk with `drivers/angr_audit.py`.

export interface BinaryFunction {
  /** Its symbol, or the name that the decompiler makes of its address. */
  name: string;
  /** As the file has it. Addresses are in hexadecimal, since not all fit a number. */
  address: string;
  /** Where the decompiler has loaded it. */
  loaded: string;
  /** Whether it starts inside a true function, as a case of a `switch` does whose table the decompiler missed. */
  piece: boolean;
}

/** A function as C. The three lists have an entry for each line. */
export interface Listing {
  lines: string[];
  /** The lines with what is not C mended, and with the calls marked at which the graph ends. */
  checked: string[];
  addresses: (string | null)[];
}

/** What the decompiler gave for one function. With an `error` it has no graph, and perhaps no output. */
export interface Dump {
  address: string;
  /** A predicate: "timed out after 120 s". */
  error?: string;
  /** What the decompiler itself says is wrong with its output. */
  complaint?: string | null;
  output?: Listing;
  /** The graph as gotos: as it is, and with each expression in the normal form that the output's have. */
  graphs?: Listing[];
  /** The function's name in the checked lines. */
  symbol?: string;
  /** What the checked lines need declared, on one line. */
  declarations?: string;
  /** The names that were mended, each with how the output spells it. */
  spellings?: Record<string, string>;
}

type Reply = Dump & { functions?: BinaryFunction[] };

/** A binary that angr has analysed. */
export class OpenBinary {
  private constructor(
    private readonly driver: Driver<Reply>,
    readonly functions: readonly BinaryFunction[],
  ) {}

  /** Throws an `InputError` if angr cannot start, and gives a reason if it cannot load the file. */
  static async open(path: string, python: string, scratch: string): Promise<OpenBinary | InputError> {
    const driver = await Driver.start<Reply>("angr", python, driverUrl("angr_audit"), { TMPDIR: scratch });
    driver.send({ binary: resolve(path) });
    const reply = await driver.reply();
    if (typeof reply !== "string" && reply.functions) return new OpenBinary(driver, reply.functions);
    const why = typeof reply === "string" ? driver.child.explain("it", reply) : reply.error?.split("\n")[0];
    await driver.close();
    return new InputError({ message: `angr cannot analyse ${path}: ${why}` });
  }

  get version(): string {
    return this.driver.version;
  }

  /** One for each of `functions`, in any order. `timeout` is in seconds. */
  async *dumps(functions: readonly BinaryFunction[], jobs: number, timeout: number): AsyncGenerator<Dump> {
    const waiting = new Set(functions.map(({ address }) => address));
    this.driver.send({ addresses: [...waiting], jobs, timeout });
    while (waiting.size > 0) {
      const reply = await this.driver.reply();
      if (typeof reply === "string") {
        const error = this.driver.child.explain("", reply).trim();
        for (const address of waiting) yield { address, error };
        return;
      }
      if (waiting.delete(reply.address)) yield reply;
    }
  }

  close(): Promise<void> {
    return this.driver.close();
  }
}
