import type { Diagnostic, Place } from "../base/place.js";
import type { FunctionDefinition, TranslationUnit } from "../c/unit.js";
import { Refusal } from "./choices.js";
import { complexities, type TextOf } from "./complexity.js";
import { type Draft, definitionOf, PROTOTYPES } from "./draft.js";
import { Names } from "./names.js";
import type { Numbering } from "./numbering.js";
import type { Use } from "./uses.js";

/** One use of a primitive, and what it stands for there. */
export interface Entry extends Omit<Use, "key" | "span"> {
  readonly number: number;
  readonly place: Place;
}

interface Heading {
  readonly name: string;
  readonly place: Place;
  /** The cyclomatic complexity of the source. */
  readonly ccn: number;
}

export interface Blinded {
  /** The name that it is defined by: its own, unless a compiler would refuse that. */
  readonly symbol: string;
  /** The definition, which needs only the three prototypes. */
  readonly text: string;
  /** For each line of `text`, where in the source it comes from. */
  readonly places: readonly (Place | undefined)[];
  readonly entries: readonly Entry[];
}

export type BlindedFunction = Heading & (Blinded | { readonly reason: Diagnostic });

export interface BlindedUnit {
  readonly path: string;
  /** The prototypes and every function that was blinded. */
  readonly text: string;
  readonly functions: readonly BlindedFunction[];
}

export type Outcome = Draft | Refusal;

/** A draft with its places looked up, so that the unit can go. */
interface Located {
  readonly symbol: string;
  readonly draft: Draft;
  readonly places: readonly (Place | undefined)[];
  readonly usePlaces: readonly Place[];
}

export interface DraftedUnit {
  readonly path: string;
  readonly functions: readonly (Heading & (Located | { readonly reason: Diagnostic }))[];
}

/** `versions` are the units whose names a made-up one must avoid, so that equal names stay equal in all of them. */
export function draftedUnit(
  unit: TranslationUnit,
  outcomes: ReadonlyMap<FunctionDefinition, Outcome>,
  versions: readonly TranslationUnit[],
  textOf: TextOf | undefined,
): DraftedUnit {
  const complexity = complexities(unit, textOf);
  const names = new Names("f_", new Set(versions.flatMap(({ functions }) => functions.map((it) => it.name))));
  const functions = unit.functions.flatMap((definition): DraftedUnit["functions"] => {
    const { name } = definition;
    const symbol = names.take(name);
    const draft = outcomes.get(definition);
    if (!draft) return [];
    const heading = { name, place: unit.locate(definition), ccn: complexity(definition) };
    if (draft instanceof Refusal) return [{ ...heading, reason: draft.reason }];
    const last = unit.locate({ start: definition.end - 1, end: definition.end });
    const places = [heading.place, undefined, ...draft.lines.map(({ span }) => span && unit.locate(span)), last];
    return [{ ...heading, symbol, draft, places, usePlaces: draft.uses.map((use) => unit.locate(use.span)) }];
  });
  return { path: unit.path, functions };
}

export function printedUnit({ path, functions: drafted }: DraftedUnit, numbering: Numbering): BlindedUnit {
  const functions = drafted.map((it): BlindedFunction => {
    if ("reason" in it) return it;
    const { draft, usePlaces, ...rest } = it;
    const numbers = numbering.numbersOf(draft);
    const entries = draft.uses.map(({ key, span, ...words }, i) => ({
      ...words,
      number: numbers[i],
      place: usePlaces[i],
    }));
    return { ...rest, text: definitionOf(it.symbol, draft, numbers), entries };
  });
  const definitions = functions.flatMap((it) => ("text" in it ? [it.text] : []));
  return { path, text: [PROTOTYPES, ...definitions].join("\n"), functions };
}
