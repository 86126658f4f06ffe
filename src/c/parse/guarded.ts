import type { Expression, Statement } from "../syntax.js";
import { expression } from "./expression.js";
import type { Parser } from "./parser.js";
import { block } from "./statement.js";
import { asStatement, pseudoCall } from "./unfollowed.js";

// Blocks that something watches over: `__try`, and SDCC's `__critical`. Each way in and out is an observation, so two
// sides agree only if the same actions lie inside. A handler is compared as a branch at the entry.

const mark = (name: string, at: number, operands: Expression[] = []): Expression =>
  pseudoCall(`<${name}>`, { start: at, end: at }, operands);
const marker = (name: string, at: number): Statement => asStatement(mark(name, at));

function isWord(p: Parser, word: string): boolean {
  return p.kind === "identifier" && p.spelling(p.index).replace(/^_{1,2}/, "") === word && !p.binding(p.index);
}

// guarded = "__try" block ( "__except" "(" expression ")" block | "__finally" block ) | "__leave" ";"
export function exceptionStatement(p: Parser): Statement | undefined {
  if (!p.has("exceptions")) return undefined;
  const { index: start, body } = p;
  if (isWord(p, "leave") && p.kindAt(start + 1) === ";") {
    const target = body.guards.findLastIndex(({ exit }) => exit !== undefined);
    const label = body.guards[target]?.exit;
    if (label === undefined) throw p.error("this __leave is outside any __try");
    p.seek(start + 2);
    return afterLeaving(body.guards.length - 1 - target, { kind: "goto", start, end: p.index, label });
  }
  if (!isWord(p, "try") || p.kindAt(start + 1) !== "{") return undefined;
  p.advance();
  const inside = guardedBlock(p, "__try", `end of __try.${++body.localLabels}`);
  const choice = (handler: Statement[]): Statement => {
    const point = { start, end: start };
    const arm = {
      test: mark("an exception is raised", start),
      body: { kind: "block" as const, ...point, body: handler },
    };
    return { kind: "if", ...point, arms: [arm], otherwise: inside };
  };
  if (isWord(p, "finally")) {
    p.advance();
    const last = guardedBlock(p, "__finally", undefined);
    return { kind: "block", start, end: p.index, body: [choice([]), last] };
  }
  if (!isWord(p, "except")) throw p.expected("'__except' or '__finally'");
  const at = p.advance();
  p.expect("(");
  const filter = expression(p);
  p.expect(")");
  const handler = [asStatement(mark("__except", at, [filter])), guardedBlock(p, "the handler", undefined)];
  return { kind: "block", start, end: p.index, body: [choice(handler)] };
}

/** `exit` is the label that `__leave` goes to. */
export function guardedBlock(p: Parser, name: string, exit: string | undefined): Statement {
  const { index: start, body } = p;
  body.guards.push({ start, end: p.after(start), exit, loops: body.loops, breakables: body.breakables });
  const inner = block(p);
  body.guards.pop();
  const end = p.index;
  const last = { start: end - 1, end: end - 1 };
  // The empty `goto` keeps the label from looking like one that only a hidden macro jumps to.
  const label: Statement[] =
    exit === undefined
      ? []
      : [
          { kind: "goto", ...last, label: exit },
          { kind: "label", ...last, label: exit },
        ];
  return {
    kind: "block",
    start,
    end,
    body: [marker(`${name} starts`, start), inner, ...label, marker(`${name} ends`, end - 1)],
  };
}

/** A jump, after a mark for each guarded block that it leaves. A `return` needs none, since it leaves all. */
export function leaving(p: Parser, jump: Statement): Statement {
  const { guards, loops, breakables } = p.body;
  if (guards.length === 0) return jump;
  const left = guards.filter((guard) => {
    if (jump.kind === "break") return guard.breakables === breakables;
    if (jump.kind === "continue") return guard.loops === loops;
    if (jump.kind !== "goto") return true;
    for (let at = guard.start; at < guard.end; at++) {
      if (p.kindAt(at + 1) === ":" && p.spelling(at) === jump.label && p.kindAt(at - 1) !== "?") return false;
    }
    return true;
  });
  return afterLeaving(left.length, jump);
}

function afterLeaving(blocks: number, jump: Statement): Statement {
  if (blocks === 0) return jump;
  const { start, end } = jump;
  const marks = Array.from({ length: blocks }, () => marker("a jump leaves the block", start));
  return { kind: "block", start, end, body: [...marks, jump] };
}
