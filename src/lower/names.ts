import { detail } from "../base/detail.js";
import { INT, type IntType } from "../base/integer.js";
import type { Span } from "../base/place.js";
import type { Model } from "../base/result.js";
import type { Declaration, Expression, ExpressionOf, Initializer, Parameter, Variable } from "../c/syntax.js";
import { expressionKey } from "../c/type-key.js";
import type { Type } from "../c/types.js";
import { Flag, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import type { Calls } from "./calls.js";
import { automatic, isVolatile, objectKey } from "./expression-kinds.js";
import type { Local, Subroutine } from "./locals.js";

/**
 * The symbols for what the last action gave: its value, its operand before a `++` or `--`, and the way out of an
 * `asm goto`. Like every symbol that is not a global, they have names that no identifier has.
 */
export const OUTCOME = { value: "its value", before: "its old value", label: "the label taken" } as const;

/** The choices under which a function is lowered. */
export interface Plan {
  readonly model: Model;
  readonly calls: Calls;
  /** Whether to evaluate a local, which is one that may be an indicator at all. */
  isIndicator(local: Local): boolean;
  /** The keys of locals, and the names of globals, that go by another on the other side. */
  readonly aliases?: ReadonlyMap<string, string>;
  /** Whether either side declares a name at file level. */
  readonly atFileLevel?: (name: string) => boolean;
  /** Whether both sides have a label of this name. */
  readonly bothHave?: (label: string) => boolean;
  /** Whether either side takes a call of this function not to return. */
  readonly mayExit?: (name: string) => boolean;
  /** The functions that the two sides declare in different ways, and whether the result counts. */
  readonly retyped?: ReadonlyMap<string, "arguments" | "result">;
  /** Variables that lose a value here which the other side keeps. */
  readonly forgetful?: ReadonlySet<Variable>;
  /** Labels that any action may jump to, since a macro may hide a `goto`. Without it, such a label leaves all stuck. */
  readonly hiddenJumps?: readonly string[];
  /** The other side is blinded, so what a decompiler has to guess does not count. */
  readonly lenient?: boolean;
  /** No more precise plan will follow. Under `lenient`, a local that is still opaque then leaves the run stuck. */
  readonly final?: boolean;
}

/** A construct that has no meaning here. It makes its statement a `stuck` end. */
export class Unsupported {
  constructor(
    readonly reason: string,
    readonly span: Span,
  ) {}
}

export function intOf(type: Type): IntType | undefined {
  return type.kind === "integer" ? type.int : undefined;
}

/** A parameter is its position and its type. */
export function parameterKey({ position, type }: Parameter): string {
  return `parameter ${position + 1}: ${objectKey(type)}`;
}

/** Gives each name of one function its term. */
export class Names {
  readonly indicators: Term[] = [];
  /** The local behind each indicator; a temporary has none. */
  readonly owners: (Local | undefined)[] = [];
  /** Indicators that turned out to be written in the middle of an action. The function must be lowered again. */
  readonly unfit = new Set<Local>();
  /** Numbers the variable array lengths of each spelling, by where they stand. */
  private readonly lengths = new Map<string, Map<number, number>>();
  private readonly known = new Map<Declaration, Term>();

  constructor(
    private readonly terms: Terms,
    private readonly subroutine: Subroutine,
    private readonly plan: Plan,
    private readonly lower: (initializer: Initializer) => Term,
  ) {}

  term({ name, declaration, type }: ExpressionOf<"name">): Term {
    if (!declaration) return this.global(name, type, false);
    let term = this.known.get(declaration);
    if (!term) {
      term = declaration.kind === "global" ? this.global(name, type, true) : this.declared(declaration);
      this.known.set(declaration, term);
    }
    return term;
  }

  /** The indicator that an expression names, if it is just that. */
  indicator(expression: Expression | undefined): Term | undefined {
    if (expression?.kind !== "name" || !automatic(expression)) return undefined;
    const term = this.term(expression);
    return term.op === "indicator" ? term : undefined;
  }

  /** The value that an array length had when it was last evaluated. */
  length(expression: Expression): Term {
    const key = expressionKey(expression);
    const twins = this.lengths.get(key) ?? new Map<number, number>();
    if (!twins.has(expression.start)) this.lengths.set(key, twins.set(expression.start, twins.size));
    const entry = expression.start < this.subroutine.syntax.body.start;
    return this.terms.symbol(
      `length ${key} ${entry ? "at entry" : `#${twins.get(expression.start)}`}`,
      undefined,
      "length",
    );
  }

  temporary(type: IntType = INT): Term {
    return this.add(`tmp${this.indicators.length}`, type, undefined);
  }

  reject(indicator: Term): void {
    const owner = this.owners[Number(indicator.value)];
    if (owner) this.unfit.add(owner);
  }

  private global(name: string, type: Type, declared: boolean): Term {
    const shared = this.plan.aliases?.get(name) ?? name;
    // A declaration at file level that differs gets a warning. One inside the function has to count here.
    const typed = type.kind === "floating" || (declared && this.plan.atFileLevel?.(name) === false);
    return this.symbol(typed ? `${shared}: ${objectKey(type)}` : shared, type, name);
  }

  private declared(declaration: Exclude<Declaration, { kind: "global" }>): Term {
    const { name, type } = declaration;
    if (declaration.kind === "parameter") {
      return this.symbol(parameterKey(declaration), type, name);
    }
    if (declaration.kind === "enumerator") {
      const { value } = declaration;
      if (typeof value === "bigint" && type.kind === "integer") return this.terms.constant(value, type.int);
      const key = typeof value === "bigint" ? value : `${spell(this.lower(value.base))} + ${value.offset}`;
      return this.symbol(`enumerator ${key}${detail(type.kind === "unknown" ? type.name : "")}`, type, name);
    }
    const local = this.subroutine.localOf(declaration);
    if (!local) return this.persistent(declaration);
    if (type.kind === "integer" && this.plan.isIndicator(local)) return this.add(name, type.int, local);
    return this.symbol(this.plan.aliases?.get(local.key) ?? local.key, type, name);
  }

  private persistent(variable: Variable): Term {
    const { name, type, initializer, attributes } = variable;
    const key = [`${this.subroutine.persistent.get(variable)}: ${objectKey(type)}`, ...attributes].join(" ");
    const bare = this.symbol(key, type, name);
    if (!initializer) return bare;
    // The initialiser may take the address of the variable itself.
    this.known.set(variable, bare);
    try {
      return this.symbol(`${key} = ${spell(this.lower(initializer))}`, type, name);
    } finally {
      this.known.delete(variable);
    }
  }

  private symbol(key: string, type: Type, label: string): Term {
    return this.terms.symbol(key, intOf(type), label, isVolatile(type) && this.plan.model === "c" ? Flag.effects : 0);
  }

  private add(label: string, type: IntType, owner: Local | undefined): Term {
    const indicator = this.terms.indicator(this.indicators.length, label, type);
    this.indicators.push(indicator);
    this.owners.push(owner);
    return indicator;
  }
}

/** A text that no other term has. */
function spell({ op, type, name, value, set, args }: Term): string {
  const typed = type ? `${type.signed ? "i" : "u"}${type.bits}` : "";
  if (op === "constant") return typed === "i32" ? `${value}` : `${value}${typed}`;
  return `${op}${typed}(${[JSON.stringify(name), ...set, ...args.map(spell)].join(", ")})`;
}
