import type { Declaration, Expression, ExpressionOf, Global } from "../c/syntax.js";
import type { TranslationUnit } from "../c/unit.js";
import { isConstant } from "./expression-kinds.js";
import { isHelper } from "./helpers.js";

/** What a call means for control flow. */
export type Role =
  | "action"
  | "pure"
  | "noreturn"
  /** `assert(b)`. */
  | "assertion"
  /** `__builtin_expect`, which is its first argument. */
  | "hint"
  /** A decompiler's way to write a jump that it could not follow. */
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

const NORETURN =
  words(`exit _exit _Exit quick_exit abort longjmp _longjmp siglongjmp __longjmp_chk pthread_exit thrd_exit
  __assert_fail __stack_chk_fail __builtin_abort __builtin_exit __builtin_longjmp __builtin_trap __builtin_unreachable`);
const RETURNS_TWICE = words("setjmp _setjmp sigsetjmp __sigsetjmp __builtin_setjmp vfork getcontext savectx");
const HINTS = words("__builtin_expect __builtin_expect_with_probability");
const JUMPS = words("JUMPOUT jump halt_baddata halt_unimplemented halt_missing");
const PURE_BUILTIN =
  /^__builtin_(constant_p|(clz|ctz|clrsb|ffs|popcount|parity)l{0,2}|bswap\d+|l{0,2}abs|isnan|isinf)$/;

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

export function returnsTwice(call: ExpressionOf<"call">): boolean {
  const declaration = call.callee.kind === "name" ? call.callee.declaration : undefined;
  return (declaration?.kind === "global" && declaration.returnsTwice) || RETURNS_TWICE.has(calleeName(call) ?? "");
}

/** Tells the role of each call in one translation unit. */
export class Calls {
  /** A name that the unit defines is its own, whatever the library means by it. */
  private readonly defined: ReadonlySet<string>;
  private readonly roles = new Map<Declaration | string, Role>();

  constructor(
    unit: TranslationUnit,
    private readonly options: EffectOptions,
  ) {
    this.defined = new Set(unit.functions.map((definition) => definition.name));
  }

  role(call: ExpressionOf<"call">): Role {
    const name = calleeName(call);
    const role =
      name === undefined || call.callee.kind !== "name" ? "action" : this.named(name, call.callee.declaration);
    if (call.noreturn && role !== "jump") return "noreturn";
    if (role === "assertion" && call.arguments.length !== 1) return "action";
    return role === "hint" && (call.arguments.length === 0 || !call.arguments.slice(1).every(isLiteral))
      ? "action"
      : role;
  }

  private named(name: string, declaration: Declaration | undefined): Role {
    let role = this.roles.get(declaration ?? name);
    if (!role) {
      role = this.lookUp(name, declaration?.kind === "global" ? declaration : undefined);
      this.roles.set(declaration ?? name, role);
    }
    return role;
  }

  private lookUp(name: string, declared: Global | undefined): Role {
    const { pure, impure, noreturn } = this.options;
    const known = !this.defined.has(name) && declared?.type.kind !== "pointer";
    if (declared?.noreturn || noreturn?.includes(name) || (known && NORETURN.has(name))) return "noreturn";
    if (name === "pact") return name;
    if (impure?.includes(name)) return "action";
    if (name === "pbool" || name === "pval") return name;
    if (declared?.pure || pure?.includes(name)) return "pure";
    if (!known) return "action";
    if (name === "assert") return "assertion";
    if (HINTS.has(name)) return "hint";
    if (JUMPS.has(name) && (!declared || name !== "jump")) return "jump";
    if (!declared && isHelper(name)) return "helper";
    return PURE_BUILTIN.test(name) ? "pure" : "action";
  }
}
