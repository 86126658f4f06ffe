import type { MarkedDiagram } from "../base/diagram.js";
import type { Limits } from "../base/limits.js";
import { DEFAULT_LIMITS } from "../base/limits.js";
import { type Counterexample, type Proviso, SIDES, type Side, type Sides } from "../base/result.js";
import { valueType } from "../c/typing.js";
import { Budget, LimitExceeded } from "../decide/budget.js";
import { abiIn } from "../lower/calls.js";
import { type Accepts, Attempt } from "./attempt.js";
import { counterexampleOf, placeOf } from "./explain/counterexample.js";
import { diagramOf } from "./explain/diagram.js";
import type { Claim } from "./memory/provisos.js";
import { Addresses } from "./product/addresses.js";
import type { Mismatch } from "./product/product.js";
import { Solver } from "./solver/solver.js";
import { loneTests, suspectsOf } from "./suspects.js";
import type { Term } from "./terms/term.js";
import { Terms } from "./terms/terms.js";
import type { Body, Program, Summary } from "./translate/context.js";
import type { Routine } from "./translate/routine.js";
import { Sorts, Unsupported, valueKey } from "./translate/sorts.js";
import { translate } from "./translate/translation.js";

// The second way to a proof: compares what two functions do, with more and more of their callees inlined.

const MOST_ROUNDS = 5;
/** A longer list is of no use to a reader. */
const MOST_PROVISOS = 24;
/** In tokens: the longest callee that is inlined only as a last try. */
const LONGEST_TRIED = 1500;
/** The share of the default limit on work that a function gets for itself, and for each of its tokens. */
const BASE_WORK = 20_000_000;
const TOKEN_WORK = 3_000;
/** How many stages may run to their limit. As a caller, a function is a last hope, and gets one. */
const STAGES = 2;
const UNROLLING_SHARE = 0.25;
const SEARCH_SHARE = 0.15;
/** The same for a brief try. */
const BRIEF_BASE_WORK = 4_000;
const BRIEF_TOKEN_WORK = 60;

/** The functions that the two sides can call. */
export interface Callees {
  /** The right side's name for each of the left's that has another. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The definition that a call in `caller` reaches. It may stand in another file. */
  body(side: Side, name: string, caller: Body): Body | undefined;
  /** Whether the caller's own file defines it as `static`. */
  isPrivateTo(side: Side, caller: Body, name: string): boolean;
  /** Whether neither file takes the address of its `static` scalar of this name. */
  isUnaddressed(name: string): boolean;
  summary(side: Side, name: string, caller: Body): Summary | undefined;
  /** `apart`: one side alone defines it, or the two have different types. `edited`: their text differs. */
  relation(side: Side, name: string): "apart" | "edited" | "same";
}

export interface ValueOptions {
  readonly limits: Limits;
  readonly impure?: readonly string[];
  readonly assume?: readonly string[];
  readonly diagrams?: boolean;
  /** Functions that a proof must have inlined wherever they are called. */
  readonly inline?: ReadonlySet<string>;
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
  /** The callees that are inlined as a try. */
  private readonly tried = new Set<string>();
  /** The work that one stage may do, and that is left for all. */
  private readonly work: number;
  private left: number;

  constructor(
    private readonly bodies: Sides<Body>,
    private readonly callees: Callees,
    private readonly options: ValueOptions,
  ) {
    const tokens = SIDES.reduce((sum, side) => sum + lengthOf(bodies[side]), 0);
    const { solverWork } = options.limits;
    const share = options.brief ? BRIEF_BASE_WORK + BRIEF_TOKEN_WORK * tokens : BASE_WORK + TOKEN_WORK * tokens;
    this.work = Math.min(solverWork, (share * solverWork) / DEFAULT_LIMITS.solverWork);
    this.left = options.inline ? this.work : STAGES * this.work;
    this.terms = new Terms(new Budget({ states: Infinity, solverWork: Infinity }));
    this.sorts = new Sorts(this.terms, abiIn(bodies.left.unit));
    this.solver = new Solver(this.terms);
    this.args = this.parameters();
    this.initial = this.terms.fresh(this.terms.memory, "");
  }

  briefOutcome(): ValueOutcome {
    const proof = this.stage(() => Array.isArray(this.attempt().prove(undefined)));
    return proof ? { kind: "equivalent", assumed: [] } : { kind: "different" };
  }

  outcome(): ValueOutcome {
    const failures: Failure[] = [];
    let shown: Failure | undefined;
    const proof = this.stage((): boolean => {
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
        const lost = shown !== undefined && this.endsInside(failure);
        if (!lost && !(shown && partAlike(shown, failure))) shown = failure;
        const added = this.worthInlining(failure.change ?? first, lost);
        if (!failure.change && this.provesWithCare(failure)) return true;
        if (added.length === 0) break;
        for (const name of added) this.tried.add(name);
      }
      return false;
    });
    if (proof) return { kind: "equivalent", assumed: [] };
    // Facts about the function's own calls are fewer, and easier to check, than facts about what those call.
    const hopeful = failures.filter(({ change }) => !change).filter((_, i, all) => i === 0 || i === all.length - 1);
    const accepts = acceptsOf(this.options.assume);
    for (const { attempt } of accepts ? hopeful : []) {
      const assumed = this.stage(() => attempt.provisos(accepts));
      if (assumed) return { kind: "equivalent", assumed: assumed.map(provisoOf) };
    }
    if (this.options.outright) return { kind: "different" };
    for (const { attempt } of hopeful) {
      const unless = this.stage(() => attempt.provisos());
      if (unless?.length === 0) return { kind: "equivalent", assumed: [] };
      if (unless && unless.length <= MOST_PROVISOS)
        return { ...this.different(this.stage(() => attempt.refute(undefined))), unless: unless.map(provisoOf) };
    }
    // A caller that fails is no news.
    if (this.options.inline) return { kind: "different" };
    return this.explained(shown, failures);
  }

  /** Looks for a run anywhere, and then near a failed proof, with a share of the work for each. */
  private searched(search: (guide?: Mismatch) => Mismatch | undefined, failure: Mismatch): Mismatch | undefined {
    return this.stage(search, SEARCH_SHARE) ?? this.stage(() => search(failure), SEARCH_SHARE);
  }

  private explained(shown: Failure | undefined, failures: readonly Failure[]): ValueOutcome {
    const { attempt, mismatch, change } = shown ?? {};
    const last = (guide?: Mismatch): Mismatch | undefined => (attempt ?? this.attempt()).refute(undefined, guide);
    const run = change ?? (mismatch ? this.searched(last, mismatch) : this.stage(last));
    const others = (change && this.stage(() => attempt?.beside(change), SEARCH_SHARE)) ?? [];
    const outcome = this.different(run ?? failures.findLast((it) => it.change)?.change);
    const further = others.flatMap((it) => counterexampleOf(it) ?? []);
    return outcome.counterexample && further.length > 0 ? { ...outcome, further } : outcome;
  }

  /** Unless a plain run parts the sides, what failed may be only the merging. */
  private provesWithCare({ attempt, mismatch }: Failure): boolean {
    if (mismatch.state.exact) return false;
    if (this.stage(() => attempt.refute(undefined), SEARCH_SHARE)) return false;
    const refines = (): boolean => Array.isArray(attempt.refine(mismatch, undefined));
    return (this.stage(() => attempt.provesUnrolled(), UNROLLING_SHARE) || this.stage(refines)) === true;
  }

  private different(run: Mismatch | undefined): ValueOutcome & { kind: "different" } {
    this.terms.budget = new Budget({ states: Infinity, solverWork: Infinity });
    if (!run) return { kind: "different" };
    const [left, right] = this.options.diagrams
      ? SIDES.map((side) => diagramOf(run, side, this.bodies[side].name))
      : [];
    return { kind: "different", counterexample: counterexampleOf(run), diagrams: left && { left, right } };
  }

  /** Runs a task on a budget of its own. Undefined if it does not end within that, or meets what has no meaning here. */
  private stage<T>(task: () => T, share = 1): T | undefined {
    const outer = this.terms.budget;
    const solverWork = Math.min(share * this.work, this.left);
    this.terms.budget = new Budget({ states: this.options.limits.states, solverWork });
    try {
      return task();
    } catch (error) {
      // Terms are walked by recursion, so a very deep one exhausts the stack.
      if (error instanceof LimitExceeded || error instanceof Unsupported || error instanceof RangeError)
        return undefined;
      throw error;
    } finally {
      const spent = solverWork - this.terms.budget.solverWork;
      // A stage inside another leaves that one a chance.
      if (outer.solverWork < Infinity) outer.solverWork -= spent / 2;
      this.left -= outer.solverWork < Infinity ? spent / 2 : spent;
      this.terms.budget = outer;
    }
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
      translate(this.bodies[side], this.args[side], this.program(side), terms, sorts),
    );
    const missed = ({ named }: Routine): boolean => [...(this.options.inline ?? [])].some((name) => named.has(name));
    if (left.fixtures !== right.fixtures || missed(left) || missed(right)) throw new Unsupported();
    const routines = { left, right };
    const addresses = new Addresses(routines, terms, sorts.pointer, []);
    return new Attempt({ terms, sorts, solver, routines, addresses, initial }, this.options.diagrams === true);
  }

  private program(side: Side): Program {
    const { callees, options, tried } = this;
    return {
      aliases: side === "left" ? callees.aliases : new Map(),
      isUnaddressed: (name) => callees.isUnaddressed(name),
      isImpure: (name) => options.impure?.includes(name) === true,
      summary: (name, caller) => callees.summary(side, name, caller),
      inline: (name, caller) => {
        // A function of another file may be one that the other side cannot call.
        const foreign = caller.prefix !== "" && callees.isPrivateTo(side, caller, name);
        const needed = options.inline?.has(name) || callees.relation(side, name) === "apart";
        const body = needed || foreign || tried.has(name) ? callees.body(side, name, caller) : undefined;
        return body && (needed || lengthOf(body) <= LONGEST_TRIED) ? body : undefined;
      },
    };
  }

  /** Once `lost` inside a callee that both sides share, only what one side alone calls is worth more. */
  private worthInlining(mismatch: Mismatch, lost: boolean): string[] {
    const { callees, bodies } = this;
    const { guarded, parting, last, feeding, uneven } = suspectsOf(mismatch);
    const limited = (name: string): boolean => callees.summary("left", name, bodies.left)?.writes !== undefined;
    const edited = (name: string): boolean => callees.relation("right", name) === "edited";
    const near = [...parting, ...(last ? [last] : [])];
    const ranks = [
      [...near, ...feeding].filter(edited),
      [...parting, ...feeding].filter(
        (name) => uneven.has(name) || (mismatch.difference.kind === "action" && parting[0] === parting[1]),
      ),
      [...near, ...feeding].filter(limited),
      [...uneven].slice(0, 4),
      feeding.slice(0, 2),
      guarded || parting.length === 1 ? parting : [],
    ];
    const available = (name: string): boolean =>
      !this.tried.has(name) &&
      SIDES.some((side) => {
        const body = callees.body(side, name, bodies[side]);
        return body !== undefined && lengthOf(body) <= LONGEST_TRIED;
      });
    for (const names of lost ? ranks.slice(0, 2) : ranks) {
      const found = [...new Set(names)].filter(available);
      if (found.length > 0) return found;
    }
    return [];
  }

  /** A run that parts inside what was inlined as a try tells less than the one that parted at its call. */
  private endsInside({ mismatch, change }: Failure): boolean {
    const { state } = change ?? mismatch;
    return SIDES.some((side) => {
      const { end } = state[side].block;
      const inside = (name: string): boolean => {
        const body =
          this.callees.relation(side, name) === "same" ? this.callees.body(side, name, this.bodies[side]) : undefined;
        const { start = 0, end: last = 0 } = body?.syntax.body ?? {};
        return (
          "site" in end && end.site.source === body?.unit && start <= end.site.span.start && end.site.span.end <= last
        );
      };
      return [...this.tried].some(inside);
    });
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

function lengthOf({ syntax: { body } }: Body): number {
  return body.end - body.start;
}

function acceptsOf(assume: readonly string[] = []): Accepts {
  if (assume.length === 0) return undefined;
  return ({ kind, callee }) => assume.includes(kind) || assume.includes(`${kind}=${callee}`);
}

function provisoOf({ kind, text, site }: Claim): Proviso {
  return { kind, text, place: placeOf(site) };
}
