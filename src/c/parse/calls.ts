import { detail } from "../../base/detail.js";
import type { Span } from "../../base/place.js";
import { pointerTo, UNKNOWN, unqualified } from "../basic-types.js";
import { builtInResult, inspectsOperands, isCapitals } from "../builtins.js";
import { compatible } from "../compatible.js";
import { constantValue } from "../constant.js";
import { precedence } from "../lex/lexicon.js";
import type { Expression, ExpressionOf } from "../syntax.js";
import { typeKey } from "../type-key.js";
import type { Type } from "../types.js";
import { elementType, memberType, resultType, valueType } from "../typing.js";
import { MACRO_HINT } from "./declaration.js";
import { typeName } from "./declarator.js";
import { assignment, expression } from "./expression.js";
import { outArgument } from "./forms.js";
import { startsTypeName } from "./guess.js";
import { memberName } from "./initializer.js";
import type { Parser } from "./parser.js";
import { hasRemark } from "./unfollowed.js";

/** Forms that look like calls but have their own syntax. Each starts after the opening bracket. */
const BUILT_INS = new Map<string, (p: Parser, start: number) => Expression>([
  ["__builtin_va_arg", vaArg],
  ["va_arg", vaArg],
  ["__builtin_offsetof", offsetOf],
  ["offsetof", offsetOf],
  ["__builtin_choose_expr", chooseExpression],
  ["__builtin_types_compatible_p", typesCompatible],
  ["__builtin_has_attribute", hasAttribute],
]);

/** Harmless attributes are passed over, and this could tell. */
function hasAttribute(p: Parser): never {
  throw p.error("__builtin_has_attribute is not supported");
}

// call = callee "(" arguments ")"
export function call(p: Parser, start: number, callee: Expression): Expression {
  const undeclared = callee.kind === "name" && !callee.declaration ? callee.name : undefined;
  const builtIn = undeclared === undefined ? undefined : BUILT_INS.get(undeclared);
  p.advance();
  p.descend();
  const result = builtIn ? builtIn(p, start) : argumentList(p, start, callee, undeclared);
  p.depth--;
  return result;
}

// arguments = [ argument { "," argument } ]
function argumentList(p: Parser, start: number, callee: Expression, undeclared: string | undefined): Expression {
  const operands: Expression[] = [];
  // Only a macro takes what is no expression. Once one is seen, these spell each argument that is not an operand.
  let texts: string[] | undefined;
  const open = p.index - 1;
  const macro = undeclared !== undefined && mayBeMacro(p, undeclared);
  if (macro) p.measuring++;
  if (p.kind !== ")" || hasRemark(p)) {
    do {
      if (p.at(")") && undeclared === undefined && p.has("trailing commas")) break;
      const text = undeclared === undefined ? undefined : macroArgument(p);
      if (text !== undefined) texts ??= operands.map(() => "_");
      else operands.push(outArgument(p) ?? assignment(p));
      texts?.push(text ?? "_");
    } while (p.accept(","));
  }
  if (p.kind !== ")" && undeclared !== undefined) {
    throw p.error(`${p.expected("')'").message} in the arguments of '${undeclared}'; ${MACRO_HINT}`);
  }
  p.expect(")");
  if (macro) p.measuring--;
  if (p.body.lineUses.size > 0 && !computes(callee)) for (const operand of operands) passLine(p, operand);
  const written = macro || texts ? asWritten(p, open, operands) : undefined;
  if (texts)
    return special(p, start, UNKNOWN, `_(${texts.join(", ")})${detail(written ?? "")}`, [callee, ...operands], true);
  // In an array length, a name in capitals is most likely a macro for a constant. lower/ still evaluates it.
  if (undeclared === undefined || !(p.atFileScope || macro || isCapitals(undeclared))) p.effects++;
  const type = undeclared === undefined ? resultType(callee.type) : undeclaredResult(p, undeclared, operands);
  const made: ExpressionOf<"call"> = {
    kind: "call",
    start,
    end: p.index,
    type,
    callee,
    arguments: operands,
    noreturn: false,
    macro: written,
  };
  const named = callee.kind === "name" && (callee.declaration?.kind ?? "global") === "global";
  if (named && !p.body.calls.has(callee.name)) p.body.calls.set(callee.name, made);
  return made;
}

function mayBeMacro(p: Parser, name: string): boolean {
  return (p.partial && !p.dialect.decompiler && isCapitals(name)) || (name[0] === "_" && inspectsOperands(name));
}

/** A missing header may have its own `pval`, unless the file is blinded. */
function undeclaredResult(p: Parser, name: string, operands: readonly Expression[]): Type {
  if (name !== "pbool" && name !== "pval")
    return builtInResult(name, operands, p.abi, p.tokens.standIns.has("stdatomic.h"));
  return !p.incomplete || p.dialect.decompiler || p.namesPact ? p.abi.int : UNKNOWN;
}

/** The operators that no bracket shields from a macro's own, and the types that folding a constant would lose. */
function asWritten(p: Parser, open: number, operands: readonly Expression[]): string {
  const operators: string[] = [];
  for (let at = open + 1; at < p.index - 1; at = p.after(at)) {
    const kind = p.kindAt(at);
    if (precedence(kind) > 0 || /^(?:[?!~]|.*=)$/.test(kind)) operators.push(kind);
  }
  return [...operators, ...operands.flatMap(narrowType)].join(" ");
}

/** Terms hold constants as they are once promoted. */
export function narrowType({ kind, type }: Expression, position: number): string[] {
  const hidden = type.kind === "integer" && (type.int.bits < type.int.intBits || type.name.endsWith("long long"));
  return hidden && !["name", "member", "index"].includes(kind) ? [`${position + 1}: ${type.name}`] : [];
}

/** Whether a callee's result may be taken to depend on its arguments alone. */
function computes(callee: Expression): boolean {
  if (callee.kind !== "name") return false;
  return (
    (callee.declaration?.kind === "global" && callee.declaration.pure) ||
    /^(?:__builtin_|pval$|pbool$)/.test(callee.name)
  );
}

function passLine(p: Parser, argument: Expression): void {
  if (argument.kind === "cast") passLine(p, argument.operand);
  // A macro for a trace may take its arguments in a second pair of brackets.
  else if (argument.kind === "comma") for (const operand of argument.operands) passLine(p, operand);
  else if (argument.kind === "literal" && p.body.lineUses.has(argument)) p.body.lineUses.set(argument, true);
}

/** Reads a type, a lone operator, or nothing at all, if that is the whole argument. */
function macroArgument(p: Parser): string | undefined {
  if (p.kind === "," || p.kind === ")") return hasRemark(p) ? undefined : "";
  const next = p.kindAt(p.index + 1);
  if ((next === "," || next === ")") && precedence(p.kind) > 0) return p.spelling(p.advance());
  // A lone undeclared name stays a name: it is the same argument whether or not it is a type.
  const lone = p.kind === "identifier" && (next === "," || next === ")") && !p.binding(p.index);
  return !lone && startsTypeName(p, p.index) ? `type ${typeKey(typeName(p))}` : undefined;
}

function special(
  p: Parser,
  start: number,
  type: Type,
  text: string,
  operands: Expression[],
  effects: boolean,
): Expression {
  return { kind: "special", start, end: p.index, type, text, operands, effects };
}

// va-arg = "va_arg" "(" assignment "," type-name ")"
function vaArg(p: Parser, start: number): Expression {
  const list = assignment(p);
  p.expect(",");
  const type = valueType(typeName(p));
  p.expect(")");
  p.effects++;
  return special(p, start, type, `va_arg(_, ${typeKey(type)})`, [list], true);
}

// offset-of = "offsetof" "(" type-name "," name { ( "." | "->" ) name | "[" expression "]" } ")"
function offsetOf(p: Parser, start: number): Expression {
  const type = typeName(p);
  let text = `offsetof(${typeKey(type)}, `;
  const span = (): Span => ({ start, end: p.index });
  const zero: Expression = { kind: "integer", ...span(), type: p.abi.int, value: 0n };
  const select = (base: Expression, arrow: boolean): Expression => {
    const name = memberName(p);
    text += name;
    return { kind: "member", ...span(), type: memberType(base.type, arrow, name), base, arrow, name };
  };
  const indices: Expression[] = [];
  p.expect(",");
  let member = select({ kind: "cast", ...span(), type: pointerTo(type, p.abi), operand: zero }, true);
  while (!p.accept(")")) {
    if (p.kind === "." || p.kind === "->") {
      const arrow = p.at("->");
      text += p.spelling(p.advance());
      member = select(member, arrow);
    } else {
      p.expect("[");
      const index = expression(p);
      indices.push(index);
      p.expect("]");
      member = { kind: "index", ...span(), type: elementType(member.type, index.type), base: member, index };
      text += "[_]";
    }
  }
  return { kind: "special", ...span(), type: p.abi.size, text: `${text})`, operands: indices, effects: false, member };
}

// choose-expression = "__builtin_choose_expr" "(" assignment "," assignment "," assignment ")"
function chooseExpression(p: Parser, start: number): Expression {
  const operands = [assignment(p)];
  while (operands.length < 3) {
    p.expect(",");
    operands.push(assignment(p));
  }
  p.expect(")");
  const value = constantValue(operands[0]);
  if (value !== undefined) return operands[value === 0n ? 2 : 1];
  return special(p, start, UNKNOWN, "__builtin_choose_expr(_, _, _)", operands, true);
}

// types-compatible = "__builtin_types_compatible_p" "(" type-name "," type-name ")"
function typesCompatible(p: Parser, start: number): Expression {
  const a = unqualified(typeName(p));
  p.expect(",");
  const b = unqualified(typeName(p));
  p.expect(")");
  const answer = compatible(a, b);
  if (answer !== undefined) return { kind: "integer", start, end: p.index, type: p.abi.int, value: BigInt(answer) };
  return special(p, start, p.abi.int, `__builtin_types_compatible_p(${typeKey(a)}, ${typeKey(b)})`, [], false);
}

// generic-selection = "_Generic" "(" ( assignment | type-name ) { "," ( type-name | "default" ) ":" assignment } ")"
export function genericSelection(p: Parser): Expression {
  const start = p.advance();
  p.expect("(");
  p.measuring++;
  const operands = startsTypeName(p, p.index) ? [] : [assignment(p)];
  p.measuring--;
  const type = operands.length > 0 ? valueType(operands[0].type) : typeName(p);
  const associations: { type: Type | undefined; value: Expression }[] = [];
  while (p.accept(",")) {
    const associated = p.accept("default") ? undefined : typeName(p);
    p.expect(":");
    associations.push({ type: associated, value: assignment(p) });
  }
  p.expect(")");
  const answers = associations.map((association) => (association.type ? compatible(type, association.type) : false));
  const fallback = answers.includes(undefined) ? undefined : associations.find((association) => !association.type);
  const chosen = associations[answers.indexOf(true)] ?? fallback;
  if (chosen) return chosen.value;
  const keys = associations.map((association) => `${association.type ? typeKey(association.type) : "default"}: _`);
  const text = `_Generic(${typeKey(type)}, ${keys.join(", ")})`;
  return special(p, start, UNKNOWN, text, [...operands, ...associations.map(({ value }) => value)], true);
}
