import { UNKNOWN, unknownType } from "../basic-types.js";
import { constantValue } from "../constant.js";
import type { Expression, ExpressionOf } from "../syntax.js";
import { typeKey } from "../type-key.js";
import type { Type } from "../types.js";
import { typeName } from "./declarator.js";
import { assignment } from "./expression.js";
import type { Parser } from "./parser.js";

// The operands and types that only decompilers print. Each function gives undefined where its form does not start.

/** An operand, with a text that changes what it means. */
export function tagged(text: string, operand: Expression, end = operand.end): Expression {
  return { kind: "special", start: operand.start, end, type: UNKNOWN, text, operands: [operand], effects: false };
}

// numbered-name = name "{" number "}"
export function numberedName(p: Parser, name: Expression): Expression | undefined {
  if (p.kind !== "{" || p.closer(p.index) !== p.index + 2 || !p.has("numbered names")) return undefined;
  p.seek(p.index + 3);
  return tagged(`{${p.spelling(p.index - 2)}}`, name, p.index);
}

/** Binary Ninja may write a sign before a compound assignment, as in `x u>>= 1`. */
export function isSignedAssignment(p: Parser, index: number): boolean {
  if (p.kindAt(index) !== "identifier" || !p.has("signed assignments")) return false;
  return /^[us]$/.test(p.spelling(index)) && /^(?:>>|[/%])=$/.test(p.kindAt(index + 1));
}

// registers = "<" { name | ":" } ">"
export function skipRegisters(p: Parser): void {
  if (p.kind !== "<" || !p.has("registers")) return;
  p.advance();
  while (p.accept("identifier") || p.accept(":") || p.accept("number") || p.accept(","));
  p.expect(">");
}

/** The index after what a decompiler could not tell, `?` or `<anonymous>`, or `index` if none starts there. */
export function afterUntold(p: Parser, index: number): number {
  const kind = p.kindAt(index);
  if (kind === "?" && p.has("unknown type")) return index + (p.kindAt(index + 1) === "number" ? 2 : 1);
  if (kind !== "<" || !p.has("sized operators")) return index;
  let at = index + 1;
  while (p.kindAt(at) === "identifier" || p.kindAt(at) === "-") at++;
  return at > index + 1 && p.kindAt(at) === ">" ? at + 1 : index;
}

/** Reko's `<invalid>` is a value. */
export function startsUntoldType(p: Parser, index: number): boolean {
  return afterUntold(p, index) > index && p.spelling(index + 1) !== "invalid";
}

export function untoldType(p: Parser): Type {
  const { index: start } = p;
  p.seek(afterUntold(p, start));
  // In a key, a `?` is a type with no name.
  return unknownType(p.spell(start, p.index).replace("?", "untold"));
}

// untold-value = "<" name ">"
export function untoldValue(p: Parser): Expression | undefined {
  const { index: start } = p;
  const end = p.kind === "<" ? afterUntold(p, start) : start;
  if (end === start) return undefined;
  p.seek(end);
  return { kind: "literal", start, end, type: UNKNOWN, text: p.spell(start, end) };
}

// out-argument = "out" assignment
export function outArgument(p: Parser): Expression | undefined {
  if (!p.has("references") || p.spelling(p.index) !== "out" || p.binding(p.index)) return undefined;
  const start = p.advance();
  const operand = assignment(p);
  return { kind: "unary", start, end: p.index, type: UNKNOWN, operator: "&", operand };
}

// sized-access = name "[" expression ":" type-name "]"
export function sizedAccess(p: Parser, base: Expression, address: Expression, close: number): Expression | undefined {
  if (p.kind !== ":" || !p.has("sized operators")) return undefined;
  for (let at = p.index + 1; at < close; at = p.after(at))
    if (p.kindAt(at) === ":") throw p.error("Reko's segmented addresses are not supported");
  p.advance();
  const type = typeName(p);
  p.expect("]");
  return { kind: "index", start: base.start, end: p.index, type, base, index: tagged(`_:${typeKey(type)}`, address) };
}

/** Passes the sign or width that Reko writes against an operator, as in `a >>u 2` and `a *s64 b`. */
export function operatorSuffix(p: Parser): string | undefined {
  if (!p.has("sized operators")) return undefined;
  const { index, tokens } = p;
  const suffix = p.spelling(index);
  const spaced = tokens.touchesLast(index) && !tokens.touchesLast(index - 1) && !tokens.touchesLast(index + 1);
  if (!spaced || !/^(?:[us]\d*|\d+)$/.test(suffix) || p.binding(index)) return undefined;
  p.advance();
  return suffix;
}

/** The operator, on operands that are read as the suffix says. They are integers, so no comparison is unordered. */
export function suffixed(p: Parser, plain: ExpressionOf<"binary">, suffix: string): Expression {
  const relation = /^[<>=!]=?$/.test(plain.operator);
  const [left, right] = [plain.left, plain.right].map((operand): Expression => {
    const read = tagged(`${suffix} ${typeKey(operand.type)}`, operand);
    return relation ? { ...read, type: p.abi.ranks[5][0] } : read;
  });
  return { ...plain, type: relation ? plain.type : UNKNOWN, left, right };
}

/** In C the two are never equal, where Ghidra means that their low bits are. So the outcome is left open. */
export function narrowNegative(p: Parser, plain: ExpressionOf<"binary">): Expression {
  const { operator, left, right } = plain;
  if (right.kind !== "unary" || (operator !== "==" && operator !== "!=") || !p.has("narrow negatives")) return plain;
  const narrow = left.type.kind === "integer" && !left.type.int.signed && left.type.int.bits < p.abi.int.int.bits;
  return narrow && (constantValue(right) ?? 0n) < 0n ? { ...plain, left: tagged("signed", left) } : plain;
}

/** m2c's `(bitwise f32)` and `(second half of f64)`: the index of the closing bracket, or 0. */
export function wordedCast(p: Parser, open: number): number {
  const worded = p.has("worded casts") && /^(?:bitwise|unaligned|first|second)$/.test(p.spelling(open + 1));
  return worded && !p.binding(open + 1) && p.kindAt(open + 2) !== ")" ? p.closer(open) : 0;
}
