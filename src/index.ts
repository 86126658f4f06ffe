// The library. Nothing that it leads to uses a Node API.

export type { Limits } from "./base/limits.js";
export { type Diagnostic, InputError, type Place } from "./base/place.js";
export type {
  Assumption,
  Counterexample,
  Engine,
  Model,
  Parting,
  Proviso,
  Report,
  Result,
  Sides,
  Step,
  Summary,
  Verdict,
  Way,
} from "./base/result.js";
export { printProgram } from "./kat/print.js";
export type { Expression, Test } from "./kat/syntax.js";
export { compareC, compareGraphs, comparePrograms, parseProgram } from "./library/functions.js";
export type { Input, Options } from "./library/options.js";
