// The typed, immutable tree of generated programs, and its constructors.
import {
  type Aggregate,
  common,
  DOUBLE,
  declarable,
  elementOf,
  INT,
  type Member,
  pointerTo,
  promoted,
  type Type,
} from "./types.js";

/** No variable hides another, so a name tells which is meant. */
export interface Variable {
  name: string;
  type: Type;
  storage: "automatic" | "static local" | "static" | "extern";
}

export const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="] as const;
export type Operator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | (typeof COMPARISONS)[number];

type Form =
  | { kind: "constant"; type: Type; value: bigint | number }
  | { kind: "variable"; variable: Variable }
  | { kind: "callback"; type: Type; name: string }
  | { kind: "deref"; operand: Expression }
  | { kind: "address"; operand: Expression }
  | { kind: "member"; operand: Expression; member: Member }
  | { kind: "index"; left: Expression; right: Expression }
  | { kind: "cast"; type: Type; operand: Expression }
  | { kind: "unary"; operator: "-" | "~" | "!"; operand: Expression }
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression }
  | { kind: "logical"; operator: "&&" | "||"; left: Expression; right: Expression }
  | { kind: "comma"; left: Expression; right: Expression }
  | { kind: "choice"; test: Expression; left: Expression; right: Expression }
  | { kind: "assign"; operator?: Operator; target: Expression; value: Expression }
  | { kind: "step"; operator: "+" | "-"; postfix: boolean; target: Expression }
  | { kind: "call"; type: Type; name: string; operands: Expression[] }
  /** A braced initialiser. */
  | { kind: "list"; type: Type; operands: Expression[] }
  /** A statement expression. `value` is its last statement, in the scope of `body`. */
  | { kind: "braces"; body: Block; value: Expression };

export type Expression = Form & { type: Type };

export interface Block {
  kind: "block";
  statements: Statement[];
}

export type Statement =
  | Block
  | { kind: "evaluate"; value: Expression }
  | { kind: "declare"; variable: Variable; value?: Expression; cleanup?: string }
  | { kind: "if"; test: Expression; yes: Block; no: Block }
  | { kind: "loop"; testFirst: boolean; test: Expression; step?: Expression; body: Block }
  /** `labels[i]` stands before `arms[i]`; undefined is `default`. */
  | { kind: "switch"; value: Expression; labels: (bigint | undefined)[]; arms: Block[] }
  | { kind: "return"; value?: Expression }
  | { kind: "break" }
  | { kind: "continue" }
  /** A `goto` names a label of a block that encloses it. */
  | { kind: "goto"; label: string }
  | { kind: "label"; label: string };

export type Node = Expression | Statement;
export type Of<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;

export interface Definition {
  name: string;
  exported: boolean;
  result: Type;
  parameters: Variable[];
  body: Block;
}

/** Callees stand before their callers, and the last function is the one under test. */
export type Program = readonly Definition[];

export const isComparison = (operator: string): boolean => (COMPARISONS as readonly string[]).includes(operator);
export const isExpression = (node: Node): node is Expression => "type" in node;
export const isPlace = (node: Node): boolean => ["variable", "deref", "member", "index"].includes(node.kind);

/** The type in which an operator works on its left operand. */
export function operandType(operator: Operator, left: Type, right: Type): Type {
  return operator === "<<" || operator === ">>" ? promoted(left) : common(left, right);
}

function typeOf(form: Form): Type {
  switch (form.kind) {
    case "variable":
      return form.variable.type;
    case "deref":
      return elementOf(form.operand.type);
    case "address":
      return pointerTo(form.operand.type);
    case "member":
      return form.member.type;
    case "index":
      return elementOf(form.left.type);
    case "unary":
      return form.operator === "!" ? INT : promoted(form.operand.type);
    case "binary":
      return isComparison(form.operator) ? INT : operandType(form.operator, form.left.type, form.right.type);
    case "logical":
      return INT;
    case "comma":
      return declarable(form.right.type);
    case "choice":
      return common(form.left.type, form.right.type);
    case "assign":
    case "step":
      return declarable(form.target.type);
    case "braces":
      return declarable(form.value.type);
    default:
      return form.type;
  }
}

export function typed(form: Form): Expression {
  return { ...form, type: typeOf(form) };
}

export function constant(value: bigint | number, type: Type = INT): Expression {
  return {
    kind: "constant",
    type,
    value: type.kind === "float" || type.kind === "pointer" ? Number(value) : BigInt(value),
  };
}

export const real = (value: number): Expression => constant(value, DOUBLE);
export const local = (name: string, type: Type): Variable => ({ name, type, storage: "automatic" });
export const use = (variable: Variable): Expression => typed({ kind: "variable", variable });
export const deref = (operand: Expression): Expression => typed({ kind: "deref", operand });
export const address = (operand: Expression): Expression => typed({ kind: "address", operand });
export const index = (left: Expression, right: Expression): Expression => typed({ kind: "index", left, right });
export const cast = (type: Type, operand: Expression): Expression => ({ kind: "cast", type, operand });
export const comma = (left: Expression, right: Expression): Expression => typed({ kind: "comma", left, right });
export const not = (operand: Expression): Expression => unary("!", operand);

/** `operand.name`, or `operand->name` for a pointer. */
export function member(operand: Expression, name: string): Expression {
  if (operand.type.kind === "pointer") return member(deref(operand), name);
  const [found] = (operand.type as Aggregate).members.filter((it) => it.name === name);
  return typed({ kind: "member", operand, member: found });
}

export function unary(operator: "-" | "~" | "!", operand: Expression): Expression {
  return typed({ kind: "unary", operator, operand });
}

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return typed({ kind: "binary", operator, left, right });
}

export function logical(left: Expression, operator: "&&" | "||", right: Expression): Expression {
  return typed({ kind: "logical", operator, left, right });
}

export function choice(test: Expression, left: Expression, right: Expression): Expression {
  return typed({ kind: "choice", test, left, right });
}

export function assign(target: Expression, value: Expression, operator?: Operator): Expression {
  return typed({ kind: "assign", operator, target, value });
}

export function step(target: Expression, operator: "+" | "-" = "+", postfix = true): Expression {
  return typed({ kind: "step", operator, postfix, target });
}

export function call(callee: { name: string; result: Type }, ...operands: Expression[]): Expression {
  return { kind: "call", type: callee.result, name: callee.name, operands };
}

/** The operand, cast if it is not of the type. */
export function converted(type: Type, operand: Expression): Expression {
  return operand.type === type ? operand : cast(type, operand);
}

export const block = (statements: Statement[]): Block => ({ kind: "block", statements });
export const evaluate = (value: Expression): Statement => ({ kind: "evaluate", value });
export const set = (target: Expression, value: Expression): Statement => evaluate(assign(target, value));
export const declare = (variable: Variable, value?: Expression): Statement => ({ kind: "declare", variable, value });
export const returning = (value?: Expression): Statement => ({ kind: "return", value });
export const jump = (label: string): Statement => ({ kind: "goto", label });
export const labelled = (label: string): Statement => ({ kind: "label", label });
export const BREAK: Statement = { kind: "break" };

export function when(test: Expression, yes: Statement[], no: Statement[] = []): Statement {
  return { kind: "if", test, yes: block(yes), no: block(no) };
}

export function loop(test: Expression, body: Statement[], step?: Expression): Statement {
  return { kind: "loop", testFirst: true, test, step, body: block(body) };
}

export function doWhile(body: Statement[], test: Expression): Statement {
  return { kind: "loop", testFirst: false, test, body: block(body) };
}
