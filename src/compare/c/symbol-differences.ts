import { diagnosticAt } from "../../base/place.js";
import { opposite, SIDES, type Side, type Sides, type Verdict } from "../../base/result.js";
import { type UnitDifferences, withoutConst } from "../../c/differences.js";
import { initialValue } from "../../c/initial-value.js";
import { isObscure, type Linked } from "../../c/linked.js";
import { typeKey } from "../../c/type-key.js";
import type { Type } from "../../c/types.js";
import type { TranslationUnit } from "../../c/unit.js";
import type { CompareOptions } from "../options.js";
import { declaredOtherwise, type Statement, shortened, unknownFor } from "./outcomes.js";

/** One side's declarations of a name with linkage, taken together. */
export interface LinkerSymbol {
  readonly name: string;
  /** The definition, or else the last declaration. */
  readonly entity: Linked;
  readonly defined: boolean;
  readonly linkage: "static" | "external" | "inline only";
  /** Those that the linker or the loader heeds. */
  readonly attributes: readonly string[];
}

/** Tells how a symbol that both sides have differs: in linkage, type or initial value. Undefined where it does not. */
export class SymbolDifferences {
  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly differences: UnitDifferences,
    private readonly aliases: ReadonlyMap<string, string>,
    private readonly options: CompareOptions,
  ) {}

  between(symbols: Sides<LinkerSymbol>): Verdict | undefined {
    return this.linkageOf(symbols) ?? this.typeOf(symbols) ?? this.initialValues(symbols);
  }

  private parted(symbols: Sides<LinkerSymbol>, text: (symbol: LinkerSymbol, other: LinkerSymbol) => string): Verdict {
    const statement = (side: Side): Statement => ({
      text: text(symbols[side], symbols[opposite(side)]),
      at: nameOf(symbols[side]),
    });
    return declaredOtherwise(this.units, { left: statement("left"), right: statement("right") });
  }

  linkageOf(symbols: Sides<LinkerSymbol>): Verdict | undefined {
    const { left, right } = symbols;
    const { entries } = this.options;
    const closed = entries?.length && left.entity.category === "function" && !entries.includes(left.name);
    const narrowed = closed && ![left.linkage, right.linkage].includes("inline only");
    if (left.linkage !== right.linkage && !narrowed) return this.parted(symbols, ({ linkage }) => `is ${linkage}`);
    if (left.entity.thread !== right.entity.thread) {
      return this.parted(symbols, ({ entity }) => (entity.thread ? "is thread-local" : "is shared by all threads"));
    }
    const own = (symbol: LinkerSymbol, other: LinkerSymbol): string[] =>
      symbol.attributes.filter((it) => !other.attributes.includes(it));
    // On what is static anyway, a macro for `inline` or the like changes nothing.
    const counts = (it: string): boolean =>
      !it.startsWith("macro(") || isObscure(it) || (/inline/i.test(it) && left.linkage !== "static");
    const extra = [...own(left, right), ...own(right, left)].filter(counts);
    if (extra.length === 0) return undefined;
    if (extra.every((attribute) => attribute.startsWith("macro("))) {
      const side = own(right, left).length > 0 ? "right" : "left";
      const message = `cannot tell what ${extra.at(-1)?.slice(6, -1)} makes of it; -I names the folder of its header`;
      return unknownFor(diagnosticAt(this.units[side], symbols[side].entity, message));
    }
    return this.parted(symbols, (symbol, other) => {
      const mine = own(symbol, other);
      return mine.length > 0
        ? `is ${shortened(mine.join(", "))}`
        : `is not ${shortened(own(other, symbol).join(", "))}`;
    });
  }

  private typeOf(symbols: Sides<LinkerSymbol>): Verdict | undefined {
    const [left, right] = SIDES.map((side) => symbols[side].entity.type());
    const key = (type: Type): string => withoutConst(typeKey(type)).replace(/countof\([\w$]+\)/, "countof");
    const same =
      key(left) === key(right) || (!symbols.left.defined && (saysLess(left, right) || saysLess(right, left)));
    // Writing to what is now read-only traps.
    const frozen = symbols.right.defined && isConst(right) && !isConst(left) && this.mayBeWritten(symbols.right, right);
    if (same && !frozen) return undefined;
    return this.parted(symbols, ({ entity }) => `has the type ${shortened(typeKey(entity.type()))}`);
  }

  /** An assignment would not compile, so only a pointer can: one that `&` makes, or an array decays to. */
  private mayBeWritten({ name, linkage }: LinkerSymbol, type: Type): boolean {
    const { tokens } = this.units.right.contents;
    if (linkage !== "static" || holdsArray(type.kind === "array" ? type.element : type)) return true;
    return this.units.right.mentions.indicesOf(name).some((index) => {
      let before = index - 1;
      while (tokens.kind(before) === "(") before--;
      let after = index + 1;
      while (tokens.kind(after) === ")") after++;
      const decays = type.kind === "array" && tokens.kind(after) !== "[" && tokens.kind(before) !== "sizeof";
      return decays || tokens.kind(before) === "&";
    });
  }

  private initialValues(symbols: Sides<LinkerSymbol>): Verdict | undefined {
    const { units, aliases } = this;
    const [left, right] = SIDES.map((side) => symbols[side].entity);
    if (!left.initializer && !right.initializer) return undefined;
    if (aliases.size === 0 && this.differences.identical(left, right)) return undefined;
    const trees = { left: left.parseInitializer(), right: right.parseInitializer() };
    const partial = (side: Side): boolean =>
      units[side].contents.tokens.notesIn(symbols[side].entity).some((note) => note.index > symbols[side].entity.at);
    const unread = SIDES.find((side) => symbols[side].entity.initializer && (!trees[side] || partial(side)));
    if (unread) {
      const message = "the initial value may differ, and cannot be read; -I names a folder of headers";
      return unknownFor(diagnosticAt(units[unread], nameOf(symbols[unread]), message));
    }
    const values = { left: initialValue(left.type(), trees.left), right: initialValue(right.type(), trees.right) };
    const renamed = (key: string): string =>
      key.replace(/"(?:\\.|[^"\\])*"|[.>]?[\w$]+/g, (it) => aliases.get(it) ?? it);
    const path = [...values.left.keys(), ...values.right.keys()].find(
      (each) => renamed(values.left.get(each)?.key ?? "0") !== (values.right.get(each)?.key ?? "0"),
    );
    if (path === undefined) return undefined;
    const shown = (side: Side, exact: boolean): string => {
      const part = values[side].get(path);
      const whole = part ?? values[side].get([...values[side].keys()].find((each) => path.startsWith(each)) ?? path);
      return shortened(whole ? (exact ? whole.key : units[side].quote(whole.at)) : "0");
    };
    const exact = shown("left", false) === shown("right", false);
    const statement = (side: Side): Statement => ({
      text: `has the initial value ${shown(side, exact)}${path && ` at ${shortened(path)}`}`,
      at: values[side].get(path)?.at ?? nameOf(symbols[side]),
    });
    return declaredOtherwise(units, { left: statement("left"), right: statement("right") });
  }
}

export function nameOf({ entity }: LinkerSymbol): { start: number; end: number } {
  return { start: entity.at, end: entity.at + 1 };
}

/** Whether one declaration only leaves out the other's parameters or length. */
function saysLess(type: Type, other: Type): boolean {
  if (type.kind === "function" && other.kind === "function") {
    return !type.parameters && typeKey(type.result) === typeKey(other.result);
  }
  const open = type.kind === "array" && type.length === undefined;
  return open && other.kind === "array" && typeKey(type.element) === typeKey(other.element);
}

function isConst(type: Type): boolean {
  return type.const === true || (type.kind === "array" && isConst(type.element));
}

function holdsArray(type: Type): boolean {
  if (type.kind === "record") return type.record.members?.some((member) => holdsArray(member.type)) ?? true;
  return type.kind === "array" || type.kind === "unknown";
}
