import { INT } from "../../base/integer.js";
import {
  ascending,
  cardinality,
  contains,
  type Intervals,
  intersect,
  simplest,
  subtract,
  union,
} from "../../base/intervals.js";
import { type FlowNode, type SetNode, type SwitchNode, successors, termOf } from "../../graph/flow.js";
import { core, domain, isDeep } from "../../graph/layers.js";
import { Flag, type Term } from "../../graph/term.js";
import type { Terms } from "../../graph/terms.js";
import { type Trie, Tries } from "../../graph/tries.js";
import { type Environment, type Environments, withCore } from "./environment.js";
import { caseFor, type Partition, partitionOf } from "./partition.js";

/** What a look ahead needs of one side. */
export interface Program {
  readonly terms: Terms;
  readonly nodes: readonly FlowNode[];
  readonly indicators: readonly Term[];
  readonly live: readonly Trie[];
  readonly environments: Environments;
}

/** The steps of one look ahead, and of all that keep the other indicators' constants, for each node of the graph. */
const STEPS_PER_NODE = 8;
const PRECISE_STEPS_PER_NODE = 8;
const SPARE_STEPS = 1000;
const SHORT = 32;

type Classes = Partition<bigint | undefined>;

/**
 * Before an action, an open value must become a constant. This cuts the subject's range into stretches that no later
 * use tells apart, and labels each with a value that can stand for it. A stretch with no label needs its exact value.
 * It follows every path on which the value survives, possible or not, so it may cut too finely but never too coarsely.
 *
 * The constants in other indicators rule paths out, but multiply the states. Once that has cost too much they are
 * forgotten, and one look ahead then serves every state that differs only in them.
 */
export class Representatives {
  private precise: number;
  private readonly known = new Map<string, Classes>();

  /** `charge` is told of the steps taken. */
  constructor(
    private readonly program: Program,
    private readonly charge: (steps: number) => void,
  ) {
    this.precise = SPARE_STEPS + PRECISE_STEPS_PER_NODE * program.nodes.length;
  }

  of(node: number, environment: Environment, subject: Term): Classes {
    const { program } = this;
    const most = SPARE_STEPS + STEPS_PER_NODE * program.nodes.length;
    if (this.precise > 0) {
      const look = new Lookahead(program, subject, true);
      const classes = look.from(node, environment, most);
      this.charge(look.steps);
      // A short one is paid for by the state that asked.
      this.precise -= Math.max(0, look.steps - SHORT);
      if (look.steps <= most) return classes;
    }
    const open = [...program.environments.open(environment)].map((it) => program.environments.get(environment, it).id);
    const key = `${node} ${subject.id} ${[...program.environments.open(environment)]} ${open}`;
    let classes = this.known.get(key);
    if (!classes) {
      const look = new Lookahead(program, subject, false);
      classes = look.from(node, environment, most);
      this.charge(look.steps);
      this.known.set(key, classes);
    }
    return classes;
  }
}

class Lookahead {
  steps = 0;
  /** Stands for the subject's value, which is of an earlier atom from here on. Only it has `Flag.indicator`. */
  private readonly past: Term;
  private readonly tested = new Set<Term>();
  private exact: Intervals = [];
  private readonly seen = new Map<string, Intervals>();
  private readonly work: [node: number, environment: Environment, values: Intervals][] = [];

  constructor(
    private readonly program: Program,
    private readonly subject: Term,
    /** Whether indicators keep their constants. If not, one that holds nothing stands for any value. */
    private readonly precise: boolean,
  ) {
    this.past = program.terms.indicator(-1, "past", subject.type ?? INT);
  }

  /** What is left to follow after `most` steps needs its exact value. */
  from(node: number, start: Environment, most: number): Classes {
    const { environments, terms } = this.program;
    let environment = this.precise ? start : 0;
    for (const indicator of environments.open(start)) {
      const held = environments.get(start, indicator);
      environment =
        core(held) === this.subject
          ? environments.set(environment, indicator, withCore(terms, held, this.past))
          : this.forget(environment, indicator);
    }
    this.visit(node, environment, domain(this.past));
    for (let item = this.work.pop(); item; item = this.work.pop()) {
      if (this.steps++ < most) this.step(...item);
      else this.exact = union(this.exact, item[2]);
    }
    return this.classes();
  }

  private substitute(environment: Environment, term: Term): Term {
    const { environments, terms } = this.program;
    if (this.precise) return environments.substitute(environment, term);
    return terms.substitute(term, ({ value }) =>
      environments.isOpen(environment, Number(value))
        ? environments.get(environment, Number(value))
        : this.any(Number(value)),
    );
  }

  private any(indicator: number): Term {
    return this.program.terms.symbol(`any ${indicator}`, this.program.indicators[indicator].type);
  }

  private step(index: number, environment: Environment, values: Intervals): void {
    const node = this.program.nodes[index];
    if (node.kind === "end") return;
    const term = this.substitute(environment, termOf(node));
    if (node.kind === "set") {
      this.visit(node.next, this.assign(node, term, environment, values), values);
    } else if (node.kind === "switch" && term.op === "constant") {
      this.visit(caseFor(node, term.value), environment, values);
    } else if (node.kind === "switch" && core(term) === this.past) {
      this.dispatch(node, term, environment, values);
    } else if (node.kind === "branch" && term.op === "constant") {
      this.visit(term.value !== 0n ? node.yes : node.no, environment, values);
    } else if (node.kind === "branch" && term.op === "member" && term.args[0] === this.past) {
      this.tested.add(term);
      this.visit(node.yes, environment, intersect(values, term.set));
      this.visit(node.no, environment, subtract(values, term.set));
    } else {
      this.observe(term, values);
      for (const next of successors(node)) this.visit(next, environment, values);
    }
  }

  private assign(node: SetNode, value: Term, environment: Environment, values: Intervals): Environment {
    const { environments, live } = this.program;
    if (environments.tries.get(live[node.next], node.indicator) === 0) return environment;
    if ((value.op === "constant" && this.precise) || (core(value) === this.past && !isDeep(value)))
      return environments.set(environment, node.indicator, value);
    this.observe(value, values);
    return this.forget(environment, node.indicator);
  }

  private dispatch(node: SwitchNode, value: Term, environment: Environment, values: Intervals): void {
    const { cuts, labels } = partitionOf(node, value);
    const sets = new Map<number, bigint[]>(labels.map((next) => [next, []]));
    for (const [i, next] of labels.entries()) sets.get(next)?.push(cuts[i], cuts[i + 1]);
    for (const [next, set] of sets) {
      this.observe(this.program.terms.member(this.past, set), values);
      this.visit(next, environment, intersect(values, set));
    }
  }

  private observe(term: Term, values: Intervals): void {
    if (!(term.flags & Flag.indicator)) return;
    if (term === this.past) this.exact = union(this.exact, values);
    else if (term.op === "member" && term.args[0] === this.past) this.tested.add(term);
    else for (const arg of term.args) this.observe(arg, values);
  }

  /** Gives an indicator a value of which nothing is known. */
  private forget(environment: Environment, indicator: number): Environment {
    const { environments, terms } = this.program;
    return environments.set(
      environment,
      indicator,
      this.precise ? this.any(indicator) : terms.undefined(undefined),
      false,
    );
  }

  private visit(node: number, full: Environment, values: Intervals): void {
    const environment = this.program.environments.tries.restrict(full, this.program.live[node]);
    if (environment % 2 === 0) return;
    const key = `${node} ${environment}`;
    const known = this.seen.get(key) ?? [];
    const fresh = subtract(values, known);
    if (fresh.length === 0) return;
    this.seen.set(key, union(known, fresh));
    // A single value has nothing left to be told apart from.
    if (cardinality(fresh) === 1n) this.exact = union(this.exact, fresh);
    else this.work.push([node, environment, fresh]);
  }

  /** Stretches that lie in the same tested sets share a representative. */
  private classes(): Classes {
    const toggles = new Map<bigint, number[]>([...domain(this.past), ...this.exact].map((cut) => [cut, []]));
    for (const [index, { set }] of [...this.tested].entries()) {
      for (const cut of set) toggles.get(cut)?.push(index) ?? toggles.set(cut, [index]);
    }
    const cuts = [...toggles.keys()].sort(ascending);
    const signatures = new Tries(this.tested.size);
    const chosen = new Map<Trie, bigint>();
    let signature: Trie = 0;
    const labels = cuts.slice(0, -1).map((cut, i) => {
      for (const index of toggles.get(cut) ?? []) {
        signature = signatures.set(signature, index, 1 - signatures.get(signature, index));
      }
      if (contains(this.exact, cut)) return undefined;
      if (!chosen.has(signature)) chosen.set(signature, simplest([cut, cuts[i + 1]]));
      return chosen.get(signature);
    });
    return { cuts, labels };
  }
}
