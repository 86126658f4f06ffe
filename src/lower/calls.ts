import { isImplicitlyInt, isPseudoFunction } from "../c/builtins.js";
import type { Dialect } from "../c/dialects/dialect.js";
import type { Declaration, Expression, ExpressionOf, Global } from "../c/syntax.js";
import type { Abi } from "../c/target.js";
import { typeKey } from "../c/type-key.js";
import type { TranslationUnit } from "../c/unit.js";
import { isConstant } from "./expression-kinds.js";

/** What a call means for control flow. */
export type Role =
  | "action"
  | "pure"
  | "noreturn"
  /** `assert(b)`. */
  | "assertion"
  /** `__builtin_expect`, which is its first argument. */
  | "hint"
  /** A jump or an instruction that is not followed. Any local may be read or written there. */
  | "jump"
  /** A decompiler's name for an operator. */
  | "helper"
  | "pact"
  | "pbool"
  | "pval";

export interface EffectOptions {
  pure?: readonly string[];
  impure?: readonly string[];
  noreturn?: readonly string[];
}

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** The library's functions that do not return, by how many parameters they have. */
const NORETURN = new Map(
  [
    "abort __stack_chk_fail __builtin_abort __builtin_trap __builtin_unreachable",
    "exit _exit _Exit quick_exit pthread_exit thrd_exit __builtin_exit",
    "longjmp _longjmp siglongjmp __longjmp_chk __builtin_longjmp",
    "",
    "__assert_fail",
  ].flatMap((names, count) => [...words(names)].map((name) => [name, count] as const)),
);
const RETURNS_TWICE = words("setjmp _setjmp sigsetjmp __sigsetjmp __builtin_setjmp vfork getcontext savectx");
const HINTS = words("__builtin_expect __builtin_expect_with_probability");
const PURE_BUILTIN =
  /^__builtin_(constant_p|(clz|ctz|clrsb|ffs|popcount|parity)l{0,2}|bswap\d+|l{0,2}abs|is(nan|inf|inf_sign|finite|normal)|signbit|huge_val|inff|nanf)$/;

/** The name of the function that is called, unless it is called through a local or an expression. */
export function calleeName({ callee }: ExpressionOf<"call">): string | undefined {
  if (callee.kind !== "name") return undefined;
  return callee.declaration === undefined || callee.declaration.kind === "global" ? callee.name : undefined;
}

function isLiteral(expression: Expression): boolean {
  return expression.kind === "literal" || isConstant(expression);
}

export function isUndeclared(expression: Expression): boolean {
  return expression.kind === "name" && expression.declaration === undefined;
}

export function dialectOf(unit: TranslationUnit): Dialect {
  return unit.contents.tokens.dialect;
}

export function abiIn(unit: TranslationUnit): Abi {
  return unit.contents.tokens.abi;
}

/** Whether a call stands for what the statements do not show, and may read or write any local: a jump, an instruction. */
export function isUnfollowed(call: ExpressionOf<"call">, unit: TranslationUnit): boolean {
  const name = calleeName(call) ?? "";
  if (isPseudoFunction(name)) return true;
  if (name === "jump")
    return isUndeclared(call.callee) && (dialectOf(unit).decompiler || !unit.contents.tokens.hasHeaders);
  return dialectOf(unit).jumps?.test(name) === true && !definedIn(unit).has(name);
}

/** Whether a call with the role `jump` never comes back. */
export function leaves(call: ExpressionOf<"call">): boolean {
  return !isPseudoFunction(calleeName(call) ?? "");
}

/** Whether a header is missing or a stand-in, so that an undeclared name may be any function or macro. */
export function isPartial(unit: TranslationUnit): boolean {
  return unit.incomplete || unit.contents.tokens.standIns.size > 0;
}

/** Whether an expression calls an undeclared function that can only be one that C takes to return `int`. */
export function callsImplicitInt(e: Expression, unit: TranslationUnit): boolean {
  if (e.kind !== "call" || e.type.kind !== "unknown" || !isUndeclared(e.callee) || isPartial(unit)) return false;
  return dialectOf(unit).decompiler || isImplicitlyInt(calleeName(e) ?? "");
}

/** Whether a call of `pact`, `pbool` or `pval` means the primitive, and not a function of the program's own. */
export function isPrimitive(call: ExpressionOf<"call">, unit: TranslationUnit): boolean {
  const name = calleeName(call);
  if (name !== "pact" && name !== "pbool" && name !== "pval") return false;
  if (dialectOf(unit).decompiler) return true;
  const { type } = call.callee;
  if (isUndeclared(call.callee)) return name === "pact" || call.type.kind === "integer";
  if (type.kind !== "function" || (type.parameters && typeKey(type.parameters[0] ?? type) !== "int")) return false;
  if (type.parameters && type.parameters.length > 1) return false;
  // An action means the same whoever defines it.
  if (name === "pact") return true;
  const fits = typeKey(type.result) === "int" || (name === "pbool" && typeKey(type.result) === "_Bool");
  return fits && !definedIn(unit).has(name);
}

const definitions = new WeakMap<TranslationUnit, ReadonlySet<string>>();

function definedIn(unit: TranslationUnit): ReadonlySet<string> {
  const names = definitions.get(unit) ?? new Set(unit.functions.map((definition) => definition.name));
  definitions.set(unit, names);
  return names;
}

export function returnsTwice(call: ExpressionOf<"call">): boolean {
  const declaration = call.callee.kind === "name" ? call.callee.declaration : undefined;
  return (declaration?.kind === "global" && declaration.returnsTwice) || RETURNS_TWICE.has(calleeName(call) ?? "");
}

/** Tells the role of each call in one translation unit. */
export class Calls {
  private readonly roles = new Map<Declaration | string, Role>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly options: EffectOptions,
  ) {}

  role(call: ExpressionOf<"call">): Role {
    const name = calleeName(call);
    const role = name === undefined ? "action" : this.named(name, call);
    if (call.noreturn && role !== "jump") return "noreturn";
    if (role === "assertion" && call.arguments.length !== 1) return "action";
    // Where nothing declares it, a call with other arguments than the library's is of another function.
    const misfit = role === "noreturn" && isUndeclared(call.callee) && !this.options.noreturn?.includes(name ?? "");
    if (misfit && !dialectOf(this.unit).decompiler && call.arguments.length !== NORETURN.get(name ?? ""))
      return "action";
    return role === "hint" && (call.arguments.length === 0 || !call.arguments.slice(1).every(isLiteral))
      ? "action"
      : role;
  }

  private named(name: string, call: ExpressionOf<"call">): Role {
    const declaration = call.callee.kind === "name" ? call.callee.declaration : undefined;
    let role = this.roles.get(declaration ?? name);
    if (!role) {
      role = this.lookUp(name, call, declaration?.kind === "global" ? declaration : undefined);
      this.roles.set(declaration ?? name, role);
    }
    return role;
  }

  private lookUp(name: string, call: ExpressionOf<"call">, declared: Global | undefined): Role {
    const { unit } = this;
    const { pure, impure, noreturn } = this.options;
    const dialect = dialectOf(unit);
    if (isUnfollowed(call, unit)) return "jump";
    // A name that the unit defines is its own, whatever the library means by it.
    const known = !definedIn(unit).has(name) && declared?.type.kind !== "pointer" && !declared?.internal;
    if (declared?.noreturn || noreturn?.includes(name) || (known && this.exits(name, call))) return "noreturn";
    const primitive = isPrimitive(call, unit);
    if (primitive && name === "pact") return name;
    if (impure?.includes(name)) return "action";
    if (primitive) return name === "pbool" ? name : "pval";
    if (declared?.pure || pure?.includes(name)) return "pure";
    if (!known) return "action";
    if (HINTS.has(name)) return "hint";
    if (declared) return "action";
    // A header that was not found may have an `assert` of its own.
    if (name === "assert")
      return !unit.incomplete || unit.contents.tokens.standIns.has("assert.h") ? "assertion" : "action";
    if (dialect.helpers?.test(name)) return "helper";
    return PURE_BUILTIN.test(name) ? "pure" : "action";
  }

  /** Whether it is one of the library's functions that do not return, and no declaration says that it is another. */
  private exits(name: string, { callee: { type } }: ExpressionOf<"call">): boolean {
    const count = NORETURN.get(name);
    if (count === undefined) return false;
    if (type.kind !== "function" || dialectOf(this.unit).decompiler) return true;
    return !type.parameters || (type.result.kind === "void" && type.parameters.length === count);
  }
}
