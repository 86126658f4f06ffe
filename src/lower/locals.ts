import { detail } from "../base/detail.js";
import type { FunctionSyntax, Variable } from "../c/syntax.js";
import type { TranslationUnit } from "../c/unit.js";
import { objectKey } from "./expression-kinds.js";
import { Lifetimes } from "./lifetimes.js";
import { Survey } from "./survey.js";

/**
 * An automatic local as both sides know it: its name, its type and how many of that name it hides.
 * Variables that agree in all three count as one, unless a `goto` lets them live at the same time.
 */
export interface Local {
  readonly key: string;
  readonly name: string;
  /** What a local of the other side must share with it to be the same one, renamed. */
  readonly type: string;
  readonly variables: Variable[];
}

/** Whether a local may be an indicator: `never`; `reluctantly`, as it looks like a counter or like data; or `gladly`. */
export type Fitness = "never" | "reluctantly" | "gladly";

/** A parsed function, with what is worked out once however often it is lowered. */
export class Subroutine {
  /** By key, in order of declaration. */
  readonly locals = new Map<string, Local>();
  /** Statics keep their values, so two of one name are numbered apart even where their scopes are. */
  readonly persistent = new Map<Variable, string>();
  private readonly owners = new Map<Variable, Local>();
  private surveyed: Survey | undefined;
  private measured: Lifetimes | undefined;

  constructor(
    readonly name: string,
    readonly syntax: FunctionSyntax,
    readonly unit: TranslationUnit,
  ) {
    const twins = new Map<string, number>();
    for (const variable of syntax.variables) {
      if (variable.storage !== "automatic") {
        const name = `${variable.storage} ${variable.name}`;
        const earlier = twins.get(name) ?? 0;
        twins.set(name, earlier + 1);
        this.persistent.set(variable, `${name}#${earlier}`);
        continue;
      }
      const type = variable.attributes.reduce((text, attribute) => `${text} ${attribute}`, objectKey(variable.type));
      let key = `${variable.name}#${variable.shadows}: ${type}`;
      const outlived = (local: Local | undefined): boolean =>
        local !== undefined && variable.repeatedBy === "label" && this.lifetimes.overlaps(variable, local.variables);
      while (outlived(this.locals.get(key))) key += detail("outer");
      const local = this.locals.get(key) ?? { key, name: variable.name, type, variables: [] };
      local.variables.push(variable);
      this.locals.set(key, local);
      this.owners.set(variable, local);
    }
  }

  get survey(): Survey {
    this.surveyed ??= new Survey(this.syntax, this.unit);
    return this.surveyed;
  }

  get lifetimes(): Lifetimes {
    this.measured ??= new Lifetimes(this.syntax);
    return this.measured;
  }

  localOf(variable: Variable): Local | undefined {
    return this.owners.get(variable);
  }

  /** With `lenient`, a variable that is never assigned is a fault to find, not an input as in decompiled code. */
  fitness({ variables }: Local, lenient: boolean): Fitness {
    if (variables[0].type.kind !== "integer") return "never";
    const { survey } = this;
    if (!variables.every((variable) => survey.isPrivate(variable))) return "never";
    if (lenient) return "gladly";
    const usages = variables.map((variable) => survey.usage(variable));
    if (usages.some((it) => (it.assigned ? it.wide && it.needed && !it.compared : it.needed || it.compared)))
      return "never";
    return usages.some((usage) => usage.counts) ? "reluctantly" : "gladly";
  }

  /** Whether a local holds values from outside that are also used for themselves. Only comparisons keep those few. */
  holdsData({ variables }: Local): boolean {
    return variables.map((variable) => this.survey.usage(variable)).some(({ wide, needed }) => wide && needed);
  }

  /** The function's type, as far as a caller can tell. */
  get signature(): string {
    const { type, parameters } = this.syntax;
    const listed = [...parameters.map((parameter) => objectKey(parameter.type)), ...(type.variadic ? ["..."] : [])];
    return `${objectKey(type.result)} (${listed.join(", ") || "void"})`;
  }
}
