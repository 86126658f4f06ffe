import type { Intervals } from "../../base/intervals.js";
import type { Model } from "../../base/result.js";
import { fuseChains } from "../../graph/chains.js";
import { type ActionNode, type End, type FlowGraph, type FlowNode, initialValue, termOf } from "../../graph/flow.js";
import { core, domain, isDeep, subjectsIn } from "../../graph/layers.js";
import { indicatorsIn, liveness } from "../../graph/liveness.js";
import { Flag, type Term } from "../../graph/term.js";
import type { Terms } from "../../graph/terms.js";
import { threaded } from "../../graph/threading.js";
import type { Trie } from "../../graph/tries.js";
import { Ending, Kind } from "../automaton.js";
import { Cost } from "../budget.js";
import type { Alphabet } from "./alphabet.js";
import { type Environment, Environments, withCore } from "./environment.js";
import { type Program, Representatives } from "./lookahead.js";
import { caseFor, type Partition, partitionOf } from "./partition.js";

/** How many values of one subject a single use may need. */
const FEW = 160n;
/** How many values an indicator may take, beyond what the constants in its function account for. */
const SPARE_VALUES = 1024;
/** Silent steps taken at once before a state is recorded, so that cycles close and paths meet again. */
const STRIDE = 64;

/** Where and why a run cannot be followed. */
export interface Obstacle {
  node: number;
  /** The indicator that takes too many values, if that is the reason. */
  indicator?: number;
}

/**
 * One side's flow graph as nodes of the automaton: a state is a node with the values of the live indicators.
 * States are made as the bisimulation reaches them, so values that no run gives an indicator cost nothing.
 */
export class Unfolding implements Program {
  readonly nodes: readonly FlowNode[];
  readonly indicators: readonly Term[];
  readonly live: readonly Trie[];
  readonly environments: Environments;
  /** By `stuck` node of the automaton. */
  readonly obstacles = new Map<number, Obstacle>();
  private readonly states = new Map<number, number>();
  private readonly values: Set<Term>[];
  private readonly representatives: Representatives;

  constructor(
    private readonly graph: FlowGraph,
    readonly terms: Terms,
    private readonly alphabet: Alphabet,
  ) {
    this.nodes = fuseChains(threaded(graph));
    this.indicators = graph.indicators;
    this.environments = new Environments(terms, graph.indicators);
    this.live = liveness(graph, this.environments.tries);
    this.values = graph.indicators.map(() => new Set());
    this.representatives = new Representatives(this, (steps) => {
      alphabet.automaton.work += steps * Cost.lookahead;
    });
  }

  start(model: Model): number {
    let environment: Environment = 0;
    if (model === "paper") {
      for (const [index, indicator] of this.indicators.entries()) {
        environment = this.environments.set(environment, index, initialValue(this.terms, indicator));
      }
    }
    return this.state(this.graph.entry, environment);
  }

  private state(node: number, full: Environment): number {
    const environment = this.environments.tries.restrict(full, this.live[node]);
    const key = environment * this.nodes.length + node;
    let state = this.states.get(key);
    if (state === undefined) {
      state = this.alphabet.defer((self) => this.expand(self, node, environment));
      this.states.set(key, state);
    }
    return state;
  }

  private expand(self: number, index: number, environment: Environment): void {
    const node = this.nodes[index];
    const { automaton } = this.alphabet;
    if (node.kind === "end") {
      this.end(node.end, { node: index }, self);
    } else if (node.kind === "action" && environment % 2 === 0) {
      this.act(self, index, node, environment);
    } else if (node.kind === "branch" && !(node.test.flags & Flag.indicator)) {
      const yes = this.state(node.yes, environment);
      automaton.define(self, Kind.branch, this.alphabet.guard(node.test), yes, this.state(node.no, environment));
    } else {
      this.alphabet.jump(
        self,
        node.kind === "action" ? this.close(index, environment) : this.advance(index, environment),
      );
    }
  }

  private act(self: number, index: number, node: ActionNode, environment: Environment): void {
    const action = this.environments.substitute(environment, node.action);
    if (action.flags & Flag.undefined) this.alphabet.jump(self, this.unassigned(index, action, environment));
    else this.alphabet.automaton.define(self, Kind.action, action.id, this.state(node.next, environment), 0);
  }

  /** Follows silent nodes for as long as constants decide them. */
  private advance(start: number, initial: Environment): number {
    let index = start;
    let environment = initial;
    for (let steps = 0; steps < STRIDE; steps++) {
      const node = this.nodes[index];
      if (node.kind === "action" || node.kind === "end") break;
      if (node.kind === "set" && this.environments.tries.get(this.live[node.next], node.indicator) === 0) {
        index = node.next;
        continue;
      }
      const term = this.environments.substitute(environment, termOf(node));
      if (term.op !== "constant") {
        if (steps > 0) break;
        return this.decide(index, term, environment);
      }
      if (node.kind === "set") {
        if (this.overflows(node.indicator, term)) return this.end("stuck", { node: index, indicator: node.indicator });
        environment = this.environments.set(environment, node.indicator, term);
        index = node.next;
      } else {
        index = node.kind === "switch" ? caseFor(node, term.value) : term.value !== 0n ? node.yes : node.no;
      }
    }
    return this.state(index, environment);
  }

  /** A silent node whose term, with the indicators put in, depends on the atom. */
  private decide(index: number, term: Term, environment: Environment): number {
    const node = this.nodes[index];
    if (node.kind === "action" || node.kind === "end") throw new Error("not a silent node");
    const needed = this.needed(termOf(node), environment);
    if (needed !== undefined) return this.close(index, environment, needed);
    if (node.kind === "branch" && !(term.flags & Flag.undefined)) {
      return this.alphabet.branch(
        this.alphabet.guard(term),
        this.state(node.yes, environment),
        this.state(node.no, environment),
      );
    }
    return this.split(term, index, environment, node.kind === "set", (value) => {
      if (node.kind === "set") return this.assign(index, node.indicator, value, node.next, environment);
      if (value.flags & Flag.undefined) return this.unassigned(index, value, environment);
      if (node.kind === "branch") return this.state(value.value !== 0n ? node.yes : node.no, environment);
      if (value.op === "constant") return this.state(caseFor(node, value.value), environment);
      return this.alphabet.dispatch(core(value), partitionOf(node, value), (next) => this.state(next, environment));
    });
  }

  /** Branches on the choices at the top of a term. With `keep`, one test between two constants stays whole. */
  private split(
    term: Term,
    index: number,
    environment: Environment,
    keep: boolean,
    leaf: (value: Term) => number,
  ): number {
    const inner = core(term);
    if (inner.op !== "choose" && inner.op !== "member") return leaf(term);
    const [test, yes, no] = inner.op === "member" ? [inner, this.terms.one, this.terms.zero] : inner.args;
    const unassigned = (test.flags & Flag.undefined) !== 0;
    if (unassigned && test.op === "member") return leaf(test.args[0]);
    if (keep && term.choices === 2 && test.op === "member") return leaf(term);
    const arm = (value: Term): number =>
      this.alphabet.lazily(() => this.split(withCore(this.terms, term, value), index, environment, keep, leaf));
    if (!unassigned) return this.alphabet.branch(this.alphabet.guard(test), arm(yes), arm(no));
    return this.split(test, index, environment, false, (value) =>
      value.op === "constant" ? arm(value.value !== 0n ? yes : no) : leaf(value),
    );
  }

  private assign(index: number, indicator: number, value: Term, next: number, environment: Environment): number {
    const held = value.flags & Flag.undefined ? this.terms.undefined(value.type) : value;
    if (held !== value && value.flags & Flag.conditional) return this.unassigned(index, value, environment);
    if (this.overflows(indicator, held)) return this.end("stuck", { node: index, indicator });
    return this.state(next, this.environments.set(environment, indicator, held));
  }

  private overflows(indicator: number, value: Term): boolean {
    return isDeep(value) || this.values[indicator].add(value).size > SPARE_VALUES + 2 * this.nodes.length;
  }

  /** An open indicator that a term uses in a way that is no test of the value's own subject, if there is one. */
  private needed(term: Term, environment: Environment): number | undefined {
    if (environment % 2 === 0 || !(term.flags & Flag.indicator)) return undefined;
    if ((term.op === "member" ? term.args[0] : term).op === "indicator") return undefined;
    const { environments } = this;
    const partial = this.terms.substitute(term, (indicator) => {
      const index = Number(indicator.value);
      return environments.isOpen(environment, index) ? indicator : environments.get(environment, index);
    });
    for (const subject of subjectsIn(partial)) {
      const open = indicatorsIn(subject);
      if (open.length === 0) continue;
      const held = open.map((index) => environments.get(environment, index));
      const own = held.flatMap((value) => subjectsIn(value));
      if (subjectsIn(environments.substitute(environment, subject)).every((made) => own.includes(made))) continue;
      return open.find((_, i) => held[i].choices > 0) ?? open[0];
    }
    return undefined;
  }

  /** Branches so that an open indicator, `needed` exactly or else the first, holds a constant, and tries the node again. */
  private close(index: number, environment: Environment, needed?: number): number {
    const { environments } = this;
    const [indicator] = needed === undefined ? environments.open(environment) : [needed];
    const value = environments.get(environment, indicator);
    if (value.choices > 0) {
      return this.split(value, index, environment, false, (constant) =>
        this.state(index, environments.set(environment, indicator, constant)),
      );
    }
    const subject = core(value);
    const partition: Partition<bigint | undefined> =
      needed === undefined
        ? this.representatives.of(index, environment, subject)
        : { cuts: [...domain(subject)], labels: [undefined] };
    const given = (known: bigint): number => this.state(index, environments.given(environment, subject, known));
    let spare = FEW;
    // Only stretches that a run reaches are asked for. Tests on the way there have left their boundaries in the alphabet.
    const exactly = (stretch: Intervals): number => {
      const size = stretch[1] - stretch[0];
      if (size === 1n) return given(stretch[0]);
      let cuts = this.alphabet.cutsInside(subject, stretch);
      if (cuts.length > 0) {
        cuts = [stretch[0], ...cuts, stretch[1]];
        return this.alphabet.search(subject, cuts, (i) => exactly(cuts.slice(i, i + 2)));
      }
      if (size > spare) return this.end("stuck", { node: index, indicator });
      spare -= size;
      cuts = Array.from({ length: Number(size) + 1 }, (_, i) => stretch[0] + BigInt(i));
      return this.alphabet.search(subject, cuts, (i) => given(cuts[i]));
    };
    return this.alphabet.dispatch(subject, partition, (known, stretch) =>
      known === undefined ? exactly(stretch) : given(known),
    );
  }

  /** A read before any assignment traps. If it only may happen, the variable cannot be an indicator. */
  private unassigned(index: number, term: Term, environment: Environment): number {
    const node = this.nodes[index];
    if (node.kind === "end" || !(term.flags & Flag.conditional || this.graph.unsetIsInput))
      return this.end("trap", { node: index });
    const indicator = indicatorsIn(termOf(node)).find(
      (it) => this.environments.get(environment, it).op === "undefined",
    );
    return this.end("stuck", { node: index, indicator });
  }

  private end(end: End, obstacle: Obstacle, self: number = this.alphabet.automaton.add()): number {
    this.alphabet.automaton.define(self, Kind.end, Ending[end], 0, 0);
    if (end === "stuck") this.obstacles.set(self, obstacle);
    return self;
  }
}
