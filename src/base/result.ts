import type { Diagnostic, Place } from "./place.js";

/** `paper` compares the runs that end; `c` compares all runs, and tells the ways of ending apart. */
export type Model = "paper" | "c";

export type Engine = "symbolic" | "reference";

/** The two versions of anything. */
export interface Sides<T> {
  left: T;
  right: T;
}

export type Side = keyof Sides<unknown>;

export const SIDES: readonly Side[] = ["left", "right"];

export function opposite(side: Side): Side {
  return side === "left" ? "right" : "left";
}

/** An outcome of a test that a run depends on, with where each side makes that test, if it does. */
export interface Assumption {
  /** Reads as a true statement: `not done`, `n == 3`. */
  text: string;
  left?: Place;
  right?: Place;
}

/** An action that both sides take. */
export interface Step {
  /** What holds just before the action. */
  when: Assumption[];
  action: string;
  left: Place;
  right: Place;
}

/** What one side does where the two part. */
export interface Parting {
  kind: "action" | "return" | "exit" | "trap" | "spin" | "reject" | "signature";
  text: string;
  place: Place;
}

/** A run on which the sides part: after `steps`, and given `when`, one does `left` and the other `right`. */
export interface Counterexample {
  steps: Step[];
  when: Assumption[];
  left: Parting;
  right: Parting;
}

/**
 * How an `equivalent` was reached: the same tokens over the same declarations, the same statements in the same order,
 * the same observed values, or proofs of all callers with the function inlined.
 */
export type Way = "text" | "statements" | "values" | "callers";

export const PROVISO_KINDS = ["kept", "apart", "valid", "no-nan"] as const;

/** Whether `--assume` takes this: a kind of proviso, or `kept=NAME`. */
export function isAssumable(text: string): boolean {
  return PROVISO_KINDS.some((kind) => kind === text) || /^kept=[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
}

/** A fact that the code at hand does not show, and that a proof rests on. */
export interface Proviso {
  kind: (typeof PROVISO_KINDS)[number];
  /** Reads as a true statement: `log_event() does not change c->flags`. */
  text: string;
  /** Of a `kept`: what does not change what, as `log_event()` and `c->flags`. Of an `apart`: the two places. */
  about?: [string, string];
  place: Place;
}

export type Verdict =
  | {
      verdict: "equivalent";
      /** The locals that the proof took for one variable under two names. */
      renamed?: Sides<string>[];
      by?: Way;
      /** The facts that the proof needs, and that the options accept. */
      assumed?: Proviso[];
    }
  | {
      verdict: "different";
      counterexample: Counterexample;
      /** Where the counterexample is two signatures: a run on which the bodies part too. */
      body?: Counterexample;
      /** Runs on which the sides part in other places. */
      further?: Counterexample[];
      /** Where all of these hold, the sides are equivalent. */
      unless?: Proviso[];
    }
  | { verdict: "unknown"; reason: Diagnostic }
  | { verdict: "missing" }
  | { verdict: "added" };

export type Result = Verdict & {
  /** The left file, relative to its folder where a folder was given. */
  file: string;
  name: string;
  /** What was compared. Where undefined, a function. */
  kind?: "function" | "object" | "type" | "text";
  /** The macros under which the verdict was reached, as flags: `-DUSE_TLS -UNDEBUG`. Undefined for the plain one. */
  configuration?: string;
  /** Where the function starts on each side that has it. */
  places?: Partial<Sides<Place>>;
  /** Set where the definition is in another file on the right, which `places` names. */
  moved?: boolean;
  /** For a pair that states its answer: that answer. */
  expected?: "equivalent" | "different";
  /** In a range of commits: the full hash of the one that was compared with its parent. */
  commit?: string;
};

export type Summary = Record<Verdict["verdict"], number>;

/** One commit of a range. */
export interface CommitSummary {
  /** Its full hash. */
  id: string;
  subject: string;
  /** What its exit code would be alone. `empty` is a commit with nothing to compare. */
  verdict: "equivalent" | "different" | "unknown" | "empty" | "error";
  summary: Summary;
  errors?: Diagnostic[];
}

/** What `--format json` prints, and what the library returns. */
export interface Report {
  version: 1;
  results: Result[];
  warnings: Diagnostic[];
  summary: Summary;
  /** Under `git --each`, oldest first. */
  commits?: CommitSummary[];
}

export function reportOf(results: Result[], warnings: Diagnostic[]): Report {
  const summary: Summary = { equivalent: 0, different: 0, unknown: 0, missing: 0, added: 0 };
  for (const result of results) summary[result.verdict]++;
  return { version: 1, results, warnings, summary };
}

export function fails({ verdict }: Result): boolean {
  return verdict !== "equivalent" && verdict !== "added";
}
