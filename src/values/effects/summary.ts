import { wrap } from "../../base/integer.js";
import { type Intervals, union } from "../../base/intervals.js";
import { constantValue } from "../../c/constant.js";
import type { Declaration, Expression, ExpressionOf, Statement } from "../../c/syntax.js";
import { calleeName } from "../../lower/calls.js";
import { isBoolean, written } from "../../lower/expression-kinds.js";
import { operandsOf, someNode } from "../../lower/tree.js";
import type { Body, Summary } from "../translate/context.js";
import { isDynamic } from "../translate/sorts.js";
import { hasVolatile } from "../translate/storage.js";
import { libraryFunction } from "./library.js";

// What a function's text shows of what a call to it may write, keep and return.

const MOST_RESULTS = 16;
const PLAIN_STATEMENTS = new Set(
  "expression declaration block if while do for switch case default break continue label goto return".split(" "),
);

/** `callee` gives the summary of a function that this one calls. */
export function summarise(body: Body, callee: (name: string) => Summary | undefined): Summary {
  const { syntax } = body;
  const globals = new Map<string, Expression>();
  const parameters = new Set<Declaration>();
  const moved = new Set<Declaration | undefined>();

  /** Notes a write to an lvalue, or with `through` to what a pointer points to. False if it may be anywhere. */
  const note = (e: Expression, through: boolean): boolean => {
    if (through && e.kind === "unary" && e.operator === "&") return note(e.operand, false);
    if (through && e.type.kind !== "array") {
      const parameter = e.kind === "name" && e.declaration?.kind === "parameter" && e.type.kind === "pointer";
      return parameter && parameters.add(e.declaration).size > 0;
    }
    if (e.kind === "member") return !isDynamic(e.type) && note(e.base, e.arrow);
    if (e.kind === "index") return e.base.type.kind === "array" && note(e.base, false);
    if (e.kind === "unary") return e.operator === "*" && note(e.operand, true);
    if (e.kind !== "name" || !e.declaration) return false;
    if (e.declaration.kind === "global") globals.set(e.name, e);
    return e.declaration.kind !== "variable" || e.declaration.storage === "automatic";
  };
  const isKnownCall = (call: ExpressionOf<"call">): boolean => {
    const role = body.calls.role(call);
    if (call.macro !== undefined || (role !== "action" && role !== "pure" && role !== "hint")) return false;
    const library = libraryFunction(call, body);
    if (role !== "action" || (library?.reads && !library.mathematical)) return true;
    const name = library ? undefined : calleeName(call);
    const summary = name === undefined ? undefined : callee(name);
    const own = (index: number): boolean => index < call.arguments.length && note(call.arguments[index], true);
    return (
      summary?.writes?.globals.every((global) => note(global, false)) === true && summary.writes.parameters.every(own)
    );
  };
  const isOpen = (e: Expression): boolean => {
    const target = written(e);
    const changed = target ?? (e.kind === "unary" && e.operator === "&" ? e.operand : undefined);
    if (changed?.kind === "name") moved.add(changed.declaration);
    if (e.kind === "call") return !isKnownCall(e);
    if (e.kind === "name" && !e.declaration) return true;
    return hasVolatile(e.type) || (e.kind === "special" && e.effects) || (target !== undefined && !note(target, false));
  };
  const isOdd = (s: Statement): boolean =>
    !PLAIN_STATEMENTS.has(s.kind) || (s.kind === "declaration" && s.variable.attributes.length > 0);

  const results = resultsOf(body);
  if (someNode(syntax.body, isOdd, isOpen) || [...parameters].some((it) => moved.has(it)))
    return { silent: false, borrows: false, results };
  const positions = syntax.parameters.filter((it) => parameters.has(it)).map(({ position }) => position);
  const writes = { globals: [...globals.values()], parameters: positions };
  return { silent: globals.size + positions.length === 0, writes, borrows: onlyBorrows(body, callee), results };
}

/** Whether its pointer parameters are only read through, written through, tested, or lent again. */
function onlyBorrows(body: Body, callee: (name: string) => Summary | undefined): boolean {
  const harmless = new Set<Expression>();
  const isIndirect = (e: Expression): boolean =>
    e.kind === "member" && !e.arrow ? isIndirect(e.base) : e.kind !== "name";
  const keeps = (e: Expression): boolean => {
    const name = e.kind === "call" ? calleeName(e) : undefined;
    const reader = e.kind === "call" && e.type.kind === "integer" && libraryFunction(e, body)?.reads;
    const lends = reader || (name !== undefined && callee(name)?.borrows);
    if (lends || isBoolean(e) || (e.kind === "unary" && e.operator === "*"))
      for (const it of operandsOf(e)) harmless.add(it);
    if (e.kind === "member" || e.kind === "index") harmless.add(e.base);
    if (e.kind === "unary" && e.operator === "&") return isIndirect(e.operand) || e.operand.type.kind === "pointer";
    const number = e.type.kind === "integer" || e.type.kind === "floating";
    const address =
      e.kind === "name"
        ? e.declaration?.kind === "parameter" && !number
        : e.kind !== "string" && (e.type.kind === "array" || e.type.kind === "unknown");
    return address && !harmless.has(e);
  };
  const tests = (s: Statement): boolean => {
    if (s.kind === "if") for (const { test } of s.arms) harmless.add(test);
    return false;
  };
  return !someNode(body.syntax.body, tests, keeps);
}

/** The constants that it returns, if it returns nothing else. */
function resultsOf({ syntax }: Body): Intervals | undefined {
  const { result } = syntax.type;
  if (result.kind !== "integer" || result.boolean || syntax.body.body.at(-1)?.kind !== "return") return undefined;
  const found = new Set<bigint>();
  const collect = (e: Expression | undefined): boolean => {
    if (e?.type.kind !== "integer") return false;
    const { int } = e.type;
    const fitting = (arm: Expression | undefined): boolean =>
      arm?.type.kind === "integer" && arm.type.int === int && collect(arm);
    if (e.kind === "conditional") return fitting(e.consequent) && fitting(e.alternative);
    const value = constantValue(e);
    for (const each of value !== undefined ? [value] : isBoolean(e) ? [0n, 1n] : []) found.add(wrap(each, result.int));
    return value !== undefined || isBoolean(e);
  };
  // What is not declared may be a macro that returns, and `asm` may do anything.
  const other = (s: Statement): boolean => (s.kind === "return" ? !collect(s.value) : !PLAIN_STATEMENTS.has(s.kind));
  const open = someNode(syntax.body, other, (e) => e.kind === "name" && !e.declaration);
  return open || found.size > MOST_RESULTS
    ? undefined
    : [...found].reduce<Intervals>((set, it) => union(set, [it, it + 1n]), []);
}
