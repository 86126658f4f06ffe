import type { MarkedDiagram } from "../base/diagram.js";
import type { Limits } from "../base/limits.js";
import type { Diagnostic } from "../base/place.js";
import type { Engine, Model, Result, Side, Sides } from "../base/result.js";
import type { Configuration } from "../c/preprocess/configuration.js";
import type { TranslationUnit } from "../c/unit.js";

/** How to compare. Plain data, so that it can cross to a worker. */
export interface CompareOptions {
  /** Where undefined, the default for the kind of input. */
  model?: Model;
  engine?: Engine;
  limits: Limits;
  /** Functions whose calls are tests. */
  pure?: readonly string[];
  /** Functions whose calls are actions, whatever is declared. */
  impure?: readonly string[];
  noreturn?: readonly string[];
  /** Compare only the functions of these names. */
  functions?: readonly string[];
  skip?: readonly string[];
  /** Functions and globals of the left side, each with its name on the right. */
  renames?: readonly Sides<string>[];
  /** The last way to a proof that is tried. By default `values`. */
  by?: "statements" | "values";
  /** The provisos that are accepted: a kind, or `kept=NAME` for the calls of one function. */
  assume?: readonly string[];
  /** The only functions that are called from outside. All others are private. */
  entries?: readonly string[];
  /** Compare function bodies alone, in one configuration, and warn of the rest. */
  functionsOnly?: boolean;
  /** The configuration that is being compared, for reading a callee in another file. Set by `compareUnits`. */
  configuration?: Configuration;
  /** The file with the one external definition of a function in the tree of a side. Set inside the job, as it is no plain data. */
  definitionOf?: (side: Side, name: string, configuration?: Configuration) => TranslationUnit | undefined;
  /** Also give the graphs of each difference. */
  diagrams?: boolean;
  /** Also give the answers of the tests in each counterexample. */
  atoms?: boolean;
}

/** A result, with what only some reports need. */
export interface Finding {
  result: Result;
  /** For a result that is not equivalent: the files that each side read or looked for. */
  reads?: Sides<readonly string[]>;
  diagrams?: Sides<MarkedDiagram>;
  /** Its run is by statements, as values gave none. So it may well stop at something harmless. */
  doubtful?: boolean;
  /** For each step of the counterexample, and then for the parting: the value of every test that was made. */
  atoms?: { subject: string; value: bigint }[][];
}

/** What comparing one pair of inputs gives. */
export interface Comparison {
  findings: Finding[];
  warnings: Diagnostic[];
  /** Every function name seen, selected or not. */
  names: string[];
}

/** Whether a function that goes by these names is to be compared. */
export function isSelected(names: readonly (string | undefined)[], { functions, skip }: CompareOptions): boolean {
  const listed = (list: readonly string[] | undefined): boolean => names.some((name) => name && list?.includes(name));
  return (!functions?.length || listed(functions)) && !listed(skip);
}
