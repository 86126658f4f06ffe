import { type Limits, limitMessage } from "../base/limits.js";
import type { Model, Side, Sides } from "../base/result.js";
import type { FlowGraph } from "../graph/flow.js";
import { printTerm } from "../graph/print.js";
import { type Configuration, start, step, type Transition, type Valuation } from "../graph/run.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { Representatives } from "./representatives.js";

/** The value of each subject that was asked for between two actions. */
export type ExplicitAtom = ReadonlyMap<Term, bigint>;

export type ExplicitOutcome =
  | { kind: "equivalent"; vacuous: boolean }
  // The sides take equal actions under all `atoms` but the last. Under `paper`, one side then goes on to accept.
  | { kind: "different"; atoms: ExplicitAtom[]; acceptance?: { side: Side; atoms: ExplicitAtom[] } }
  | { kind: "unknown"; message: string; side: Side; node: number };

/**
 * Compares two flow graphs by running both under every atom, from every pair of configurations that they come to.
 * A difference is always real. `equivalent` is answered only where the atoms tried are certain to be complete.
 */
export function compareFlowsExplicitly(
  graphs: Sides<FlowGraph>,
  terms: Terms,
  model: Model,
  limits: Limits,
): ExplicitOutcome {
  try {
    return new Search(graphs, terms, model, limits).run();
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
    return { kind: "unknown", message: limitMessage(error.limit, limits), side: "left", node: graphs.left.entry };
  }
}

/** Interpreting one node takes about as long as this many steps of the solver. */
const NODE_WORK = 10;

class Exhausted {
  constructor(readonly limit: keyof Limits) {}
}

/** A state of a search, with the way to it. */
interface Visit<State> {
  readonly state: State;
  readonly from?: { readonly visit: Visit<State>; readonly atom: ExplicitAtom };
}

function atomsTo<State>(visit: Visit<State>, last: ExplicitAtom): ExplicitAtom[] {
  const atoms = [last];
  for (let from = visit.from; from; from = from.visit.from) atoms.push(from.atom);
  return atoms.reverse();
}

function keyOf({ node, values }: Configuration): string {
  return `${node}:${values.map((value) => value?.id)}`;
}

function accepts(transition: Transition): boolean {
  return transition.kind === "end" && (transition.end === "return" || transition.end === "exit");
}

class Search {
  private readonly representatives: Representatives;
  /** Configurations from which no run accepts. */
  private readonly dead: Sides<Set<string>> = { left: new Set(), right: new Set() };
  /** The first reason why finding no difference would not be a proof. */
  private doubt: ExplicitOutcome | undefined;
  private tried = 0;
  private passed = 0;

  constructor(
    private readonly graphs: Sides<FlowGraph>,
    private readonly terms: Terms,
    private readonly model: Model,
    private readonly limits: Limits,
  ) {
    this.representatives = new Representatives([graphs.left, graphs.right], terms, model);
  }

  run(): ExplicitOutcome {
    const queue: Visit<Sides<Configuration> | undefined>[] = [{ state: undefined }];
    const seen = new Set<string>();
    let vacuous = this.model === "paper";
    for (const visit of queue) {
      for (const atom of this.atoms()) {
        const left = this.step("left", visit.state?.left, atom);
        const right = this.step("right", visit.state?.right, atom);
        if (!left || !right) continue;
        if (left.kind === "action" && right.kind === "action" && left.action === right.action) {
          const key = `${keyOf(left.next)} ${keyOf(right.next)}`;
          const state = { left: left.next, right: right.next };
          if (!seen.has(key)) queue.push({ state, from: { visit, atom: new Map(atom.values) } });
          seen.add(key);
        } else if (this.model === "c") {
          const alike = left.kind === "end" && right.kind === "end" && left.end === right.end;
          if (!alike) return { kind: "different", atoms: atomsTo(visit, atom.values) };
        } else if (accepts(left) && accepts(right)) {
          vacuous = false;
        } else {
          const acceptance = this.acceptance("left", left) ?? this.acceptance("right", right);
          if (acceptance) return { kind: "different", atoms: atomsTo(visit, atom.values), acceptance };
        }
      }
    }
    return this.doubt ?? { kind: "equivalent", vacuous };
  }

  /** The fewest atoms that lead on from `first` to acceptance, if any do. */
  private acceptance(side: Side, first: Transition): { side: Side; atoms: ExplicitAtom[] } | undefined {
    if (first.kind === "end") return accepts(first) ? { side, atoms: [] } : undefined;
    // Every configuration that is visited is dead, or else the whole search is over.
    const dead = this.dead[side];
    const queue: Visit<Configuration>[] = [{ state: first.next }];
    for (const visit of queue) {
      if (dead.has(keyOf(visit.state))) continue;
      dead.add(keyOf(visit.state));
      for (const atom of this.atoms()) {
        const next = this.step(side, visit.state, atom);
        if (next && accepts(next)) return { side, atoms: atomsTo(visit, atom.values) };
        if (next?.kind === "action") queue.push({ state: next.next, from: { visit, atom: new Map(atom.values) } });
      }
    }
    return undefined;
  }

  /** One side's step, from its start if `from` is undefined. Undefined where the run is stuck. */
  private step(side: Side, from: Configuration | undefined, atom: Odometer): Transition | undefined {
    const graph = this.graphs[side];
    const valuation: Valuation = (subject, node) => {
      if (!this.doubt && !this.representatives.complete(subject, graph.nodes[node])) {
        const message = `the reference engine cannot list every value of ${printTerm(subject)} that may matter`;
        this.doubt = { kind: "unknown", message, side, node };
      }
      return atom.read(subject);
    };
    const configuration = from ?? start(graph, this.terms, this.model, valuation);
    const transition = step(graph, this.terms, configuration, valuation, this.limits.states);
    this.passed += transition.path.length;
    if (transition.path.length > this.limits.states) throw new Exhausted("states");
    if (this.passed * NODE_WORK > this.limits.solverWork) throw new Exhausted("solverWork");
    const node = transition.path[transition.path.length - 1];
    const last = graph.nodes[node];
    if (last.kind !== "end" || last.end !== "stuck") return transition;
    this.doubt ??= { kind: "unknown", message: last.reason ?? "this is not understood", side, node };
    return undefined;
  }

  private *atoms(): Generator<Odometer> {
    const atom = new Odometer(this.representatives);
    do {
      if (++this.tried > this.limits.states) throw new Exhausted("states");
      yield atom;
    } while (atom.advance());
  }
}

/** Counts through the atoms of one step. A subject becomes a digit when it is first asked for. */
class Odometer {
  readonly values = new Map<Term, bigint>();
  private readonly digits: { subject: Term; index: number }[] = [];

  constructor(private readonly representatives: Representatives) {}

  read(subject: Term): bigint {
    let value = this.values.get(subject);
    if (value === undefined) {
      [value] = this.representatives.values(subject);
      this.values.set(subject, value);
      this.digits.push({ subject, index: 0 });
    }
    return value;
  }

  /** Turns the last digit that has a further value, and forgets those after it. */
  advance(): boolean {
    for (let digit = this.digits.at(-1); digit; digit = this.digits.at(-1)) {
      const values = this.representatives.values(digit.subject);
      if (++digit.index < values.length) {
        this.values.set(digit.subject, values[digit.index]);
        return true;
      }
      this.values.delete(digit.subject);
      this.digits.pop();
    }
    return false;
  }
}
