import type { Source, Span } from "../base/place.js";
import type { Sides } from "../base/result.js";
import { TextSource } from "../base/text.js";
import { Form, type SexpTree } from "./sexp-tree.js";
import type { Expression, Program, Test } from "./syntax.js";

/** A pair's two programs as expressions of the paper's language. */
export function programsOf(tree: SexpTree, name: string): Sides<Program> {
  const source: Source = new TextSource(tree.path, new TextDecoder().decode(tree.bytes));
  const { left, right } = tree.roots;
  const tests = new Map<number, Test>();
  const expressions = new Map<number, Expression>();
  const ends: number[] = [];
  const leafSpan = (node: number): Span => ({ start: tree.offsets[node], end: ends[node] });
  // Whether a name is a test or an action shows only in its parent.
  const test = (node: number): Test =>
    tests.get(node) ?? { kind: "primitive", name: tree.name(node), ...leafSpan(node) };
  const expression = (node: number): Expression =>
    expressions.get(node) ?? { kind: "action", name: tree.name(node), ...leafSpan(node) };

  for (let node = tree.end(right) - 1; node >= 0; node--) {
    const parts: number[] = [];
    for (let part = node + 1; part < tree.end(node); part = tree.end(part)) parts.push(part);
    const start = tree.offsets[node];
    const last = parts.at(-1);
    const end = last === undefined ? start + tree.name(node).length : tree.pastBracket(ends[last]);
    ends[node] = end;
    const form = tree.form(node);
    if (form === Form.seq) expressions.set(node, { kind: "sequence", body: parts.map(expression), start, end });
    else if (form === Form.test) expressions.set(node, { kind: "assert", test: test(parts[0]), start, end });
    else if (form === Form.if) {
      const [yes, no] = parts.slice(1).map(expression);
      expressions.set(node, { kind: "if", test: test(parts[0]), yes, no, start, end });
    } else if (form === Form.while) {
      expressions.set(node, { kind: "while", test: test(parts[0]), body: expression(parts[1]), start, end });
    } else if (form === Form.not) tests.set(node, { kind: "not", operand: test(parts[0]), start, end });
    else if (form === Form.and || form === Form.or) {
      tests.set(node, { kind: form === Form.and ? "and" : "or", operands: parts.map(test), start, end });
    } else if (form !== Form.name) tests.set(node, { kind: form === Form.true ? "true" : "false", start, end });
  }
  return { left: { name, body: expression(left), source }, right: { name, body: expression(right), source } };
}
