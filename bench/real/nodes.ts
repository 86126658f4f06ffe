import type { Expression, Statement } from "../../src/c/syntax.js";
import { operandsOf, partsOf } from "../../src/lower/tree.js";

export type Node = { statement: Statement } | { expression: Expression };

export function childrenOf(node: Node): Node[] {
  if ("expression" in node) {
    const { expression } = node;
    if (expression.kind === "statements") return [{ statement: expression.body }];
    return operandsOf(expression).map((operand) => ({ expression: operand }));
  }
  const { expressions, statements } = partsOf(node.statement);
  return [...expressions.map((expression) => ({ expression })), ...statements.map((statement) => ({ statement }))];
}

/** A node and all below it, each after its children. */
export function nodesOf(root: Node, into: Node[] = []): Node[] {
  for (const child of childrenOf(root)) nodesOf(child, into);
  into.push(root);
  return into;
}

export function statementsOf(statement: Statement): Statement[] {
  return nodesOf({ statement }).flatMap((node) => ("statement" in node ? node.statement : []));
}
