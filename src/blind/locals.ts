import { INT, type IntType, promote } from "../base/integer.js";
import type { Term } from "../graph/term.js";
import { typeName } from "./code.js";
import { Names } from "./names.js";

/** The locals of a blinded function. Each is declared once it is used. */
export class Locals {
  readonly declarations: string[] = [];
  private readonly names = new Names("v_");
  private readonly known = new Map<Term | "unset", string>();

  /**
   * With `promoted`, narrow indicators are declared `int` and conversions are spelt out. That is for where one copies
   * a `pval` or `unset`: a checker cannot tell that a narrowing, which it would otherwise undergo, changes nothing.
   */
  constructor(private readonly promoted: boolean) {}

  typeOf({ type = INT }: Term): IntType {
    return this.promoted ? promote(type) : type;
  }

  indicator(indicator: Term): string {
    return this.once(indicator, indicator.label, this.typeOf(indicator));
  }

  /** A local that never gets a value. Copying it makes another lose its own. */
  unset(): string {
    return this.once("unset", "unset", INT);
  }

  /** A new local, for the outcome of a condition that holds statements. */
  outcome(): string {
    return this.declare("outcome", INT);
  }

  private once(key: Term | "unset", wanted: string, type: IntType): string {
    const name = this.known.get(key) ?? this.declare(wanted, type);
    this.known.set(key, name);
    return name;
  }

  private declare(wanted: string, type: IntType): string {
    const name = this.names.take(wanted);
    this.declarations.push(`${typeName(type)} ${name};`);
    return name;
  }
}
