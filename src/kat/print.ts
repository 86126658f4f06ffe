import { type Expression, fold, subtests, type Test } from "./syntax.js";

/** Deeper blocks are not indented further, so that the text grows linearly. */
const MAX_INDENT = 40;

/** Text, or an expression still to print at a depth of blocks. */
type Piece = string | { expression: Expression; depth: number };

/** The text of a program. It parses back to the same tree. */
export function printProgram(body: Expression): string {
  const text: string[] = [];
  const pending = lines(body, 0).reverse();
  for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
    if (typeof piece === "string") text.push(piece);
    else for (const part of statement(piece.expression, piece.depth).reverse()) pending.push(part);
  }
  return `${text.join("").trimStart()}\n`;
}

function newline(depth: number): string {
  return `\n${"  ".repeat(Math.min(depth, MAX_INDENT))}`;
}

function lines(body: Expression, depth: number): Piece[] {
  const statements = body.kind === "sequence" && body.body.length > 0 ? body.body : [body];
  return statements.flatMap((expression, index) => [(index > 0 ? ";" : "") + newline(depth), { expression, depth }]);
}

function block(body: Expression, depth: number): Piece[] {
  return ["{", ...lines(body, depth + 1), `${newline(depth)}}`];
}

/** Braces keep an inner `if` from taking an outer `else`. */
function nested(expression: Expression, depth: number): Piece[] {
  return expression.kind === "if" || expression.kind === "while" ? block(expression, depth) : [{ expression, depth }];
}

function statement(expression: Expression, depth: number): Piece[] {
  switch (expression.kind) {
    case "assert":
      return [`assert ${printTest(expression.test)}`];
    case "action":
      return [expression.name];
    case "assign":
      return [`${expression.indicator} := ${expression.value}`];
    case "sequence":
      return expression.body.length === 0 ? ["skip"] : block(expression, depth);
    case "if": {
      const { test, yes, no } = expression;
      const head = [`if ${printTest(test)} then `, ...nested(yes, depth)];
      if (no.kind === "sequence" && no.body.length === 0) return head;
      if (no.kind === "if") return [...head, `${newline(depth)}else `, { expression: no, depth }];
      return [...head, " else ", ...nested(no, depth)];
    }
    case "while":
      return [`while ${printTest(expression.test)} do `, ...nested(expression.body, depth)];
    case "break":
    case "return":
      return [expression.kind];
    default:
      return [`${expression.kind} ${expression.label}`];
  }
}

function printTest(root: Test): string {
  return fold<Test, string>(root, subtests, (test, operands) => {
    const operand = (inner: Test, index: number): string => {
      const loose = inner.kind === "or" || (inner.kind === "and" && test.kind !== "or");
      return loose ? `(${operands[index]})` : operands[index];
    };
    switch (test.kind) {
      case "primitive":
        return test.name;
      case "equals":
        return `${test.indicator} = ${test.value}`;
      case "not":
        if (test.operand.kind === "equals") return `${test.operand.indicator} != ${test.operand.value}`;
        return `not ${operand(test.operand, 0)}`;
      case "and":
      case "or":
        // Unlike `join`, concatenation does not copy the operands.
        return test.operands.map(operand).reduce((left, right) => `${left} ${test.kind} ${right}`);
      default:
        return test.kind;
    }
  });
}
