import type { Place, Span } from "../../base/place.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import type { CompareOptions, Finding } from "../../compare/options.js";
import { isBlinded } from "../../lower/blinded.js";
import { Unspellable } from "./spell.js";
import { type Tree, treeOf } from "./tree.js";
import type { Subject } from "./trial.js";

/** A blinded function, with the way back to the user's source. */
export interface Specimen extends Subject {
  readonly file: string;
  readonly name: string;
  readonly place: Place;
  /** Where a node of the body stands in the user's source. */
  locate(origin: Span): Place | undefined;
  /** The source text that a primitive stands for. Undefined where the input was blinded already. */
  wordsFor(primitive: string, number: number): string | undefined;
}

/** One file's functions, ready for the tool. */
export interface Sample {
  readonly file: string;
  readonly specimens: readonly Specimen[];
  /** An `unknown` for each function that could not be blinded. */
  readonly refusals: readonly Finding[];
  /** The blinding's table, as a file. */
  readonly table?: { name: string; text: string };
}

/** Names that the primitives, the start-up code or the linker have taken, and those that a tool may respell. */
const TAKEN = /^(main|pact|pbool|pval|cfgkat_state|data_start|frame_dummy|(de)?register_tm_clones)$|^_|\W/;

function symbolFor(name: string, used: Set<string>): string {
  let symbol = TAKEN.test(name) ? `f_${name.replace(/\W/g, "_")}` : name;
  while (used.has(symbol)) symbol += "_";
  used.add(symbol);
  return symbol;
}

/** The body of a function that needs no blinding. */
function blindedBody(definition: FunctionDefinition, unit: TranslationUnit): Tree | undefined {
  const parsed = definition.parse();
  if ("error" in parsed || parsed.syntax.parameters.length > 0 || !isBlinded(parsed.syntax, unit)) return undefined;
  try {
    return treeOf(parsed.syntax.body);
  } catch (error) {
    if (error instanceof Unspellable) return undefined;
    throw error;
  }
}

export function sampleOf(unit: TranslationUnit, file: string, options: CompareOptions): Sample {
  const { functions, skip } = options;
  const chosen = unit.functions.filter(
    ({ name, included }) => (functions?.includes(name) ?? !included) && !skip?.includes(name),
  );
  const used = new Set<string>();
  const specimens: Specimen[] = [];
  for (const definition of chosen) {
    const { name } = definition;
    const body = blindedBody(definition, unit);
    if (body)
      specimens.push({
        file,
        name,
        place: unit.locate(definition),
        symbol: symbolFor(name, used),
        body,
        locate: unit.locate,
        wordsFor: () => undefined,
      });
  }
  return { file, specimens, refusals: [] };
}
