import type { Sides } from "../base/result.js";
import { Automaton, Ending, Kind } from "../decide/automaton.js";
import { Form, type SexpTree } from "../kat/sexp-tree.js";
import { PairGuards } from "./pair-guards.js";

/** The automaton of a pair of s-expressions. It is built as the engine asks, so code that no run reaches costs nothing. */
export class PairAutomaton {
  readonly automaton = new Automaton((node) => this.expand(node));
  readonly tests: PairGuards;
  readonly starts: Sides<number>;
  /** For each node, the statement that it stands for; for an end that accepts, the whole program. */
  readonly statements: number[] = [];

  constructor(readonly tree: SexpTree) {
    this.tests = new PairGuards(tree);
    const start = (root: number): number => this.pending(root, tree.end(root), this.end(root, Ending.return));
    this.starts = { left: start(tree.roots.left), right: start(tree.roots.right) };
  }

  /** The node that runs the statements from `first` up to `limit`, and then goes to `after`. */
  private pending(first: number, limit: number, after: number): number {
    const node = this.automaton.add();
    this.automaton.define(node, Kind.pending, limit, after, 0);
    this.statements.push(first);
    return node;
  }

  private end(statement: number, ending: number): number {
    const node = this.pending(statement, 0, 0);
    this.automaton.define(node, Kind.end, ending, 0, 0);
    return node;
  }

  /** Expands a run of actions at once: whatever reaches the first reaches them all. */
  private expand(first: number): void {
    const { tree, automaton, statements } = this;
    const limit = automaton.label[first];
    const after = automaton.next[first];
    for (let node = first; ; ) {
      let statement = statements[node];
      while (tree.form(statement) === Form.seq) statement++;
      statements[node] = statement;
      const end = tree.end(statement);
      const rest = end < limit ? this.pending(end, limit, after) : after;
      if (tree.form(statement) !== Form.name) {
        this.branch(node, statement, rest);
        return;
      }
      automaton.define(node, Kind.action, tree.cells[statement], rest, 0);
      if (rest === after) return;
      node = rest;
    }
  }

  private branch(node: number, statement: number, rest: number): void {
    const { tree, automaton } = this;
    const form = tree.form(statement);
    const end = tree.end(statement);
    const body = tree.end(statement + 1);
    let yes = rest;
    let no = rest;
    if (form === Form.while) yes = this.pending(body, end, node);
    else if (form === Form.test) no = this.end(statement, Ending.reject);
    else {
      yes = this.pending(body, tree.end(body), rest);
      no = this.pending(tree.end(body), end, rest);
    }
    automaton.define(node, Kind.branch, this.tests.guardOf(statement + 1), yes, no);
  }
}
