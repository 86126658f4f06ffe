import { detail } from "../../base/detail.js";
import { VOID } from "../basic-types.js";
import { isCapitals } from "../builtins.js";
import type { Arm, Block, Expression, Statement } from "../syntax.js";
import { asmStatement } from "./asm.js";
import { afterAttributes, attributes, startsAttribute } from "./attributes.js";
import { localDeclaration, MACRO_HINT, startsDeclaration } from "./declaration.js";
import { conditional, expression } from "./expression.js";
import { exceptionStatement, guardedBlock, leaving } from "./guarded.js";
import type { Parser, Writable } from "./parser.js";
import { asStatement, assemblyBlock, remark } from "./unfollowed.js";

// block = "{" { label | declaration | statement | "__label__" names ";" } "}"
export function block(p: Parser): Block {
  const start = p.expect("{");
  const body: Statement[] = [];
  p.scopes.enter();
  p.descend();
  for (;;) {
    for (let made = remark(p); made; made = remark(p)) body.push(asStatement(made));
    if (p.kind === "}") break;
    const marker = label(p) ?? exceptionStatement(p);
    if (marker) body.push(marker);
    else if (p.kind === "__label__") localLabels(p);
    else if (startsDeclaration(p)) localDeclaration(p, body);
    else if (!p.accept(";")) body.push(unlabelled(p));
  }
  p.depth--;
  p.scopes.leave();
  p.advance();
  return { kind: "block", start, end: p.index, body };
}

function localLabels(p: Parser): void {
  p.advance();
  do {
    const name = p.expect("identifier");
    p.labels.bind(p.token(name), `${p.spelling(name)}.${++p.body.localLabels}`);
  } while (p.accept(","));
  p.expect(";");
}

export function labelName(p: Parser): string {
  const name = p.expect("identifier");
  return p.labels.get(p.token(name)) ?? p.spelling(name);
}

// label = attributes ( name | "case" conditional [ "..." conditional ] | "default" ) ":"
function label(p: Parser): Statement | undefined {
  const start = p.kind === "[" ? afterAttributes(p, p.index) : p.index;
  const kind = p.kindAt(start);
  if (kind !== "case" && kind !== "default" && (kind !== "identifier" || p.kindAt(start + 1) !== ":")) return undefined;
  p.seek(start);
  if (kind === "identifier") {
    const name = labelName(p);
    p.body.labelled = true;
    return { kind: "label", start, end: p.advance() + 1, label: name };
  }
  p.advance();
  if (kind === "default") return { kind, start, end: p.expect(":") + 1 };
  const low = conditional(p);
  const high = p.accept("...") ? conditional(p) : undefined;
  return { kind, start, end: p.expect(":") + 1, low, high };
}

// statement = { label } unlabelled
function statement(p: Parser): Statement {
  const made = remark(p);
  if (made) return asStatement(made);
  if (p.kind === "{") return block(p);
  const start = p.index;
  const body: Statement[] = [];
  for (let marker = label(p); marker; marker = label(p)) body.push(marker);
  if (p.dialect.decompiler && startsDeclaration(p)) {
    // Binary Ninja declares a variable where it is first set, even as the whole body of an `if`.
    localDeclaration(p, body);
    return { kind: "block", start, end: p.index, body };
  }
  if (body.length === 0) return unlabelled(p);
  if (!p.at("}")) body.push(unlabelled(p));
  return { kind: "block", start, end: p.index, body };
}

function unlabelled(p: Parser): Statement {
  if (startsAttribute(p, p.index)) return attributed(p);
  const { kind, index: start } = p;
  switch (kind) {
    case "{":
      return block(p);
    case "if":
    case "while":
    case "do":
    case "for":
    case "switch":
      return compound(p, kind);
    case "return": {
      p.advance();
      const value = p.at(";") ? undefined : expression(p);
      return markNoReturn(p, { kind, start, end: p.expect(";") + 1, value }, value);
    }
    case "break":
    case "continue":
      p.advance();
      return leaving(p, { kind, start, end: p.expect(";") + 1 });
    case "goto":
      return leaving(p, gotoStatement(p));
    case "asm":
      return assemblyBlock(p) ?? asmStatement(p);
    case ";":
      return { kind: "block", start, end: p.advance() + 1, body: [] };
    default:
      return exceptionStatement(p) ?? expressionStatement(p);
  }
}

/** An attribute that is not harmless is compared as text, where it stands. */
function attributed(p: Parser): Statement {
  const start = p.index;
  const found: string[] = [];
  attributes(p, found);
  if (p.kind === "{" && found.length > 0) return guardedBlock(p, found.join(", "), undefined);
  const marked = unlabelled(p);
  if (found.length === 0) return marked;
  return { kind: "block", start, end: p.index, body: [fact(found.join(", "), start), marked] };
}

/** A statement that stands for something which is compared as text. */
export function fact(text: string, at: number): Statement {
  const span = { start: at, end: at };
  const expression: Expression = {
    kind: "special",
    ...span,
    type: VOID,
    text: detail(text),
    operands: [],
    effects: true,
  };
  return { kind: "expression", ...span, expression };
}

/** Each of these is a scope of its own. */
function compound(p: Parser, kind: "if" | "while" | "do" | "for" | "switch"): Statement {
  const start = p.advance();
  p.descend();
  p.scopes.enter();
  const { loops, breakables } = p.body;
  if (kind !== "if") p.body.breakables++;
  if (kind !== "if" && kind !== "switch") p.body.loops++;
  const result = COMPOUND_STATEMENTS[kind](p, start);
  p.body.loops = loops;
  p.body.breakables = breakables;
  p.scopes.leave();
  p.depth--;
  return result;
}

const COMPOUND_STATEMENTS = {
  if: ifStatement,
  while: whileStatement,
  do: doStatement,
  for: forStatement,
  switch: switchStatement,
};

function parenthesized(p: Parser): Expression {
  p.expect("(");
  const inner = expression(p);
  p.expect(")");
  return inner;
}

// if-statement = "if" "(" expression ")" statement { "else" "if" "(" expression ")" statement } [ "else" statement ]
function ifStatement(p: Parser, start: number): Statement {
  const arms: Arm[] = [];
  let otherwise: Statement | undefined;
  for (;;) {
    arms.push({ test: parenthesized(p), body: statement(p) });
    if (!p.accept("else")) break;
    if (p.accept("if")) continue;
    otherwise = statement(p);
    break;
  }
  return { kind: "if", start, end: p.index, arms, otherwise };
}

// while-statement = "while" "(" expression ")" statement
function whileStatement(p: Parser, start: number): Statement {
  const test = parenthesized(p);
  const body = statement(p);
  return { kind: "while", start, end: p.index, test, body };
}

// do-statement = "do" statement "while" "(" expression ")" ";"
function doStatement(p: Parser, start: number): Statement {
  const body = statement(p);
  p.expect("while");
  const test = parenthesized(p);
  return { kind: "do", start, end: p.expect(";") + 1, test, body };
}

// for-statement = "for" "(" ( declaration | [ expression ] ";" ) [ expression ] ";" [ expression ] ")" statement
function forStatement(p: Parser, start: number): Statement {
  const first = p.expect("(") + 1;
  const opening: Statement[] = [];
  if (startsDeclaration(p)) localDeclaration(p, opening);
  else if (!p.accept(";")) opening.push(expressionStatement(p));
  const init: Statement | undefined =
    opening.length > 1 ? { kind: "block", start: first, end: p.index, body: opening } : opening[0];
  const test = p.kind === ";" ? undefined : expression(p);
  p.expect(";");
  const step = p.kind === ")" ? undefined : expression(p);
  p.expect(")");
  const body = statement(p);
  return { kind: "for", start, end: p.index, init, test, step, body };
}

// switch-statement = "switch" "(" expression ")" statement
function switchStatement(p: Parser, start: number): Statement {
  if (p.kind === "(" && p.kindAt(p.index + 1) === ")") {
    const end = p.index + 2;
    p.seek(end);
    statement(p);
    return { kind: "unsupported", start, end, reason: "a switch with no expression" };
  }
  const subject = parenthesized(p);
  const body = statement(p);
  return { kind: "switch", start, end: p.index, subject, body };
}

// goto-statement = "goto" ( name | "*" expression ) ";"
function gotoStatement(p: Parser): Statement {
  const start = p.advance();
  if (p.accept("*")) {
    const target = expression(p);
    return { kind: "computed-goto", start, end: p.expect(";") + 1, target };
  }
  const name = labelName(p);
  return { kind: "goto", start, end: p.expect(";") + 1, label: name };
}

// expression-statement = expression ";"
function expressionStatement(p: Parser): Statement {
  const start = p.index;
  const value = expression(p);
  if (p.kind !== ";") {
    const head = value.kind === "call" ? value.callee : value;
    if (head.kind !== "name" || head.declaration) throw p.expected("';'");
    throw p.error(`expected ';' after '${head.name}${head === value ? "" : "(...)"}'; ${MACRO_HINT}`, start);
  }
  if (p.incomplete && !p.dialect.decompiler && mayGuardScope(value))
    return {
      kind: "unsupported",
      start,
      end: p.advance() + 1,
      reason: `what may act when its scope ends; ${MACRO_HINT}`,
    };
  return markNoReturn(p, { kind: "expression", start, end: p.advance() + 1, expression: value }, value);
}

/** Whether a call looks like a macro that declares a variable with a cleanup: `guard(mutex)(&lock)`, `LOCK_GUARD(m)`. */
function mayGuardScope(e: Expression): boolean {
  if (e.kind !== "call") return false;
  const { callee } = e;
  const head = callee.kind === "call" ? callee.callee : callee;
  if (head.kind !== "name" || head.declaration || (head === callee && !isCapitals(head.name))) return false;
  return /(?:^|_)(?:guard|defer|auto_?lock)$|^scoped_|^class$/i.test(head.name);
}

/** Applies a decompiler's comment, before or after a statement, to the call that the statement makes last. */
function markNoReturn(p: Parser, made: Statement, value: Expression | undefined): Statement {
  const { notes } = p.body;
  if (notes.size === 0) return made;
  const before =
    p.body.marked.has(made.start) || notes.get(made.start)?.some((note) => note.kind === "next call never returns");
  const after = notes.get(made.end)?.some((note) => note.kind === "last call never returns");
  let last = before || after ? value : undefined;
  while (last?.kind === "assignment" || last?.kind === "cast") last = last.kind === "cast" ? last.operand : last.value;
  if (last?.kind !== "call") {
    // Ghidra may put the store of the return address between its comment and the call.
    const next = p.tokens.kind(made.end) === "identifier" && p.kindAt(made.end + 1) === "(";
    if (before && next && value?.kind === "assignment") p.body.marked.add(made.start).add(made.end);
    return made;
  }
  (last as Writable<typeof last>).noreturn = true;
  p.body.marked.add(made.start);
  if (last.callee.kind === "name" && p.body.calls.has(last.callee.name)) p.body.calls.set(last.callee.name, last);
  return made;
}
