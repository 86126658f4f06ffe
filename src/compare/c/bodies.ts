import { type Diagnostic, diagnosticAt } from "../../base/place.js";
import { opposite, type Parting, SIDES, type Side, type Sides } from "../../base/result.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { isBlinded } from "../../lower/blinded.js";
import { Calls } from "../../lower/calls.js";
import { objectKey } from "../../lower/expression-kinds.js";
import { Subroutine } from "../../lower/locals.js";
import type { Judgement } from "../judgement.js";
import type { CompareOptions } from "../options.js";
import type { Version } from "./attempts.js";
import { compareFunctions } from "./functions.js";

const SHORT_SIGNATURE = 50;
const UNCHANGED: Judgement = { verdict: { verdict: "equivalent", by: "text" } };

/** Gives each pair of function definitions of two files its verdict. */
export class Bodies {
  private readonly calls: Sides<Calls>;
  private readonly aliases: Sides<Map<string, string>>;

  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly options: CompareOptions,
    aliases: Map<string, string>,
    private readonly warnings: Diagnostic[],
  ) {
    this.calls = { left: new Calls(units.left, options), right: new Calls(units.right, options) };
    this.aliases = { left: aliases, right: new Map() };
  }

  /** `identical` says that the two are the same token for token, over the same declarations. */
  judge(definitions: Sides<FunctionDefinition>, identical: boolean): Judgement {
    const { model = "c", engine } = this.options;
    const subroutines: Subroutine[] = [];
    for (const side of SIDES) {
      const parsed = definitions[side].parse();
      if ("error" in parsed && identical) this.warnings.push(parsed.error);
      if (identical && ("error" in parsed || (model === "c" && engine !== "reference"))) return UNCHANGED;
      if ("error" in parsed) return { verdict: { verdict: "unknown", reason: parsed.error } };
      subroutines.push(new Subroutine(definitions[side].name, parsed.syntax, this.units[side]));
    }
    try {
      const judgement = this.compare({ left: subroutines[0], right: subroutines[1] }, definitions);
      return identical && judgement.verdict.verdict === "unknown" ? UNCHANGED : judgement;
    } catch (error) {
      // A fault of our own, or a stack too small for a raised nesting limit, costs this function alone.
      const message = `internal error: ${error instanceof Error ? error.message : error}`;
      return { verdict: { verdict: "unknown", reason: diagnosticAt(this.units.left, definitions.left, message) } };
    }
  }

  private compare(subroutines: Sides<Subroutine>, definitions: Sides<FunctionDefinition>): Judgement {
    const [left, right] = SIDES.map((side): Version => {
      const other = subroutines[opposite(side)];
      const lenient = isBlinded(other.syntax, other.unit);
      return { subroutine: subroutines[side], calls: this.calls[side], aliases: this.aliases[side], lenient };
    });
    if (left.lenient || right.lenient || subroutines.left.signature === subroutines.right.signature) {
      return compareFunctions({ left, right }, this.options.model ?? "c", this.options);
    }
    const parting = (side: Side): Parting => ({
      kind: "signature",
      text: signatureText(subroutines[side], subroutines[opposite(side)]),
      place: this.units[side].locate(definitions[side]),
    });
    return {
      verdict: {
        verdict: "different",
        counterexample: { steps: [], when: [], left: parting("left"), right: parting("right") },
      },
    };
  }
}

/** A short signature whole, and of a long one the first part that differs. */
function signatureText(mine: Subroutine, theirs: Subroutine): string {
  const [own, other] = [mine, theirs].map(({ syntax }) => syntax.parameters.map(({ type }) => objectKey(type)));
  const long = Math.max(mine.signature.length, theirs.signature.length) > SHORT_SIGNATURE;
  const at = own.findIndex((type, i) => i < other.length && type !== other[i]);
  if (long && own.length !== other.length) return `has ${own.length} parameters`;
  return long && at >= 0 ? `has ${own[at]} as parameter ${at + 1}` : `has the type ${mine.signature}`;
}
