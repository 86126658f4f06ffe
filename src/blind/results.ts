import type { Span } from "../base/place.js";
import { termOf } from "../graph/flow.js";
import { indicatorsIn } from "../graph/liveness.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { OUTCOME } from "../lower/names.js";
import type { Facts } from "./facts.js";
import { combinations, listed, type State, withValue } from "./values.js";

const RESULTS: readonly string[] = Object.values(OUTCOME);

/**
 * Lowering has one symbol for the result of whatever action came last. Here each action gets its own, so that
 * `if (open())` and `if (read() < 0)` are two Boolean tests. Actions that one test can follow keep a common symbol.
 */
export class Results {
  /** A union-find over actions. */
  private readonly parents = new Map<Term, Term>();

  constructor(
    versions: readonly Facts[],
    private readonly terms: Terms,
  ) {
    for (const facts of versions) {
      for (const node of facts.lowered.graph.nodes) {
        if (node.kind === "end" || node.kind === "action") continue;
        const [first, ...others] = this.sources(facts, node.span, termOf(node));
        for (const other of others)
          if (this.find(other) !== this.find(first)) this.parents.set(this.find(other), first);
      }
    }
  }

  /** The test or the value at a part, over the new symbols. `sources` is told the action behind each, by name. */
  renamed(facts: Facts, span: Span, term: Term, sources: Map<string, Term>): Term {
    const [action] = this.sources(facts, span, term);
    if (!action) return term;
    const { terms } = this;
    const { id } = this.find(action);
    const rename = (part: Term): Term => {
      if (!isResult(part)) return holdsResult(part) ? terms.rebuild(part, part.args.map(rename)) : part;
      const name = `${part.name} of ${id}`;
      sources.set(name, action);
      return terms.symbol(name, part.type, part.label);
    };
    return rename(term);
  }

  private sources(facts: Facts, span: Span, term: Term): Term[] {
    if (!holdsResult(term)) return [];
    const { indicators } = facts.lowered.graph;
    const instances = (action: Term, state: State | undefined): Term[] => {
      const [index] = indicatorsIn(action);
      if (index === undefined || !state || combinations(action, state) === 0n) return [action];
      const values = listed(state.get(index)?.values ?? []);
      return values.flatMap((value) => instances(withValue(this.terms, action, indicators[index], value), state));
    };
    return facts.actionsBefore(span, term).flatMap(({ action, state }) => instances(action, state));
  }

  private find(action: Term): Term {
    let root = action;
    for (let parent = this.parents.get(root); parent; parent = this.parents.get(root)) root = parent;
    if (root !== action) this.parents.set(action, root);
    return root;
  }
}

function isResult({ op, name }: Term): boolean {
  return op === "symbol" && RESULTS.includes(name);
}

function holdsResult(term: Term): boolean {
  return isResult(term) || term.args.some(holdsResult);
}
