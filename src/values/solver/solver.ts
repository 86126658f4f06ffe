import { Budget, withinBudget } from "../../decide/budget.js";
import type { Term } from "../terms/term.js";
import { type Terms, type Test, testOf } from "../terms/terms.js";
import { Blaster, isEncodable } from "./blaster.js";
import { type Query, withEquationsUsed } from "./equations.js";
import type { Facts } from "./facts.js";
import { hasStrictCycle } from "./orders.js";
import { type Inputs, Sampler } from "./sampler.js";

// Decides what follows from the facts of a path, from those that bear on the question: by sampling, or else
// by bit-blasting. A query that is too hard has the answer that proves nothing.

/** The work that a query may take. */
const THOROUGH = 300_000;
/** A path that is impossible, and is taken all the same, is asked about again if the sides part on it. */
const BRANCHING = 60_000;
const GLANCING = 16_000;
/** After so many branches were too hard to decide, the rest get a glance. */
const MOST_HARD = 48;
const MOST_PREMISES = 16;
const MOST_ATOMS = 48;
const QUESTIONS_BEFORE_MODEL = 3;
const MODEL_PASSES = 6;
const QUERY_COST = 200;
const PREMISE_COST = 6;

/** What is to hold beside the facts: nothing, a condition, or that two values differ. */
type Goal = readonly [] | readonly [Term] | readonly [Term, Term];

/** Whether something is possible. `barely`: it is, but perhaps only through an overflow. Undefined: too hard to tell. */
type Answer = boolean | "barely" | undefined;

export class Solver {
  private readonly atomSets = [new Map<Term, readonly Term[]>(), new Map<Term, readonly Term[]>()];
  /** A number is the work that did not suffice. */
  private readonly answers = new Map<string, boolean | "barely" | number>();
  /** The values that last met a query. The next is mostly the same facts and one more, so it starts from these. */
  private readonly recent: Inputs = new Map();
  private readonly models = new WeakMap<Facts, { version: number; questions: number; sampler?: Sampler }>();

  /** Whether a load is related to its address and to the stores below it, which costs much more. */
  private deep = false;
  private hard = 0;

  constructor(private readonly terms: Terms) {}

  /** Runs a task whose queries see into memory. */
  deeply<T>(task: () => T): T {
    const { deep } = this;
    this.deep = true;
    try {
      return task();
    } finally {
      this.deep = deep;
    }
  }

  implies(facts: Facts, condition: Term): boolean {
    return facts.decide(condition) ?? this.possible(facts, this.terms.not(condition)) === false;
  }

  /** The outcome that the facts force, if they do. */
  decide(facts: Facts, condition: Term): boolean | undefined {
    const plain = facts.decide(condition);
    if (plain !== undefined) return plain;
    const work = this.hard < MOST_HARD ? BRANCHING : GLANCING;
    if (this.possible(facts, condition, work) === false) return false;
    return this.possible(facts, this.terms.not(condition), work) === false ? true : undefined;
  }

  /** Whether the facts allow a condition: at a glance, unless `patient`. Undefined if that is hard to tell. */
  allows(facts: Facts, condition: Term, patient: boolean): Answer {
    return facts.decide(condition) ?? this.possible(facts, condition, patient ? THOROUGH : GLANCING);
  }

  /** Whether two terms of one sort are equal wherever the facts hold. */
  equal(facts: Facts, a: Term, b: Term): boolean {
    if (!isEncodable(a) || this.modelOf(facts)?.differ(a, b) || this.areUnrelated(facts, a, b)) return false;
    if (a.sort.bits > 0) return this.implies(facts, this.terms.equal(a, b));
    return this.search(facts, this.premises(facts, [a, b]), [a, b]) === false;
  }

  /** False if the facts contradict each other, and undefined if that is hard to tell. */
  consistent(facts: Facts): boolean | undefined {
    const seen = new Set<Term>();
    let answer: true | undefined = true;
    for (const subject of [...facts.ranges.keys()].reverse()) {
      if (seen.has(subject)) continue;
      const premises = this.premises(facts, [subject]);
      for (const premise of premises) seen.add(premise);
      const plain = premises.length === 1 && this.isAtomic(subject);
      const possible = plain || this.search(facts, premises, []);
      if (possible === false) return false;
      if (!possible) answer = undefined;
    }
    return answer;
  }

  /** Values that pass all the facts, once enough has been asked of these that one search for many answers pays. */
  private modelOf(facts: Facts): Sampler | undefined {
    if (this.deep) return undefined;
    let model = this.models.get(facts);
    if (model?.version !== facts.version) {
      model = { version: facts.version, questions: 0 };
      this.models.set(facts, model);
    }
    if (++model.questions === QUESTIONS_BEFORE_MODEL) {
      const sampler = new Sampler((steps) => this.terms.budget.work(steps), undefined, this.recent);
      const tests = [...facts.ranges.keys()].map((subject) => ({ subject, set: facts.rangeOf(subject) }));
      if (sampler.passes(tests, MODEL_PASSES)) model.sampler = sampler;
    }
    return model.sampler;
  }

  /** Whether one term is an atom that neither the other nor a fact is about, or about only through its own range. */
  private areUnrelated(facts: Facts, a: Term, b: Term): boolean {
    const free = (atom: Term, other: Term): boolean => {
      const plain = this.isAtomic(atom) && atom.op !== "extract" && !this.atomsOf(other).includes(atom);
      const range = facts.rangeOf(atom);
      return (
        plain &&
        (atom.sort.bits === 0 || range.length > 2 || range[1] - range[0] > 1n) &&
        this.premises(facts, [atom]).every((it) => it === atom)
      );
    };
    return free(a, b) || free(b, a);
  }

  private possible(facts: Facts, condition: Term, work = THOROUGH): Answer {
    const premises = this.premises(facts, [condition]);
    const [subject] = this.operandsOf(condition);
    const simple = this.operandsOf(condition).every((operand) => this.isAtomic(operand));
    if (simple && premises.every((premise) => premise === subject && this.operandsOf(condition).length === 1))
      return true;
    return this.search(facts, premises, [condition], work);
  }

  /** What a plain test compares. */
  private operandsOf(condition: Term): readonly Term[] {
    const { op, args } = condition;
    if (op === "xor" && args.length === 1) return this.operandsOf(args[0]);
    return op === "within" || op === "signed-less" || op === "unsigned-less" ? args : [condition];
  }

  /** Whether a term can, taken alone, have any value. */
  private isAtomic(term: Term): boolean {
    if (term.op === "extract") return this.isAtomic(term.args[0]);
    return (
      term.op === "symbol" || (term.op === "load" && !this.deep) || (term.op === "apply" && term.args.length === 0)
    );
  }

  /** Whether some values meet the premises and the goal. Undefined if `work` does not suffice to tell. */
  private search(facts: Facts, premises: readonly Term[], goal: Goal, work = THOROUGH): Answer {
    const tests = premises.map((subject): Test => ({ subject, set: facts.rangeOf(subject) }));
    this.terms.budget.work(QUERY_COST);
    const known = tests.map(({ subject, set }) => `${subject.id}:${set}`);
    const question = `${goal.map(({ id }) => id)} ${this.deep}|${known.join(" ")}`;
    const earlier = this.answers.get(question) ?? 0;
    if (typeof earlier !== "number") return earlier;
    if (earlier >= work) return undefined;
    if (hasStrictCycle(goal.length === 1 ? [...tests, testOf(goal[0])] : tests)) return false;
    const { terms } = this;
    const allowed = Math.min(work, terms.budget.solverWork);
    const budget = new Budget({ states: 0, solverWork: allowed });
    const answer = withinBudget<Answer>(
      () => this.sampled(tests, goal, budget) || (this.blasted({ tests, goal }, budget) && "barely"),
      undefined,
    );
    terms.budget.work(allowed - budget.solverWork);
    this.answers.set(question, answer ?? allowed);
    if (answer === undefined && work === BRANCHING) this.hard++;
    return answer;
  }

  private sampled(tests: readonly Test[], goal: Goal, budget: Budget): boolean | "barely" {
    const sampler = new Sampler((steps) => budget.work(steps), this.deep ? this.below : undefined, this.recent);
    const passed = sampler.passes(goal.length === 1 ? [...tests, testOf(goal[0])] : tests);
    return passed && (goal.length !== 2 || sampler.differ(...goal)) && (sampler.isOrdinary || "barely");
  }

  private blasted(query: Query, budget: Budget): boolean {
    const { tests, goal } = withEquationsUsed(this.terms, query);
    const blaster = new Blaster((steps) => budget.work(steps), this.deep ? this.below : undefined);
    const words = goal.map((term) => blaster.word(term));
    const wanted = words.length === 2 ? [blaster.circuit.equal(words[0], words[1]) ^ 1] : words.flat();
    const wires = [...wanted, ...tests.map(({ subject, set }) => blaster.within(subject, set))];
    return blaster.circuit.satisfiable([...wires, ...blaster.lemmas], budget);
  }

  private readonly below = ({ sort, args }: Term): Term => this.terms.make("load", sort, [args[0].args[0], args[1]]);

  /** The subjects of the facts that are linked to the terms by shared atoms, the nearest and latest first. */
  private premises(facts: Facts, roots: readonly Term[]): Term[] {
    const atoms = new Set(roots.flatMap((root) => this.atomsOf(root)));
    const subjects = [...facts.ranges.keys()].reverse();
    const found = new Set<Term>();
    for (let before = -1; found.size > before && found.size < MOST_PREMISES; ) {
      before = found.size;
      this.terms.budget.work(PREMISE_COST * subjects.length);
      const linked = subjects.filter((it) => !found.has(it) && this.atomsOf(it).some((atom) => atoms.has(atom)));
      for (const subject of linked.slice(0, MOST_PREMISES - found.size)) {
        if (isEncodable(subject)) found.add(subject);
        for (const atom of this.atomsOf(subject)) atoms.add(atom);
      }
    }
    return [...found];
  }

  /** The parts near the top of a term that the solver has to guess. */
  private atomsOf(term: Term): readonly Term[] {
    const known = this.atomSets[Number(this.deep)];
    let atoms = known.get(term);
    if (atoms) return atoms;
    const found: Term[] = [];
    const parts = new Set([term]);
    for (const part of parts) {
      if (parts.size > MOST_ATOMS) break;
      const { op, args } = part;
      if (op === "symbol" || op === "object" || op === "apply" || op === "field" || op === "load") found.push(part);
      const closed = op === "havoc" || (!this.deep && (op === "load" || part.sort === this.terms.memory));
      if (!closed) for (const arg of args) parts.add(arg);
    }
    atoms = found;
    known.set(term, atoms);
    return atoms;
  }
}
