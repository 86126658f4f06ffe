import { SIDES, type Sides } from "../base/result.js";
import { withinBudget } from "../decide/budget.js";
import { type Claim, Provisos } from "./memory/provisos.js";
import { Addresses } from "./product/addresses.js";
import { furtherRuns } from "./product/further.js";
import { machineOf, type Problem } from "./product/machine.js";
import { localAt } from "./product/objects.js";
import type { Mismatch } from "./product/product.js";
import { type Precision, prove } from "./product/prover.js";
import { type Guide, refute } from "./product/refuter.js";
import { loneTests, placesIn } from "./suspects.js";
import type { Term } from "./terms/term.js";
import { testOf } from "./terms/terms.js";
import type { Body } from "./translate/context.js";
import type { Block } from "./translate/routine.js";

// Decides one pair of routines: a proof, a proof under provisos, or a run that parts them.

const MOST_HINTS = 6;
/** How many of the merges before a mismatch are undone, in each round of refinement. */
const UNDONE = [0, 0, 2, 6, 24];
const MOST_REFINEMENTS = 10;
const MOST_NEARING = 8;

export type Accepts = ((claim: Claim) => boolean) | undefined;

const ALL: Accepts = () => true;

function only(claims: readonly Claim[]): Accepts {
  const texts = new Set(claims.map(({ text }) => text));
  return texts.size > 0 ? ({ text }) => texts.has(text) : undefined;
}

/** Keeps states apart by the tests that one side made alone, and at the last merges. Undefined if that is nothing new. */
function refined(precision: Precision, mismatch: Mismatch, undone: number): Precision | undefined {
  const [apart, steering] = [new Set(precision.apart), new Set(precision.steering)];
  const subjects = new Set(loneTests(mismatch).map(({ test }) => testOf(test).subject));
  for (let event = mismatch.state.trail; event; event = event.before) {
    if (event.kind === "merge" && apart.size < precision.apart.size + undone) apart.add(event.pair);
    const branch = event.kind === "test" && subjects.has(testOf(event.test).subject) && event.branches[event.side];
    if (branch) steering.add(branch);
  }
  const same = precision.careful && apart.size === precision.apart.size && steering.size === precision.steering.size;
  return same ? undefined : { careful: true, apart, steering };
}

export class Attempt {
  private precision: Precision = { careful: false, apart: new Set(), steering: new Set() };
  private readonly hints: Sides<string>[] = [];
  /** The provisos of proofs in which some assertion always fails, or no run comes to where the sides part. */
  private readonly vacuous = new WeakSet<Claim[]>();
  /** Where a proof with no proviso last failed. */
  private parting: Block[] = [];
  private plainRun: Mismatch | undefined;

  constructor(
    private problem: Problem,
    private readonly tracing: boolean,
    /** The callees that were inlined, or whose summaries told something. */
    readonly callees: Sides<ReadonlySet<Body>>,
  ) {}

  /** With the precision of the last proof. Gives the provisos that it took, or where it fails. */
  prove(accepts: Accepts): Claim[] | Mismatch {
    for (;;) {
      const provisos = new Provisos(accepts);
      const machine = machineOf(this.problem, provisos);
      const mismatch = prove(machine, this.precision);
      if (!mismatch) {
        const claims = [...provisos.used.values()];
        const { coverage } = machine;
        const missed = this.parting.length > 0 && !this.parting.some((block) => coverage.hasReached(block));
        if (claims.length > 0 && (missed || coverage.fatal().length > 0)) this.vacuous.add(claims);
        return claims;
      }
      if (!accepts) this.parting = SIDES.map((side) => mismatch.state[side].block);
      if (!this.pairLocals(mismatch)) return mismatch;
    }
  }

  /** Tries again with less and less merged before the failure. */
  refine(failure: Mismatch, accepts: Accepts): Claim[] | Mismatch {
    const before = this.precision;
    let mismatch = failure;
    for (
      let round = 0, tries = 0;
      round < UNDONE.length && tries < MOST_REFINEMENTS && !mismatch.state.exact;
      tries++
    ) {
      const finer = refined(this.precision, mismatch, UNDONE[round++]);
      if (!finer) continue;
      this.precision = finer;
      const outcome = this.prove(accepts);
      if (Array.isArray(outcome)) return outcome;
      // A failure further on is another one, with a refinement of its own.
      if (SIDES.every((side) => outcome.state[side].block.rank > mismatch.state[side].block.rank)) round = 0;
      mismatch = outcome;
    }
    this.precision = before;
    return mismatch;
  }

  /** Whether there is a proof with the loops of a fixed length written out. */
  provesUnrolled(): boolean {
    const { precision, problem } = this;
    if (!SIDES.some((side) => problem.routines[side].blocks.some(({ depth }) => depth > 0))) return false;
    this.precision = { ...precision, unrolling: true };
    try {
      return Array.isArray(this.prove(undefined));
    } finally {
      this.precision = precision;
    }
  }

  /** An exact run that parts the sides. */
  run(guide?: Guide): Mismatch | undefined {
    this.plainRun ??= this.refute(undefined, guide);
    return this.plainRun;
  }

  /** The proof with every proviso on offer. */
  proveGenerously(): Claim[] | Mismatch {
    return this.prove(ALL);
  }

  /** Those of these provisos that a proof takes, if they suffice. */
  provisosAmong(texts: readonly string[]): Claim[] | undefined {
    const accepts: Accepts = ({ text }) => texts.includes(text);
    const first = this.prove(accepts);
    const proof = Array.isArray(first) ? first : this.refine(first, accepts);
    return Array.isArray(proof) && !this.vacuous.has(proof) ? proof : undefined;
  }

  /** A run that no proviso would rule out. */
  realChange(guide?: Guide): Mismatch | undefined {
    return this.refute(ALL, guide);
  }

  /** Other such runs, which part elsewhere. */
  beside(change: Mismatch): Mismatch[] {
    return furtherRuns(machineOf(this.problem, new Provisos(ALL)), change);
  }

  /** Where a proof drowns in all provisos: those about the places on which each failure turns, until there is one. */
  provisosNear(): Claim[] | undefined {
    const places = new Set<string | undefined>();
    let trapping = false;
    const accepts: Accepts = ({ about }) => about?.some((place) => places.has(place)) ?? trapping;
    for (let round = 0; round < MOST_NEARING; round++) {
      const outcome = this.prove(accepts);
      if (Array.isArray(outcome)) return this.provisos(accepts, outcome);
      const known = places.size;
      for (const place of placesIn(outcome)) places.add(place);
      if (places.size > known) continue;
      if (trapping) return this.provisos(accepts, outcome);
      trapping = true;
    }
    return undefined;
  }

  /** The provisos under which there is a proof, none of which can be left out. `first` is the proof with all of them. */
  provisos(accepts: Accepts = ALL, first = this.prove(accepts)): Claim[] | undefined {
    const all = Array.isArray(first) ? first : this.refine(first, accepts);
    if (!Array.isArray(all)) return undefined;
    let enough = all;
    withinBudget(() => {
      enough = this.relevant(all);
      // More provisos do not always make a proof easier, so the few are checked on their own.
      const few = this.needed([], enough, false);
      const proof = few.length < enough.length && this.prove(only(few));
      if (Array.isArray(proof)) enough = proof;
    }, undefined);
    return this.vacuous.has(enough) ? undefined : enough;
  }

  private refute(accepts: Accepts, guide?: Guide): Mismatch | undefined {
    for (;;) {
      const mismatch = refute(machineOf(this.problem, new Provisos(accepts)), this.tracing, guide);
      if (!mismatch || !this.pairLocals(mismatch)) return mismatch;
    }
  }

  /** Takes on those of `all` that each failure is about, until there is a proof. */
  private relevant(all: Claim[]): Claim[] {
    const taken = new Set<Claim>();
    for (;;) {
      const outcome = this.prove(only([...taken]));
      if (Array.isArray(outcome)) return outcome;
      const places = placesIn(outcome);
      const rest = all.filter((claim) => !taken.has(claim));
      const bearing = rest.filter(({ about }) => about?.some((place) => places.has(place)));
      const others = rest.filter(({ about }) => !about);
      const more = outcome.difference.kind !== "trap" && bearing.length > 0 ? bearing : [...bearing, ...others];
      if (more.length === 0) return all;
      for (const claim of more) taken.add(claim);
    }
  }

  /** Junker's QuickXplain: those of `rest` that are needed beside `kept`. Both together suffice. */
  private needed(kept: readonly Claim[], rest: readonly Claim[], changed: boolean): Claim[] {
    if (rest.length === 0 || (changed && this.suffice(kept))) return [];
    if (rest.length === 1) return [...rest];
    const [first, second] = [rest.slice(0, rest.length >> 1), rest.slice(rest.length >> 1)];
    const late = this.needed([...kept, ...first], second, true);
    return [...this.needed([...kept, ...late], first, late.length > 0), ...late];
  }

  private suffice(claims: readonly Claim[]): boolean {
    return Array.isArray(this.prove(only(claims)));
  }

  /** If the sides differ in which local they hand over, those two are given one address from now on. */
  private pairLocals({ difference }: Mismatch): boolean {
    const { addresses, routines, terms, sorts } = this.problem;
    if (difference.kind !== "value" || this.hints.length >= MOST_HINTS) return false;
    const unboxed = (term: Term): Term => (term.op === "apply" && term.args.length === 1 ? term.args[0] : term);
    const [i, j] = SIDES.map((side) => localAt(unboxed(difference.values[side])));
    if (i === undefined || j === undefined || i === j || addresses.objects[i].sort !== addresses.objects[j].sort)
      return false;
    const [left, right] = [addresses.nameOf("left", i), addresses.nameOf("right", j)];
    // Two that both sides have under their names are more likely mixed up than renamed.
    const known = addresses.nameOf("right", i) === left && addresses.nameOf("left", j) === right;
    if (!left || !right || known || this.hints.some((hint) => hint.left === left && hint.right === right)) return false;
    this.hints.push({ left, right });
    this.plainRun = undefined;
    this.problem = { ...this.problem, addresses: new Addresses(routines, terms, sorts.pointer, this.hints) };
    return true;
  }
}
