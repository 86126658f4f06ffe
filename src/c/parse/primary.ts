import { detail } from "../../base/detail.js";
import { pointerTo, qualify, UNKNOWN, VOID } from "../basic-types.js";
import { isCapitals } from "../builtins.js";
import { SYMBOL_MARK } from "../lex/lexicon.js";
import { type Constant, characterConstant, numberConstant, stringConstant } from "../lex/literal.js";
import type { Expression, ExpressionOf, Variable } from "../syntax.js";
import type { Type } from "../types.js";
import { valueType } from "../typing.js";
import { operandText } from "./attributes.js";
import { genericSelection } from "./calls.js";
import { expression } from "./expression.js";
import { untoldValue } from "./forms.js";
import { isUndeclared } from "./guess.js";
import type { Parser, Writable } from "./parser.js";
import { block } from "./statement.js";
import { remark } from "./unfollowed.js";

// primary = name | constant | strings | "(" expression ")" | "(" block ")" | generic-selection
export function primary(p: Parser): Expression {
  const start = p.index;
  switch (p.kind) {
    case "identifier":
      return startsStrings(p) ? strings(p) : name(p);
    case "number":
    case "character":
      return constant(p);
    case "string":
      return strings(p);
    case "symbol":
      if (p.binding(p.index)) return name(p);
      return startsStrings(p) ? strings(p) : symbol(p);
    case "(": {
      p.advance();
      if (p.at("{")) return statementExpression(p, start);
      const inner = expression(p);
      p.expect(")");
      return inner;
    }
    case "_Generic":
      return genericSelection(p);
    default:
      return remark(p) ?? untoldValue(p) ?? dottedName(p);
  }
}

function name(p: Parser): Expression {
  const declaration = p.binding(p.index);
  if (declaration?.kind === "typedef") throw p.expected("an expression");
  const start = p.advance();
  const name = p.spelling(start);
  if (!declaration) {
    if (!p.atFileScope && p.kind !== "(" && !isCapitals(name)) p.reads++;
    return undeclared(p, name, start);
  }
  if (declaration.kind !== "enumerator" && (declaration.kind !== "global" || !p.atFileScope)) p.reads++;
  if (p.measuring > 0 && declaration.kind === "variable") (declaration as Writable<Variable>).measured = true;
  if (p.body.suspects.size > 0) p.body.suspects.delete(declaration);
  return { kind: "name", start, end: p.index, type: declaration.type, name, declaration };
}

/** `true` and `false` have the type that <stdbool.h> gives them, so that including it changes nothing. */
function undeclared(p: Parser, name: string, start: number): Expression {
  const { index: end, abi } = p;
  if (name === "true" || name === "false") {
    return { kind: "integer", start, end, type: abi.int, value: name === "true" ? 1n : 0n };
  }
  if (name === "nullptr") return { kind: "literal", start, end, type: pointerTo(VOID, abi), text: name };
  if (name === "NULL")
    return { kind: "cast", start, end, type: pointerTo(VOID, abi), operand: undeclared(p, "false", start) };
  // A header that was not found may declare it as a register.
  const register = p.incomplete && p.kind !== "(" && p.dialect.registers?.test(name);
  return {
    kind: "name",
    start,
    end,
    type: register ? qualify(UNKNOWN, { volatile: true }) : UNKNOWN,
    name,
    declaration: undefined,
  };
}

/** angr's `.LC4`, and `::close` for a global that a member hides. */
function dottedName(p: Parser): Expression {
  const start = p.index;
  if (p.kind === "..." && p.dialect.decompiler) throw p.error("the decompiler left an expression out");
  if ((p.kind !== "." && p.kind !== "::") || p.kindAt(start + 1) !== "identifier") throw p.expected("an expression");
  p.seek(start + 2);
  return undeclared(p, p.spelling(start) + p.spelling(start + 1), start);
}

function constant(p: Parser): Expression {
  const start = p.index;
  const found = p.constants.get(p.token(start)) ?? newConstant(p);
  const end = p.advance() + 1;
  if (found.value !== undefined) return { kind: "integer", start, end, type: found.type, value: found.value };
  return { kind: "literal", start, end, type: found.type, text: found.text };
}

function newConstant(p: Parser): Constant {
  const written = p.spelling(p.index);
  // Binary Ninja writes a whole `float` as `2f`.
  const spelling = p.dialect.decompiler ? written.replace(/^(\d+)f$/, "$1.f") : written;
  const found = p.kind === "number" ? numberConstant(spelling, p.abi) : characterConstant(spelling, p.abi);
  if (!found) throw p.error(`${spelling.slice(0, 40)} is no constant`);
  p.constants.set(p.token(p.index), found);
  return found;
}

function symbolName(p: Parser, index: number): string {
  return p
    .spelling(index)
    .replace("cfgkat_", "")
    .replace(/__(?:PRETTY_)?FUNCTION__/, "__func__");
}

function symbol(p: Parser): Expression {
  const start = p.advance();
  const text = symbolName(p, start);
  if (text === "__LINE__") return lineSymbol(p, start);
  return symbolicString(start, p.index, text, text === "__func__" ? qualify(p.abi.char, { const: true }) : p.abi.char);
}

/** In a function, lines are numbered by their order, so that it may move. Elsewhere they go by their own numbers. */
function lineSymbol(p: Parser, start: number): Expression {
  const { file, line } = p.tokens.locate({ start, end: start });
  const { lines, lineUses, span } = p.body;
  const place = `${file}:${line}`;
  if (!lines.has(place)) lines.set(place, lines.size + 1);
  const text = `__LINE__${detail(span.end > 0 ? `#${lines.get(place)}` : String(line))}`;
  const symbol: ExpressionOf<"literal"> = { kind: "literal", start, end: p.index, type: p.abi.int, text };
  lineUses.set(symbol, false);
  return symbol;
}

function symbolicString(start: number, end: number, text: string, element: Type): Expression {
  const length: Expression = { kind: "literal", start, end, type: UNKNOWN, text: `countof(${text})` };
  return { kind: "literal", start, end, type: { kind: "array", element, length, abi: element.abi }, text };
}

/** The index after a piece of a string that starts at `index`, or `index` if none does. */
function afterPiece(p: Parser, index: number): number {
  const kind = p.kindAt(index);
  if (kind === "string" || kind === "symbol") return index + 1;
  if (!isUndeclared(p, index)) return index;
  return p.kindAt(index + 1) === "(" ? p.after(index + 1) : index + 1;
}

/** Whether the name at the cursor is a macro for a string, because another piece follows it. */
function startsStrings(p: Parser): boolean {
  let at = p.index;
  const follower = p.kindAt(at + 1) === "(" ? p.kindAt(p.after(at + 1)) : p.kindAt(at + 1);
  if (follower !== "string" && follower !== "identifier" && follower !== "symbol") return false;
  for (let next = afterPiece(p, at); next > at; next = afterPiece(p, at)) {
    if (p.kindAt(at) === "string") return true;
    at = next;
  }
  return false;
}

// strings = { string | symbol | macro [ "(" tokens ")" ] }
function strings(p: Parser): Expression {
  const start = p.index;
  const pieces: string[] = [];
  let type: Type = UNKNOWN;
  while (afterPiece(p, p.index) > p.index) {
    const from = p.index;
    const spellings: string[] = [];
    while (p.kind === "string") spellings.push(p.spelling(p.advance()));
    if (spellings.length > 0) {
      const joined = stringConstant(spellings, p.abi);
      if (!joined) throw p.error("this string has a bad escape or prefix", from);
      pieces.push(joined.text);
      type = joined.type;
    } else {
      p.seek(afterPiece(p, from));
      // A string is constant, so a macro can only spell its arguments, and evaluates none.
      pieces.push(p.kindAt(from) === "symbol" ? symbolName(p, from) : p.spell(from, p.index));
    }
  }
  if (pieces.length === 1 && !pieces[0].includes(SYMBOL_MARK))
    return { kind: "string", start, end: p.index, type, text: pieces[0] };
  return symbolicString(start, p.index, pieces.join(" "), type.kind === "array" ? type.element : p.abi.char);
}

function statementExpression(p: Parser, start: number): Expression {
  p.body.hasStatementExpression = true;
  const open = p.index;
  const body = block(p);
  // Where it is part of a type, only its tokens are compared.
  const meanings = p.measuring > 0 ? operandText(p, open).slice(p.spell(open, p.index).length) : "";
  const end = p.expect(")") + 1;
  const last = body.body.at(-1);
  const type = last?.kind === "expression" ? valueType(last.expression.type) : VOID;
  return { kind: "statements", start, end, type, body, text: () => p.spell(start + 1, end - 1) + meanings };
}
