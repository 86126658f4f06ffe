import { SIDES, type Side, type Sides } from "../../base/result.js";
import { isUnaddressed } from "../../c/addresses.js";
import { type UnitDifferences, unitDifferences } from "../../c/differences.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { isHeader } from "../../c/uses.js";
import { Calls, calleeName, returnsTwice } from "../../lower/calls.js";
import { someNode } from "../../lower/tree.js";
import { summarise } from "../../values/effects/summary.js";
import type { Callees } from "../../values/inlining.js";
import type { Body, Summary } from "../../values/translate/context.js";
import { valueKey } from "../../values/translate/sorts.js";
import type { CompareOptions } from "../options.js";

// Finds the bodies of the functions that two files call: in those files, or elsewhere in their trees.

/** With one of these, a definition may not be what a call runs, or may not run as its text says. */
const UNRELIABLE = /^(weak|naked|interrupt|signal|optimize|target|ifunc|alias|asm|macro)/;
/** These mean something else in a caller's frame. */
const FRAME_BOUND = /alloca|^strn?dupa$|^__builtin_(return|frame)_address$|^__builtin_apply/;
const DEEPEST_SUMMARY = 6;

/** One file's definitions, each parsed at most once for inlining. */
class Library {
  readonly calls: Calls;
  private readonly definitions = new Map<string, FunctionDefinition | undefined>();
  private readonly bodies = new Map<string, Body | undefined>();
  private readonly summaries = new Map<string, Summary | undefined>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly prefix: string,
    private readonly options: CompareOptions,
  ) {
    this.calls = new Calls(unit, options);
    for (const definition of unit.functions)
      this.definitions.set(definition.name, this.definitions.has(definition.name) ? undefined : definition);
  }

  definition(name: string): FunctionDefinition | undefined {
    return this.definitions.get(name);
  }

  body(name: string): Body | undefined {
    if (!this.bodies.has(name)) {
      const body = this.parsed(name);
      const bound =
        body &&
        someNode(
          body.syntax.body,
          () => false,
          (e) => e.kind === "call" && (returnsTwice(e) || FRAME_BOUND.test(calleeName(e) ?? "")),
        );
      this.bodies.set(name, bound ? undefined : body);
    }
    return this.bodies.get(name);
  }

  /** A function that is being summarised has no summary yet, so recursion may do anything. */
  summary(name: string, depth = 0): Summary | undefined {
    if (!this.summaries.has(name) && depth <= DEEPEST_SUMMARY) {
      this.summaries.set(name, undefined);
      const body = this.options.impure?.includes(name) ? undefined : this.parsed(name);
      this.summaries.set(name, body && this.summarised(body, depth));
    }
    return this.summaries.get(name);
  }

  private summarised(body: Body, depth: number): Summary {
    const sources = new Set([body]);
    const summary = summarise(body, (name) => {
      const inner = this.summary(name, depth + 1);
      for (const source of inner?.sources ?? []) sources.add(source);
      return inner;
    });
    return { ...summary, sources: summary.writes ? [...sources] : summary.results ? [body] : [] };
  }

  private parsed(name: string): Body | undefined {
    const { unit, calls, prefix } = this;
    const definition = this.definition(name);
    const attributes = definition ? unit.mentions.declarationsOf(name).flatMap((it) => it.attributes) : [];
    // An unknown macro before a static function cannot make it weak.
    if (attributes.some((it) => UNRELIABLE.test(it) && !(definition?.internal && it.startsWith("macro"))))
      return undefined;
    // An `inline` function with external linkage may have another definition, which is the one that is called.
    const shared = definition && !definition.internal;
    if (shared && (unit.mentions.byLinker(name) || unit.mentions.declarationsOf(name).every((it) => it.inline)))
      return undefined;
    const parsed = definition?.parse();
    return parsed && "syntax" in parsed ? { name, syntax: parsed.syntax, unit, calls, prefix } : undefined;
  }
}

export class UnitCallees implements Callees {
  private readonly libraries: Sides<Map<TranslationUnit, Library>> = { left: new Map(), right: new Map() };
  private readonly relations = new Map<string, "apart" | "edited" | "same">();
  private readonly unaddressed = new Map<string, boolean>();
  private differences: UnitDifferences | undefined;

  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly options: CompareOptions,
    readonly aliases: ReadonlyMap<string, string>,
  ) {}

  definition(side: Side, name: string): FunctionDefinition | undefined {
    return this.library(side, this.units[side]).definition(name);
  }

  body(side: Side, name: string, { unit }: Body): Body | undefined {
    const own = this.library(side, unit);
    if (own.definition(name)) return own.body(name);
    const declarations = unit.mentions.declarationsOf(name);
    if (
      declarations.length === 0 ||
      declarations.some((it) => it.storage === "static" || it.attributes.some((a) => /^(weak|asm|alias)/.test(a)))
    )
      return undefined;
    const home = this.library(side, this.units[side]);
    if (home.definition(name)) return home.definition(name)?.internal ? undefined : home.body(name);
    const found = this.options.definitionOf?.(side, name, this.options.configuration);
    return found && this.library(side, found).body(name);
  }

  isPrivateTo(side: Side, { unit }: Body, name: string): boolean {
    return this.library(side, unit).definition(name)?.internal === true;
  }

  isUnaddressed(name: string): boolean {
    const known =
      this.unaddressed.get(name) ??
      SIDES.every((side) => !isHeader(this.units[side].path) && isUnaddressed(this.units[side], name));
    this.unaddressed.set(name, known);
    return known;
  }

  summary(side: Side, name: string, { unit }: Body): Summary | undefined {
    return this.library(side, unit).summary(name);
  }

  relation(side: Side, name: string): "apart" | "edited" | "same" {
    const renamed = side === "right" ? [...this.aliases].find(([, right]) => right === name)?.[0] : undefined;
    const left = renamed ?? name;
    let relation = this.relations.get(left);
    if (!relation) {
      relation = this.related({ left, right: side === "right" ? name : (this.aliases.get(name) ?? name) });
      this.relations.set(left, relation);
    }
    return relation;
  }

  private related(names: Sides<string>): "apart" | "edited" | "same" {
    const [left, right] = SIDES.map((side) => this.definition(side, names[side]));
    if (!left || !right) return left || right ? "apart" : "same";
    this.differences ??= unitDifferences(this.units);
    if (this.differences.identical(left, right)) return "same";
    const [a, b] = SIDES.map((side) =>
      this.units[side].mentions
        .declarationsOf(names[side])
        .map(({ type }) => valueKey(type()))
        .at(-1),
    );
    return a === b ? "edited" : "apart";
  }

  private library(side: Side, unit: TranslationUnit): Library {
    const library =
      this.libraries[side].get(unit) ??
      new Library(unit, unit === this.units[side] ? "" : `${unit.path}: `, this.options);
    this.libraries[side].set(unit, library);
    return library;
  }
}
