import type { Source, Span } from "../base/place.js";

/** The paper's `BExp`. `and` and `or` take any number of operands. */
export type Test = Span &
  (
    | { readonly kind: "false" | "true" }
    | { readonly kind: "primitive"; readonly name: string }
    | { readonly kind: "equals"; readonly indicator: string; readonly value: bigint }
    | { readonly kind: "not"; readonly operand: Test }
    | { readonly kind: "and" | "or"; readonly operands: readonly Test[] }
  );

/** The paper's `Exp`. A `sequence` has any length; the empty one is `skip`, and stands for a missing `else`. */
export type Expression = Span &
  (
    | { readonly kind: "assert"; readonly test: Test }
    | { readonly kind: "action"; readonly name: string }
    | { readonly kind: "assign"; readonly indicator: string; readonly value: bigint }
    | { readonly kind: "sequence"; readonly body: readonly Expression[] }
    | { readonly kind: "if"; readonly test: Test; readonly yes: Expression; readonly no: Expression }
    | { readonly kind: "while"; readonly test: Test; readonly body: Expression }
    | { readonly kind: "break" | "return" }
    | { readonly kind: "goto" | "label"; readonly label: string }
  );

/** An expression that keeps the three validity rules, with the text that its spans point into. */
export interface Program {
  readonly name: string;
  readonly body: Expression;
  readonly source: Source;
}

export function subexpressions(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "sequence":
      return expression.body;
    case "if":
      return [expression.yes, expression.no];
    case "while":
      return [expression.body];
    default:
      return [];
  }
}

export function subtests(test: Test): readonly Test[] {
  if (test.kind === "not") return [test.operand];
  return test.kind === "and" || test.kind === "or" ? test.operands : [];
}

/** Every node of a tree in the order of the text, parents first. Depth costs no stack. */
export function* preorder<Node>(root: Node, children: (node: Node) => readonly Node[]): Generator<Node> {
  const pending = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    yield node;
    const below = children(node);
    for (let i = below.length - 1; i >= 0; i--) pending.push(below[i]);
  }
}

/** Induction on a tree: `combine` gets each node with the results for its children. Depth costs no stack. */
export function fold<Node, Value>(
  root: Node,
  children: (node: Node) => readonly Node[],
  combine: (node: Node, results: Value[]) => Value,
): Value {
  const results: Value[] = [];
  for (const node of [...preorder(root, children)].reverse()) {
    const own = results.splice(results.length - children(node).length).reverse();
    results.push(combine(node, own));
  }
  return results[0];
}
