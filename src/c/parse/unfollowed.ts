import type { Span } from "../../base/place.js";
import { UNKNOWN } from "../basic-types.js";
import type { Note } from "../lex/tokens.js";
import type { Expression, ExpressionOf, Statement } from "../syntax.js";
import type { Parser } from "./parser.js";

// Jumps and instructions that a dialect writes as comments or as assembly. Each is read as a call.

/** A call of a function that no C can name, or of `jump`, which does not come back. */
export function pseudoCall(name: string, { start, end }: Span, operands: Expression[] = []): ExpressionOf<"call"> {
  const callee: Expression = { kind: "name", start, end, type: UNKNOWN, name, declaration: undefined };
  return { kind: "call", start, end, type: UNKNOWN, callee, arguments: operands, noreturn: false, macro: undefined };
}

export function asStatement(expression: Expression): Statement {
  return { kind: "expression", start: expression.start, end: expression.end, expression };
}

function nextRemark({ body: { notes, remarked }, index }: Parser): Note | undefined {
  return notes.size > 0 ? notes.get(index)?.find((note) => note.kind === "remark" && !remarked.has(note)) : undefined;
}

export function hasRemark(p: Parser): boolean {
  return nextRemark(p) !== undefined;
}

/** The next comment before the cursor that stands for code. */
export function remark(p: Parser): Expression | undefined {
  const note = nextRemark(p);
  if (!note) return undefined;
  p.body.remarked.add(note);
  const span = { start: p.index, end: p.index };
  const target = /^jump -> (.*)/.exec(note.text)?.[1];
  if (target === undefined) return pseudoCall(`<${note.text}>`, span);
  return pseudoCall("jump", span, [{ kind: "literal", ...span, type: UNKNOWN, text: target }]);
}

const JUMPS = /^(?:j[a-z]{1,4}|[als]jmp|loop[a-z]*|i?ret[a-z]?|[cd]jn[ez]e?)$/i;

// assembly-block = "asm" "{" tokens "}" | "asm" tokens "__endasm"
export function assemblyBlock(p: Parser): Statement | undefined {
  const { index: start } = p;
  if (!p.has("assembly blocks") || /^(?:\(|volatile|goto|inline)$/.test(p.kindAt(start + 1))) return undefined;
  let end = p.after(start + 1);
  if (p.kindAt(start + 1) !== "{") {
    for (end = start + 1; p.spelling(end - 1) !== "__endasm"; end++) if (end >= p.body.span.end) return undefined;
  }
  p.seek(end);
  const operands: Expression[] = [];
  let text = "";
  for (let at = start + 1; at < end; at++) {
    const name = p.spelling(at);
    // A decompiler's block never jumps to a label of the C around it.
    if (JUMPS.test(name) && !p.dialect.decompiler)
      return { kind: "unsupported", start, end, reason: "a block of assembly, which may jump" };
    const declaration = p.binding(at);
    if (declaration && declaration.kind !== "typedef" && declaration.kind !== "global")
      operands.push({ kind: "name", start: at, end: at + 1, type: declaration.type, name, declaration });
    text += `${at > start + 2 && at < end - 1 && p.tokens.startsLine(at) ? "; " : " "}${name}`;
  }
  p.effects++;
  return asStatement(pseudoCall(`<asm${text}>`, { start, end }, operands));
}
