// Small changes to a function's text. None moves a line, so `__LINE__` keeps its values.
import type { Span } from "../../src/base/place.js";
import type { Linked } from "../../src/c/linked.js";
import type { Expression, FunctionSyntax, Statement } from "../../src/c/syntax.js";
import type { Edit, Editor } from "./editor.js";
import { nodesOf, statementsOf } from "./nodes.js";

/** One way to change a function: the edits, and the tokens that they are about. */
export interface Site {
  span: Span;
  edits: Edit[];
}

export type Mutation<Whole = FunctionSyntax> = (editor: Editor, whole: Whole) => Site[];

const DELETABLE = new Set(["expression", "goto", "continue", "return", "if", "while", "do", "for", "switch"]);

function insert(at: number, text: string): Edit {
  return { from: at, to: at, text };
}

function indicesOf({ start, end }: Span): number[] {
  return Array.from({ length: end - start }, (_, offset) => start + offset);
}

function expressionsOf({ body }: FunctionSyntax): Expression[] {
  return nodesOf({ statement: body }).flatMap((node) => ("expression" in node ? node.expression : []));
}

function testsOf({ body }: FunctionSyntax): Expression[] {
  return statementsOf(body).flatMap((statement) => {
    if (statement.kind === "if") return statement.arms.map((arm) => arm.test);
    return ("test" in statement && statement.test) || [];
  });
}

function wrapped(editor: Editor, span: Span, opening: string, closing: string): Site[] {
  if (!editor.separable(span)) return [];
  return [{ span, edits: [insert(editor.before(span.start), opening), insert(editor.after(span.end - 1), closing)] }];
}

/** Puts `text` for some tokens, and keeps the lines among them and every directive but `#include`. */
export function replaced(editor: Editor, span: Span, text: string): Site[] {
  if (!editor.separable(span)) return [];
  const [from, to] = [editor.before(span.start), editor.after(span.end - 1)];
  const lines = editor.text([], from, to).split("\n").slice(1);
  const kept = lines.map((line) => `\n${/^\s*#\s*(?!include)\w/.test(line) ? line.replace(/\/\*.*/, "") : ""}`);
  return [{ span, edits: [{ from, to, text: text + kept.join("") }] }];
}

/** Leaves out what holds a label, which a jump may need, and what names nothing, as an `assert` that is off. */
function isDeletable({ tokens }: Editor, statement: Statement): boolean {
  if (!DELETABLE.has(statement.kind)) return false;
  if (statementsOf(statement).some(({ kind }) => kind === "label")) return false;
  return indicesOf(statement).some((index) => /^(?:identifier|return|continue)$/.test(tokens.kind(index)));
}

/** The three that are tried on real code. */
export const BASIC_MUTATIONS: Record<string, Mutation> = {
  "condition negated": (editor, syntax) => testsOf(syntax).flatMap((test) => wrapped(editor, test, " !(", ")")),
  "break dropped": (editor, { body }) =>
    statementsOf(body).flatMap((it) => (it.kind === "break" ? replaced(editor, it, ";") : [])),
  "statement deleted": (editor, { body }) =>
    statementsOf(body).flatMap((it) => (isDeletable(editor, it) ? replaced(editor, it, ";") : [])),
};

/** Puts one word of a group for another, at any token of `spans`. */
function respelling<Whole = FunctionSyntax>(
  groups: string[],
  spans: (whole: Whole) => readonly Span[],
): Mutation<Whole> {
  const sets = groups.map((group) => group.split(" "));
  return (editor, whole) =>
    [...new Set(spans(whole).flatMap(indicesOf))].flatMap((start) => {
      const word = editor.tokens.spelling(start);
      const others = sets.find((set) => set.includes(word))?.filter((other) => other !== word) ?? [];
      return others.flatMap((other) => replaced(editor, { start, end: start + 1 }, ` ${other} `));
    });
}

function operators(kind: Expression["kind"], ...groups: string[]): Mutation {
  return respelling(groups, (syntax) => expressionsOf(syntax).filter((it) => it.kind === kind));
}

function constants(editor: Editor, spans: readonly Span[]): Site[] {
  const numbers = spans.flatMap(indicesOf).filter((index) => editor.tokens.kind(index) === "number");
  return numbers.flatMap((start) => {
    const [, digits, suffix] = /^(.*?)([ul]*)$/i.exec(editor.tokens.spelling(start)) ?? [];
    const value = BigInt(digits);
    const others = [`${value ^ 1n}${suffix}`, `${value ^ 256n}${suffix}`, `${digits}${/u/i.test(suffix) ? "" : "U"}`];
    return others.flatMap((text) => replaced(editor, { start, end: start + 1 }, text));
  });
}

function simpleStatements({ body }: FunctionSyntax): Statement[] {
  return statementsOf(body).filter((it) => it.kind === "expression" || it.kind === "return");
}

function textOf(editor: Editor, { start, end }: Span): string {
  return editor.tokens.spell({ start, end });
}

const INTEGER_TYPES = "int8_t uint8_t int16_t uint16_t int32_t uint32_t int64_t uint64_t";

/** These take for granted what Csmith writes: integer constants only, and the types of `stdint.h`. */
export const CSMITH_MUTATIONS: Record<string, Mutation> = {
  ...BASIC_MUTATIONS,
  "condition made constant": (editor, syntax) =>
    testsOf(syntax).flatMap((test) => ["0", "1"].flatMap((value) => wrapped(editor, test, "((", `), ${value})`))),
  "jump changed": respelling(["break continue"], ({ body }) => [body]),
  "break added": (editor, { body }) =>
    statementsOf(body).flatMap((it) => (it.kind === "for" ? wrapped(editor, it.body, "{", "break;}") : [])),
  "statement doubled": (editor, syntax) =>
    simpleStatements(syntax).flatMap((it) =>
      it.kind === "return" ? [] : wrapped(editor, it, "{", `${textOf(editor, it)}}`),
    ),
  "statements swapped": (editor, syntax) =>
    simpleStatements(syntax).flatMap((first, index, all) => {
      const second = all.at(index + 1);
      const text = second?.start === first.end && `${textOf(editor, second)} ${textOf(editor, first)}`;
      return text ? replaced(editor, { start: first.start, end: second.end }, text) : [];
    }),
  "comparison changed": operators("binary", "< <= > >= == !="),
  "arithmetic changed": operators("binary", "& | ^"),
  "connective changed": operators("logical", "&& ||"),
  "assignment changed": operators("assignment", "= &= |= ^= += -="),
  "increment changed": operators("update", "++ --"),
  "constant changed": (editor, syntax) => constants(editor, [...simpleStatements(syntax), ...testsOf(syntax)]),
  "local's initialiser changed": (editor, { variables }) =>
    constants(
      editor,
      variables.flatMap(({ initializer }) => initializer ?? []),
    ),
  "local's type changed": respelling([INTEGER_TYPES], ({ variables }) => variables),
  "local made static": (editor, { variables }) =>
    variables.flatMap((it) =>
      it.storage === "automatic" && it.initializer?.kind === "integer" ? wrapped(editor, it, "static ", "") : [],
    ),
  "variable changed": (editor, syntax) => {
    const names = expressionsOf(syntax).filter((it) => it.kind === "name" && it.type.kind === "integer");
    return names.slice(1).flatMap((name, index) => {
      const other = textOf(editor, names[index]);
      return other === textOf(editor, name) ? [] : replaced(editor, name, other);
    });
  },
};

export const GLOBAL_MUTATIONS: Record<string, Mutation<readonly Linked[]>> = {
  "global's initialiser changed": (editor, globals) =>
    constants(
      editor,
      globals.flatMap(({ initializer }) => initializer ?? []),
    ),
  "global's type changed": respelling([INTEGER_TYPES], (globals) => globals),
};
