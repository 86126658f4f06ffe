import { InputError } from "../base/place.js";
import type { TextSource } from "../base/text.js";
import { type Expression, preorder, subexpressions } from "./syntax.js";

/** Throws an `InputError` for the first place in the text where one of the paper's three rules is broken. */
export function checkValidity(body: Expression, source: TextSource): void {
  const expressions = [...preorder(body, subexpressions)];
  const outsideLoops = new Set(preorder(body, (part) => (part.kind === "while" ? [] : subexpressions(part))));
  const labels = new Map<string, Expression>();
  for (const expression of expressions) {
    if (expression.kind === "label" && !labels.has(expression.label)) labels.set(expression.label, expression);
  }

  const fault = (expression: Expression): string | undefined => {
    if (expression.kind === "break") return outsideLoops.has(expression) ? '"break" outside a loop' : undefined;
    if (expression.kind !== "label" && expression.kind !== "goto") return undefined;
    const first = labels.get(expression.label);
    if (!first) return `the label "${expression.label}" is not defined`;
    if (expression.kind === "goto" || first === expression) return undefined;
    return `the label "${expression.label}" is defined twice, first on line ${source.locate(first).line}`;
  };

  for (const expression of expressions) {
    const message = fault(expression);
    if (message) throw new InputError(source.diagnose(expression, message));
  }
}
