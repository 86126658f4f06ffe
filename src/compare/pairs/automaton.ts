import type { Sides } from "../../base/result.js";
import { Automaton, Ending, Kind } from "../../decide/automaton.js";
import { Form, type SexpTree } from "../../kat/sexp-tree.js";
import { PairGuards } from "./guards.js";

/** A test of more nodes than this becomes a branch for each name, if no name repeats. */
const LONG_TEST = 200;

/** The automaton of a pair of s-expressions. It is built as the engine asks, so code that no run reaches costs nothing. */
export class PairAutomaton {
  readonly automaton = new Automaton((node) => this.expand(node));
  readonly tests: PairGuards;
  readonly starts: Sides<number>;
  /** For each node, what it stands for in the tree: an action, a test, or for an end that accepts, the program. */
  readonly origins: number[] = [];
  /** Every assertion that fails comes here, so that a row of them is one condition. */
  private readonly rejection = this.add(0, Kind.end, Ending.reject, 0, 0);

  constructor(readonly tree: SexpTree) {
    this.tests = new PairGuards(tree);
    const start = (root: number): number =>
      this.pending(root, tree.end(root), this.add(root, Kind.end, Ending.return, 0, 0));
    this.starts = { left: start(tree.roots.left), right: start(tree.roots.right) };
  }

  private add(origin: number, kind: number, label: number, next: number, other: number): number {
    const node = this.automaton.add();
    this.automaton.define(node, kind, label, next, other);
    this.origins.push(origin);
    return node;
  }

  /** The node that runs the statements from `first` up to `limit`, and then goes to `after`. */
  private pending(first: number, limit: number, after: number): number {
    return this.add(first, Kind.pending, limit, after, 0);
  }

  /** Expands a run of actions at once: whatever reaches the first reaches them all. */
  private expand(first: number): void {
    const { tree, automaton, origins } = this;
    const limit = automaton.label[first];
    const after = automaton.next[first];
    for (let node = first; ; ) {
      let statement = origins[node];
      while (tree.form(statement) === Form.seq) statement++;
      const end = tree.end(statement);
      const rest = end < limit ? this.pending(end, limit, after) : after;
      if (tree.form(statement) !== Form.name) {
        this.branch(node, statement, rest);
        return;
      }
      origins[node] = statement;
      automaton.define(node, Kind.action, tree.cells[statement], rest, 0);
      if (rest === after) return;
      node = rest;
    }
  }

  private branch(node: number, statement: number, rest: number): void {
    const { tree } = this;
    const form = tree.form(statement);
    const test = statement + 1;
    const body = tree.end(test);
    const end = tree.end(statement);
    let yes = rest;
    let no = rest;
    if (form === Form.while) yes = this.pending(body, end, node);
    else if (form === Form.test) no = this.rejection;
    else {
      yes = this.pending(body, tree.end(body), rest);
      no = this.pending(tree.end(body), end, rest);
    }
    if (body - test > LONG_TEST && this.tests.readsOnce(test)) this.shortCircuit(node, test, yes, no);
    else this.decide(node, test, yes, no);
  }

  private decide(node: number, test: number, yes: number, no: number): void {
    this.origins[node] = test;
    this.automaton.define(node, Kind.branch, this.tests.guardOf(test), yes, no);
  }

  /**
   * As one guard, a long chain would be solved once for each of the nested `if`s that the other side may have in its
   * place. As branches it keeps step with those, and the engine can still put it together.
   */
  private shortCircuit(start: number, whole: number, yes: number, no: number): void {
    const { tree } = this;
    const tasks = [[start, whole, yes, no]];
    for (const [first, test, then, otherwise] of tasks) {
      const form = tree.form(test);
      if (form === Form.not) tasks.push([first, test + 1, otherwise, then]);
      else if (form !== Form.and && form !== Form.or) this.decide(first, test, then, otherwise);
      else {
        for (let part = test + 1, node = first; part < tree.end(test); part = tree.end(part)) {
          const onward = form === Form.and ? then : otherwise;
          const next = tree.end(part) < tree.end(test) ? this.pending(0, 0, 0) : onward;
          tasks.push(form === Form.and ? [node, part, next, otherwise] : [node, part, then, next]);
          node = next;
        }
      }
    }
  }
}
