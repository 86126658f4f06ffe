import type { MarkedDiagram } from "../base/diagram.js";
import type { Limits } from "../base/limits.js";
import { type Counterexample, type Proviso, SIDES, type Side, type Sides } from "../base/result.js";
import { valueType } from "../c/typing.js";
import { Budget } from "../decide/budget.js";
import { abiIn } from "../lower/calls.js";
import { type Accepts, Attempt } from "./attempt.js";
import { counterexampleOf, placeOf } from "./explain/counterexample.js";
import { diagramOf } from "./explain/diagram.js";
import { type Callees, Inlining, type InliningOptions, lengthOf } from "./inlining.js";
import type { Claim } from "./memory/provisos.js";
import { Addresses } from "./product/addresses.js";
import type { Mismatch } from "./product/product.js";
import { Solver } from "./solver/solver.js";
import { Stages } from "./stages.js";
import { loneTests } from "./suspects.js";
import type { Term } from "./terms/term.js";
import { Terms } from "./terms/terms.js";
import type { Body } from "./translate/context.js";
import type { Routine } from "./translate/routine.js";
import { Sorts, Unsupported, valueKey } from "./translate/sorts.js";
import { translate } from "./translate/translation.js";

// The second way to a proof: compares what two functions do, with more and more of their callees inlined.

const MOST_ROUNDS = 5;
/** A longer list is of no use to a reader. */
const MOST_PROVISOS = 24;
/** Of a stage's work. */
const UNROLLING_SHARE = 0.25;
const SEARCH_SHARE = 0.15;

export interface ValueOptions extends InliningOptions {
  readonly limits: Limits;
  readonly assume?: readonly string[];
  readonly diagrams?: boolean;
  /** One try at a proof, on a small budget, and no run or proviso if that fails. */
  readonly brief?: boolean;
  /** A proof or nothing: no run, and no proviso that `assume` does not accept. */
  readonly outright?: boolean;
}

export type ValueOutcome =
  | { readonly kind: "equivalent"; readonly assumed: Proviso[] }
  | {
      readonly kind: "different";
      readonly counterexample?: Counterexample;
      readonly further?: Counterexample[];
      readonly unless?: Proviso[];
      readonly diagrams?: Sides<MarkedDiagram>;
    };

export function haveOneType({ left, right }: Sides<Body>): boolean {
  const key = ({ syntax: { type, parameters } }: Body): string =>
    `${valueKey(type.result)} ${parameters.map((it) => valueKey(it.type))} ${type.variadic}`;
  return key(left) === key(right);
}

/** `different` with no counterexample says only that there is no proof. Parameters that do not match are unrelated. */
export function compareValues(bodies: Sides<Body>, callees: Callees, options: ValueOptions): ValueOutcome {
  if (abiIn(bodies.left.unit) !== abiIn(bodies.right.unit)) return { kind: "different" };
  const comparison = new Comparison(bodies, callees, options);
  return options.brief ? comparison.briefOutcome() : comparison.outcome();
}

/** A failed attempt, with a run if one was found. */
interface Failure {
  readonly attempt: Attempt;
  readonly mismatch: Mismatch;
  /** It holds under all provisos. */
  readonly change: Mismatch | undefined;
}

class Comparison {
  private readonly terms: Terms;
  private readonly sorts: Sorts;
  private readonly solver: Solver;
  private readonly args: Sides<Term[]>;
  private readonly initial: Term;
  private readonly inlining: Inlining;
  private readonly stages: Stages;

  constructor(
    private readonly bodies: Sides<Body>,
    callees: Callees,
    private readonly options: ValueOptions,
  ) {
    const tokens = SIDES.reduce((sum, side) => sum + lengthOf(bodies[side]), 0);
    this.terms = new Terms(new Budget({ states: Infinity, solverWork: Infinity }));
    const purpose = options.brief ? "brief" : options.inline ? "caller" : "full";
    this.stages = new Stages(this.terms, options.limits, tokens, purpose);
    this.inlining = new Inlining(bodies, callees, options);
    this.sorts = new Sorts(this.terms, abiIn(bodies.left.unit));
    this.solver = new Solver(this.terms);
    this.args = this.parameters();
    this.initial = this.terms.fresh(this.terms.memory, "");
  }

  briefOutcome(): ValueOutcome {
    const proof = this.stages.run(() => Array.isArray(this.attempt().prove(undefined)));
    return proof ? { kind: "equivalent", assumed: [] } : { kind: "different" };
  }

  outcome(): ValueOutcome {
    const failures: Failure[] = [];
    let shown: Failure | undefined;
    const proof = this.stages.run((): boolean => {
      for (let round = 0; round < MOST_ROUNDS; round++) {
        const attempt = this.attempt();
        const first = attempt.prove(undefined);
        if (Array.isArray(first)) return true;
        const failure = {
          attempt,
          mismatch: first,
          change: this.searched((guide) => attempt.realChange(guide), first),
        };
        failures.push(failure);
        const lost = shown !== undefined && this.inlining.endsInside(failure.change ?? first);
        if (!lost && !(shown && partAlike(shown, failure))) shown = failure;
        const added = this.inlining.worthInlining(failure.change ?? first, lost);
        if (!failure.change && this.provesWithCare(failure)) return true;
        if (added.length === 0) break;
        for (const name of added) this.inlining.tried.add(name);
      }
      return false;
    });
    if (proof) return { kind: "equivalent", assumed: [] };
    // Facts about the function's own calls are fewer, and easier to check, than facts about what those call.
    const hopeful = failures.filter(({ change }) => !change).filter((_, i, all) => i === 0 || i === all.length - 1);
    const accepts = acceptsOf(this.options.assume);
    for (const { attempt } of accepts ? hopeful : []) {
      const assumed = this.stages.run(() => attempt.provisos(accepts));
      if (assumed) return { kind: "equivalent", assumed: assumed.map(provisoOf) };
    }
    if (this.options.outright) return { kind: "different" };
    for (const { attempt } of hopeful) {
      const unless = this.stages.run(() => attempt.provisos());
      if (unless?.length === 0) return { kind: "equivalent", assumed: [] };
      if (unless && unless.length <= MOST_PROVISOS)
        return { ...this.different(this.stages.run(() => attempt.refute(undefined))), unless: unless.map(provisoOf) };
    }
    // A caller that fails is no news.
    if (this.options.inline) return { kind: "different" };
    return this.explained(shown, failures);
  }

  /** Looks for a run anywhere, and then near a failed proof, with a share of the work for each. */
  private searched(search: (guide?: Mismatch) => Mismatch | undefined, failure: Mismatch): Mismatch | undefined {
    return this.stages.run(search, SEARCH_SHARE) ?? this.stages.run(() => search(failure), SEARCH_SHARE);
  }

  private explained(shown: Failure | undefined, failures: readonly Failure[]): ValueOutcome {
    const { attempt, mismatch, change } = shown ?? {};
    const last = (guide?: Mismatch): Mismatch | undefined => (attempt ?? this.attempt()).refute(undefined, guide);
    const run = change ?? (mismatch ? this.searched(last, mismatch) : this.stages.run(last));
    const others = (change && this.stages.run(() => attempt?.beside(change), SEARCH_SHARE)) ?? [];
    const outcome = this.different(run ?? failures.findLast((it) => it.change)?.change);
    const further = others.flatMap((it) => counterexampleOf(it) ?? []);
    return outcome.counterexample && further.length > 0 ? { ...outcome, further } : outcome;
  }

  /** Unless a plain run parts the sides, what failed may be only the merging. */
  private provesWithCare({ attempt, mismatch }: Failure): boolean {
    if (mismatch.state.exact) return false;
    if (this.stages.run(() => attempt.refute(undefined), SEARCH_SHARE)) return false;
    const refines = (): boolean => Array.isArray(attempt.refine(mismatch, undefined));
    return (this.stages.run(() => attempt.provesUnrolled(), UNROLLING_SHARE) || this.stages.run(refines)) === true;
  }

  private different(run: Mismatch | undefined): ValueOutcome & { kind: "different" } {
    this.terms.budget = new Budget({ states: Infinity, solverWork: Infinity });
    if (!run) return { kind: "different" };
    const [left, right] = this.options.diagrams
      ? SIDES.map((side) => diagramOf(run, side, this.bodies[side].name))
      : [];
    return { kind: "different", counterexample: counterexampleOf(run), diagrams: left && { left, right } };
  }

  /** The same symbols on both sides: by position, or where the types differ by name. */
  private parameters(): Sides<Term[]> {
    const { terms, sorts, bodies } = this;
    const [own, others] = SIDES.map((side) => bodies[side].syntax.parameters);
    const left = own.map(({ type, name }) => terms.fresh(sorts.of(valueType(type)), name));
    const right = others.map(({ type, name, position }) => {
      const named = own.findIndex((it) => it.name === name);
      const renamed = named < 0 && own.length === others.length;
      const symbol = left[haveOneType(bodies) || renamed ? position : named];
      const sort = sorts.of(valueType(type));
      return symbol?.sort === sort ? symbol : terms.fresh(sort, name);
    });
    return { left, right };
  }

  private attempt(): Attempt {
    const { terms, sorts, solver, initial } = this;
    const [left, right] = SIDES.map((side) =>
      translate(this.bodies[side], this.args[side], this.inlining.program(side), terms, sorts),
    );
    const missed = ({ named }: Routine): boolean => [...(this.options.inline ?? [])].some((name) => named.has(name));
    if (left.fixtures !== right.fixtures || missed(left) || missed(right)) throw new Unsupported();
    const routines = { left, right };
    const addresses = new Addresses(routines, terms, sorts.pointer, []);
    return new Attempt({ terms, sorts, solver, routines, addresses, initial }, this.options.diagrams === true);
  }
}

/** Whether inlining has only made the same run longer: it parts at the same places, or after the same tests. */
function partAlike({ change: a }: Failure, { change: b }: Failure): boolean {
  if (!a || !b) return false;
  const startOf = ({ state }: Mismatch, side: Side): number | undefined => {
    const { end } = state[side].block;
    return "site" in end ? end.site.span.start : undefined;
  };
  if (a.difference.kind === b.difference.kind && SIDES.every((it) => startOf(a, it) === startOf(b, it))) return true;
  const [before, after] = [a, b].map((it) =>
    loneTests(it, Infinity).map(({ branches, side }) => branches[side]?.site.span),
  );
  return before.length > 0 && before.every((span) => after.includes(span));
}

function acceptsOf(assume: readonly string[] = []): Accepts {
  if (assume.length === 0) return undefined;
  return ({ kind, callee }) => assume.includes(kind) || assume.includes(`${kind}=${callee}`);
}

function provisoOf({ kind, text, site }: Claim): Proviso {
  return { kind, text, place: placeOf(site) };
}
