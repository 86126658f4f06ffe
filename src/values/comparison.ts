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
import type { Guide } from "./product/refuter.js";
import { Solver } from "./solver/solver.js";
import { type Aim, Stages } from "./stages.js";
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
const MOST_PROVISOS = 48;
/** Of a stage's work. */
const UNROLLING_SHARE = 0.25;
/** Where merging less has failed once, it seldom helps with more inlined. */
const REFINING_SHARE = 0.15;
const GENEROUS_SHARE = 0.5;
const SEARCH_SHARE = 0.15;

export interface ValueOptions extends InliningOptions {
  readonly limits: Limits;
  readonly assume?: readonly string[];
  readonly diagrams?: boolean;
  readonly aim: Aim;
  /** Provisos that the result rests on already. If they suffice, nothing else is sought. */
  readonly granted?: readonly Proviso[];
}

export type ValueOutcome = {
  /** A proof holds only for these callees as this configuration has them. */
  readonly callees?: Sides<ReadonlySet<Body>>;
} & (
  | { readonly kind: "equivalent"; readonly assumed: Proviso[] }
  | {
      readonly kind: "different";
      readonly counterexample?: Counterexample;
      readonly further?: Counterexample[];
      readonly unless?: Proviso[];
      readonly diagrams?: Sides<MarkedDiagram>;
      /** Whether even the first try ran out of work. */
      readonly tooHard?: boolean;
    }
);

export function haveOneType({ left, right }: Sides<Body>): boolean {
  const key = ({ syntax: { type, parameters } }: Body): string =>
    `${valueKey(type.result)} ${parameters.map((it) => valueKey(it.type))} ${type.variadic}`;
  return key(left) === key(right);
}

/** `different` with no counterexample says only that there is no proof. Parameters that do not match are unrelated. */
export function compareValues(bodies: Sides<Body>, callees: Callees, options: ValueOptions): ValueOutcome {
  if (abiIn(bodies.left.unit) !== abiIn(bodies.right.unit)) return { kind: "different" };
  const comparison = new Comparison(bodies, callees, options);
  if (options.aim === "run") return comparison.realChange();
  return options.aim === "glance" ? comparison.briefOutcome() : comparison.outcome();
}

/** A failed attempt, with a run if one was found. */
interface Failure {
  readonly attempt: Attempt;
  readonly mismatch: Mismatch;
  /** The same proof with every proviso on offer. */
  readonly generous: Claim[] | Mismatch | undefined;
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
  private readonly failures: Failure[] = [];
  /** The failure that tells a reader most. */
  private shown: Failure | undefined;
  private refined = 0;

  constructor(
    private readonly bodies: Sides<Body>,
    callees: Callees,
    private readonly options: ValueOptions,
  ) {
    const tokens = SIDES.reduce((sum, side) => sum + lengthOf(bodies[side]), 0);
    this.terms = new Terms(new Budget({ states: Infinity, solverWork: Infinity }));
    this.stages = new Stages(this.terms, options.limits, tokens, options.aim);
    this.inlining = new Inlining(bodies, callees, options);
    this.sorts = new Sorts(this.terms, abiIn(bodies.left.unit));
    this.solver = new Solver(this.terms);
    this.args = this.parameters();
    this.initial = this.terms.fresh(this.terms.memory, "");
  }

  briefOutcome(): ValueOutcome {
    const proof = this.stages.run(() => {
      const attempt = this.attempt();
      return Array.isArray(attempt.prove(undefined)) ? proofBy(attempt) : undefined;
    });
    return proof ?? { kind: "different" };
  }

  realChange(): ValueOutcome {
    return this.different(this.stages.run(() => this.attempt().realChange("wide")));
  }

  outcome(): ValueOutcome {
    const { aim, assume } = this.options;
    const proof = this.stages.run(() => this.rounds());
    if (proof) return proof;
    // Facts about the function's own calls are fewer, and easier to check, than facts about what those call.
    const hopeful = this.failures
      .filter(({ change }) => !change)
      .filter((_, i, all) => i === 0 || i === all.length - 1);
    const accepts = acceptsOf(assume);
    for (const { attempt } of accepts ? hopeful : []) {
      const assumed = this.stages.run(() => attempt.provisos(accepts));
      if (assumed) return { kind: "equivalent", assumed: assumed.map(provisoOf), callees: attempt.callees };
    }
    if (aim === "proof") return { kind: "different" };
    for (const { attempt, generous } of hopeful) {
      const run = Array.isArray(generous) ? this.stages.run(() => attempt.run(), SEARCH_SHARE) : undefined;
      const near = Array.isArray(generous) ? undefined : this.stages.run(() => attempt.provisosNear(), GENEROUS_SHARE);
      const unless = near ?? (generous && this.stages.run(() => attempt.provisos(undefined, generous)));
      if (unless?.length === 0) return proofBy(attempt);
      if (unless && unless.length > MOST_PROVISOS) break;
      if (unless)
        return { ...this.different(run ?? this.stages.run(() => attempt.run("wide"))), ...proofBy(attempt, unless) };
    }
    return aim === "provisos" ? { kind: "different" } : { ...this.explained(), tooHard: this.failures.length === 0 };
  }

  /** A proof, with more inlined in each round. It takes no provisos but those that are granted. */
  private rounds(): ValueOutcome | undefined {
    const { inlining, failures } = this;
    const granted = this.options.granted?.map(({ text }) => text);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const attempt = this.attempt();
      const mismatch = attempt.prove(undefined);
      if (Array.isArray(mismatch)) return proofBy(attempt);
      const claims = granted && this.stages.run(() => attempt.provisosAmong(granted), GENEROUS_SHARE);
      if (claims) return proofBy(attempt, claims);
      const failure = this.examined(attempt, mismatch);
      const { change } = failure;
      failures.push(failure);
      const lost = this.shown !== undefined && inlining.endsInside(change ?? mismatch);
      if (!lost && !(this.shown && partAlike(this.shown, failure))) this.shown = failure;
      const more = inlining.widen(change ?? mismatch, lost);
      if (!change && this.provesWithCare(failure)) return proofBy(attempt);
      if (!more) break;
    }
    return undefined;
  }

  /** A proof under all provisos rules out a run that none would. It costs more, so it goes first only if the last round had no run. */
  private examined(attempt: Attempt, mismatch: Mismatch): Failure {
    const { stages } = this;
    const search = (guide?: Mismatch): Mismatch | undefined =>
      stages.run(() => attempt.realChange(guide), SEARCH_SHARE);
    const { aim, assume } = this.options;
    if (aim === "proof" && !assume?.length) return { attempt, mismatch, generous: undefined, change: search() };
    const likely = this.failures.length === 0 || this.failures.at(-1)?.change !== undefined;
    const again = likely ? search() : undefined;
    if (again) return { attempt, mismatch, generous: undefined, change: again };
    const generous = stages.run(() => attempt.proveGenerously(), GENEROUS_SHARE);
    const change = Array.isArray(generous)
      ? undefined
      : ((likely ? undefined : search()) ?? search(generous ?? mismatch));
    return { attempt, mismatch, generous, change };
  }

  private explained(): ValueOutcome & { kind: "different" } {
    const { attempt, mismatch, change } = this.shown ?? {};
    const search = (guide?: Guide): Mismatch | undefined =>
      this.stages.run(() => (attempt ?? this.attempt()).run(guide), mismatch ? SEARCH_SHARE : 2 * SEARCH_SHARE);
    const run = change ?? search() ?? search("wide") ?? (mismatch && search(mismatch));
    const others = (change && this.stages.run(() => attempt?.beside(change), SEARCH_SHARE)) ?? [];
    const outcome = this.different(run ?? this.failures.findLast((it) => it.change)?.change);
    const further = others.flatMap((it) => counterexampleOf(it) ?? []);
    return outcome.counterexample && further.length > 0 ? { ...outcome, further } : outcome;
  }

  /** Unless a plain run parts the sides, what failed may be only the merging. */
  private provesWithCare({ attempt, mismatch }: Failure): boolean {
    if (mismatch.state.exact) return false;
    if (this.stages.run(() => attempt.run(), SEARCH_SHARE)) return false;
    const refines = (): boolean => Array.isArray(attempt.refine(mismatch, undefined));
    return (
      (this.stages.run(() => attempt.provesUnrolled(), UNROLLING_SHARE) ||
        this.stages.run(refines, this.refined++ === 0 ? 1 : REFINING_SHARE)) === true
    );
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
    const used = { left: new Set<Body>(), right: new Set<Body>() };
    const [left, right] = SIDES.map((side) =>
      translate(this.bodies[side], this.args[side], this.inlining.program(side, used[side]), terms, sorts),
    );
    const missed = ({ named }: Routine): boolean => [...(this.options.inline ?? [])].some((name) => named.has(name));
    if (left.fixtures !== right.fixtures || missed(left) || missed(right)) throw new Unsupported();
    const routines = { left, right };
    const addresses = new Addresses(routines, terms, sorts.pointer, []);
    return new Attempt({ terms, sorts, solver, routines, addresses, initial }, this.options.diagrams === true, used);
  }
}

function proofBy({ callees }: Attempt, claims: readonly Claim[] = []): ValueOutcome {
  if (claims.length === 0) return { kind: "equivalent", assumed: [], callees };
  return { kind: "different", unless: claims.map(provisoOf), callees };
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
  return ({ kind, actor }) => assume.some((it) => it === kind || `${it}()` === `${kind}=${actor}`);
}

function provisoOf({ kind, text, actor, about = [], site }: Claim): Proviso {
  const [first, second] = actor ? [actor, ...about] : about.toSorted();
  return { kind, text, ...(second && { about: [first, second] }), place: placeOf(site) };
}
