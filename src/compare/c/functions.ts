import type { Limits } from "../../base/limits.js";
import { type Model, opposite, SIDES, type Sides } from "../../base/result.js";
import { type Run, sampleFlows } from "../../decide/decision.js";
import { termOf } from "../../graph/flow.js";
import type { Term } from "../../graph/term.js";
import { Terms } from "../../graph/terms.js";
import type { Local } from "../../lower/locals.js";
import { replay } from "../explain/replay.js";
import { type Judgement, judge, quickly } from "../judgement.js";
import type { CompareOptions } from "../options.js";
import { type Attempt, Attempts, type Choice, type Setting, type Version } from "./attempts.js";

// Treating a local as opaque is always sound, so a proof under any choice of indicators stands. A difference
// counts only under the most precise choice. The cheap choices therefore come first.

const MOST_REFINEMENTS = 8;

/** Compares two versions of a C function whose signatures agree. */
export function compareFunctions(versions: Sides<Version>, model: Model, options: CompareOptions): Judgement {
  const terms = new Terms();
  const { answer, graphs, pairing } = decisiveAttempt(versions, terms, model, options);
  const judgement = judge(answer, graphs, terms, model, options);
  const renamed = pairing
    .map(({ left, right }) => ({ left: left.name, right: right.name }))
    .filter((it) => it.left !== it.right);
  if (answer.kind === "equivalent" && renamed.length > 0) judgement.verdict = { verdict: "equivalent", renamed };
  return judgement;
}

/** The choice of indicators and of renamed locals on which the verdict rests. */
export function decisiveAttempt(
  versions: Sides<Version>,
  terms: Terms,
  model: Model,
  options: CompareOptions,
): Attempt {
  const lenient = versions.left.lenient || versions.right.lenient;
  return new Ladder(new Attempts(versions, terms, model, options), options, lenient).climb();
}

function proves(attempt: Attempt): boolean {
  return attempt.answer.kind === "equivalent";
}

class Ladder {
  private readonly quick: Limits;

  constructor(
    private readonly attempts: Attempts,
    private readonly options: CompareOptions,
    private readonly lenient: boolean,
  ) {
    this.quick = quickly(options.limits);
  }

  /** Only what one side alone has. Forty Booleans that both sides share then cost nothing. */
  private readonly coarse: Choice = (local, side) => !this.attempts.partner(local) && this.precise(local, side);

  /** Every local that is fit on each side that has it. */
  private readonly precise: Choice = (local, side) => {
    const partner = this.attempts.partner(local);
    const fit = this.attempts.fitness(local, side) === "gladly";
    return fit && (!partner || this.attempts.fitness(partner, opposite(side)) === "gladly");
  };

  /** Also a local whose namesake is not fit, and what looks like a counter but may be the state of a flattened function. */
  private readonly daring: Choice = (local, side) => {
    const fitness = this.attempts.fitness(local, side);
    return fitness === "gladly" || (fitness === "reluctantly" && !this.attempts.partner(local));
  };

  climb(): Attempt {
    const final = this.lenient && !this.differ(this.coarse, this.precise);
    const coarse = this.attempts.run({ choice: this.coarse, final });
    if (proves(coarse)) return coarse;
    const last = !final && (this.lenient || this.differ(this.coarse, this.precise)) ? this.refined(coarse) : coarse;
    if (proves(last)) return last;
    for (const setting of this.longShots(coarse, last)) {
      const attempt = this.attempts.run({ ...setting, limits: this.quick });
      if (proves(attempt)) return attempt;
    }
    return last;
  }

  private *longShots(coarse: Attempt, last: Attempt): Generator<Setting> {
    // A macro may also read a local, so all that both sides have stay opaque.
    if (last.answer.kind === "stuck" && this.attempts.orphans().length > 0) yield { choice: this.coarse, hidden: true };
    if (this.differ(this.precise, this.daring)) yield { choice: this.daring };
    for (const pairing of this.attempts.alternatives(coarse.pairing)) yield { choice: this.coarse, pairing };
    if (last === coarse) return;
    for (const pairing of this.attempts.alternatives(last.pairing)) yield { choice: this.precise, pairing };
  }

  /** The answer under the precise choice, or a proof under one between that and the coarse. */
  private refined(coarse: Attempt): Attempt {
    const first = this.attempts.run({ choice: this.precise, final: true, limits: this.quick });
    if (first.answer.kind !== "limit") return first;
    // Values that multiply the states like this do not come from a small set.
    if (this.attempts.demoteData()) return this.refined(coarse);

    // Too many states. Evaluate only the shared locals that the last step of each counterexample blames.
    const blamed = new Set<string>();
    const between: Choice = (local, side) =>
      this.coarse(local, side) || (this.isBlamed(local, blamed) && this.precise(local, side));
    let attempt = coarse;
    let hint: Run | undefined;
    for (let round = 0; attempt.answer.kind === "different"; round++) {
      hint = attempt.answer.run;
      const before = blamed.size;
      for (const key of this.lastSymbols(attempt, hint)) blamed.add(key);
      if (blamed.size === before || round === MOST_REFINEMENTS) break;
      attempt = this.attempts.run({ choice: between, limits: this.quick });
      if (proves(attempt)) return attempt;
    }
    const { model, terms } = this.attempts;
    const run = hint && model === "c" ? sampleFlows(first.graphs, terms, this.options.limits, hint) : undefined;
    return run
      ? { ...first, answer: { kind: "different", run } }
      : this.attempts.run({ choice: this.precise, final: true });
  }

  private isBlamed(local: Local, blamed: ReadonlySet<string>): boolean {
    return blamed.has(local.key) || blamed.has(this.attempts.partner(local)?.key ?? "");
  }

  /** The keys of the symbols in the nodes that a run passes in its last step. */
  private lastSymbols({ graphs }: Attempt, run: Run): string[] {
    const { terms, model } = this.attempts;
    const moves = replay(graphs, terms, model, run)[run.atoms.length - 1];
    const symbols = (term: Term): string[] => (term.op === "symbol" ? [term.name] : term.args.flatMap(symbols));
    const nodes = SIDES.flatMap((side) => moves[side].path.map((index) => graphs[side].nodes[index]));
    return nodes.flatMap((node) => (node.kind === "end" ? [] : symbols(termOf(node))));
  }

  private differ(a: Choice, b: Choice): boolean {
    return SIDES.some((side) => [...this.attempts.locals(side)].some((local) => a(local, side) !== b(local, side)));
  }
}
