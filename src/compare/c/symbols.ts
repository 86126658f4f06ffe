import { diagnosticAt } from "../../base/place.js";
import { opposite, type Result, SIDES, type Side, type Sides, type Verdict } from "../../base/result.js";
import type { UnitDifferences } from "../../c/differences.js";
import { actsAlone, isLinked, isObscure, type Linked } from "../../c/linked.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { usedNames } from "../../c/uses.js";
import type { CompareOptions } from "../options.js";
import { declaredOtherwise, shortened, unknownFor } from "./outcomes.js";
import { earlyCalls, isLibraryFunction, refersTo } from "./references.js";
import { type LinkerSymbol, nameOf, SymbolDifferences } from "./symbol-differences.js";

/** Callers are compared with what each side declares of these, and an unused thing is the same whether it is kept. */
const SEEN_BY_CALLERS = /^(?:noreturn|pure|const|returns_twice|used|retain)$/;
const DEFINING = /^(?:alias|ifunc|weakref)\(/;
const RENAMING = /^(?:asm|alias|ifunc|weakref|weak|symver)\b/;
const ORDERED = /^(?:constructor|destructor|section|allocate)\b/;

/** Compares what the linker sees of two files: objects, linkage, aliases, and what runs by itself. */
export class Symbols {
  /** The names whose definitions differ or went, whether or not anything here uses them. */
  readonly altered = new Set<string>();
  private readonly compared: SymbolDifferences;
  private readonly definedFunctions: Sides<Set<string>>;

  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly differences: UnitDifferences,
    private readonly aliases: ReadonlyMap<string, string>,
    options: CompareOptions,
  ) {
    this.compared = new SymbolDifferences(units, differences, aliases, options);
    const names = (side: Side): Set<string> => new Set(units[side].functions.map(({ name }) => name));
    this.definedFunctions = { left: names("left"), right: names("right") };
  }

  /** For objects, and for functions that neither side defines in C. Those that are the same have none. */
  results(file: string): Result[] {
    const { units, aliases } = this;
    const entities = aliases.size > 0 ? SIDES.flatMap((side) => units[side].contents.entities) : this.suspects();
    const former = new Map([...aliases].map(([left, right]) => [right, left]));
    const lefts = new Set(units.left.contents.entities);
    const names = entities
      .filter(isLinked)
      .map((it) => (lefts.has(it) ? it.label : (former.get(it.label) ?? it.label)));
    return [...new Set(names)].flatMap((name) => {
      const symbols = { left: this.symbol("left", name), right: this.symbol("right", aliases.get(name) ?? name) };
      const inC = SIDES.some((side) => this.definedFunctions[side].has(symbols[side]?.name ?? ""));
      const isObject = SIDES.some((side) => symbols[side]?.entity.category === "object" && symbols[side].defined);
      const verdict = inC && !isObject ? undefined : this.verdict(symbols);
      if (!verdict) return [];
      const places = SIDES.flatMap((side) =>
        symbols[side] ? [[side, units[side].locate(nameOf(symbols[side]))]] : [],
      );
      const kind = SIDES.some((side) => symbols[side]?.entity.category === "object") ? { kind: "object" as const } : {};
      return { file, name, ...kind, ...verdict, places: Object.fromEntries(places) };
    });
  }

  /** How two definitions of a function differ outside their signatures and bodies, if they do. */
  linkage(definitions: Sides<FunctionDefinition>): Verdict | undefined {
    const [left, right] = SIDES.map((side) => this.symbol(side, definitions[side].name));
    if (!left || !right) return undefined;
    const verdict = this.compared.linkageOf({ left, right });
    if (verdict) this.altered.add(left.name);
    const unused = (side: Side): boolean => !this.isUsed(side, definitions[side].name);
    return verdict && SIDES.every(unused) ? undefined : verdict;
  }

  /** Why a definition that only the right side has is not harmless, if it is not. */
  intrusion(name: string, at: FunctionDefinition | Linked): Verdict | undefined {
    const { units } = this;
    const symbol = this.symbol("right", name);
    const spelled = symbol ? [] : [...units.right.mentions.namesIn(at)].map((word) => word.replace(/^__|__$/g, ""));
    const attributes = symbol?.attributes ?? spelled.filter((word) => /^(?:con|de)structor$/.test(word));
    const external = symbol?.linkage === "external";
    const acting = attributes.find((attribute) => actsAlone(attribute) || (external && DEFINING.test(attribute)));
    const left = this.symbol("left", name);
    if (acting) {
      return declaredOtherwise(units, {
        left: { text: "does not define it", at: left?.entity },
        right: { text: `defines it as ${shortened(acting)}`, at },
      });
    }
    const own = !external && !units.right.contents.tokens.isIncluded(at.start);
    if (name.includes("(") || (own && attributes.some(isObscure) && units.right.mentions.byLinker(name))) {
      return unknownFor(diagnosticAt(units.right, at, "a macro that is not defined may have this run by itself"));
    }
    const declaredBySystem = left ? units.left.contents.tokens.isSystem(left.entity.at) : false;
    const library =
      external && (declaredBySystem || (symbol.entity.category === "function" && isLibraryFunction(name)));
    const use = units.left.declares(name) && !left ? undefined : refersTo(units.left, name);
    if (!use && !library) return undefined;
    return declaredOtherwise(units, {
      left: { text: "takes it from elsewhere", at: use ?? left?.entity },
      right: { text: "defines it here", at },
    });
  }

  /** Constructors run, and sections are filled, in the order of definition. */
  order(file: string): Result[] {
    const { units, aliases } = this;
    const placed = (side: Side): LinkerSymbol[] => {
      const marked = units[side].contents.entities.filter(
        (it) => isLinked(it) && it.attributes.some((each) => ORDERED.test(each)),
      );
      const symbols = [...new Set(marked.map(({ label }) => label))].flatMap((name) => this.symbol(side, name) ?? []);
      const runs = ({ entity, attributes }: LinkerSymbol): boolean =>
        entity.category === "object" || attributes.some((each) => /^(?:con|de)structor/.test(each));
      return symbols.filter((it) => it.defined && runs(it)).sort((a, b) => a.entity.at - b.entity.at);
    };
    const queue = (symbol: LinkerSymbol): string => symbol.attributes.filter((each) => ORDERED.test(each)).join();
    const rights = placed("right");
    const twin = (symbol: LinkerSymbol): LinkerSymbol | undefined =>
      rights.find(({ name }) => name === (aliases.get(symbol.name) ?? symbol.name));
    const last = new Map<string, Sides<LinkerSymbol>>();
    for (const left of placed("left")) {
      const right = twin(left);
      if (!right) continue;
      const before = last.get(queue(left));
      last.set(queue(left), { left, right });
      if (!before || before.right.entity.at < right.entity.at) continue;
      const verdict = declaredOtherwise(units, {
        left: { text: `defines it after ${before.left.name}`, at: left.entity },
        right: { text: `defines it before ${before.right.name}`, at: right.entity },
      });
      const places = { left: units.left.locate(left.entity), right: units.right.locate(right.entity) };
      return [
        { file, name: left.name, ...(left.entity.category === "object" && { kind: "object" }), ...verdict, places },
      ];
    }
    return [];
  }

  /** A call that comes before its callee's declaration converts no argument. */
  implicitCalls(file: string): Result[] {
    const { units } = this;
    if (this.differences.suspects.length === 0 || units.left.incomplete || units.right.incomplete) return [];
    const early = { left: earlyCalls(units.left), right: earlyCalls(units.right) };
    return SIDES.flatMap((side) =>
      [...early[side]].flatMap(([name, at]) => {
        const declaration = units[opposite(side)].mentions.declarationsOf(name)[0];
        if (early[opposite(side)].has(name) || !declaration || !this.isUsed(opposite(side), name)) return [];
        const [before, after] = [
          { text: "calls it before it is declared", at },
          { text: "declares it first", at: declaration },
        ];
        const verdict = declaredOtherwise(
          units,
          side === "left" ? { left: before, right: after } : { left: after, right: before },
        );
        return { file, name, ...verdict, places: { [side]: units[side].locate(at) } };
      }),
    );
  }

  isUsed(side: Side, name: string): boolean {
    return usedNames(this.units[side]).has(name);
  }

  private suspects(): Linked[] {
    return this.differences.suspects.flatMap(({ left, right }) => [...left, ...right]).filter(isLinked);
  }

  private symbol(side: Side, name: string): LinkerSymbol | undefined {
    const all = this.units[side].mentions.declarationsOf(name);
    if (all.length === 0) return undefined;
    const attributes = [...new Set(all.flatMap((it) => it.attributes))]
      .filter((it) => !SEEN_BY_CALLERS.test(it))
      .sort();
    const definition =
      all.find(
        (it) => it.initializer || it.category === "function" || it.attributes.some((each) => DEFINING.test(each)),
      ) ?? all.find((it) => it.category === "object" && it.storage !== "extern");
    // Under GNU's older rules, `extern inline` and `inline` mean each other.
    const onlyInline = attributes.includes("gnu_inline")
      ? definition?.inline && definition.storage === "extern"
      : all.every((it) => it.inline && it.storage !== "extern");
    const linkage = all.some((it) => it.storage === "static") ? "static" : onlyInline ? "inline only" : "external";
    return { name, entity: definition ?? all[all.length - 1], defined: definition !== undefined, linkage, attributes };
  }

  private verdict(symbols: Partial<Sides<LinkerSymbol>>): Verdict | undefined {
    const { left, right } = symbols;
    const name = left?.name ?? right?.name ?? "";
    if (right?.defined && !left?.defined) {
      // What follows a function that ended too early is not at file level at all.
      if (right.entity.category === "object" && this.units.right.mentions.functionAt(right.entity.at)) return undefined;
      this.altered.add(name);
      const replaces = this.definedFunctions.left.has(name);
      const listed = right.linkage === "external" ? ({ verdict: "added" } as const) : undefined;
      return replaces ? undefined : (this.intrusion(right.name, right.entity) ?? listed);
    }
    if (left?.defined && !right?.defined) {
      this.altered.add(name);
      const needed = left.linkage === "external" || this.units.left.mentions.byLinker(name);
      const stillUsed = (right || !this.units.right.declares(name)) && refersTo(this.units.right, name);
      return needed || stillUsed ? { verdict: "missing" } : undefined;
    }
    const verdict = left && right ? this.compared.between({ left, right }) : this.loneDeclaration(symbols);
    if (!verdict) return undefined;
    this.altered.add(name);
    // What only one side uses is covered by the proofs of its users.
    const exported = SIDES.some((side) => symbols[side]?.defined && symbols[side].linkage === "external");
    // An unknown macro may be a definition of its own, which only stands before this one.
    const obscure =
      left && right && verdict.verdict === "unknown" && left.attributes.join() !== right.attributes.join();
    return exported || obscure || SIDES.every((side) => this.isUsed(side, symbols[side]?.name ?? name))
      ? verdict
      : undefined;
  }

  /** A declaration that only one side has matters here if it makes the name stand for another symbol. */
  private loneDeclaration(symbols: Partial<Sides<LinkerSymbol>>): Verdict | undefined {
    const side = symbols.left ? "left" : "right";
    const symbol = symbols[side];
    const renaming = symbol?.attributes.find((attribute) => RENAMING.test(attribute));
    if (!symbol || !renaming) return undefined;
    const has = { text: `declares it as ${shortened(renaming)}`, at: symbol.entity };
    const lacks = { text: "does not declare it", at: refersTo(this.units[opposite(side)], symbol.name) };
    return declaredOtherwise(this.units, side === "left" ? { left: has, right: lacks } : { left: lacks, right: has });
  }
}
