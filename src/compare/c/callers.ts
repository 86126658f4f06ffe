import { fails, type Result, SIDES, type Side, type Sides, type Verdict } from "../../base/result.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { isHeader } from "../../c/uses.js";
import type { ValueOptions } from "../../values/comparison.js";
import type { CompareOptions, Finding } from "../options.js";
import type { UnitCallees } from "./callees.js";
import { provisosOfAll } from "./merge.js";
import { mayBePasted } from "./references.js";

// Nothing can tell a private function's versions apart but its callers. If all of those are proved with it inlined,
// it may change as it likes, or go.

/** Among more failures than this, a caller that has failed on its own is not tried again. */
const MOST_RETRIED = 8;

/** Compares a function's two versions. Undefined if there is no proof, nor a proviso. */
export type ProveWith = (
  definitions: Sides<FunctionDefinition>,
  how: Pick<ValueOptions, "inline" | "aim">,
) => Verdict | undefined;

export type Difference = Verdict & { verdict: "different" } & Pick<Finding, "doubtful">;

/** By name: the functions that other configurations have shown to differ, callers and all. */
export type Differences = ReadonlyMap<string, Difference>;

export class Callers {
  constructor(
    private readonly units: Sides<TranslationUnit>,
    private readonly callees: UnitCallees,
    private readonly options: CompareOptions,
    private readonly prove: ProveWith,
  ) {}

  settle(findings: readonly Finding[], earlier: Differences): Finding[] {
    const lost = (name: string): boolean => earlier.has(name) && !earlier.get(name)?.unless;
    const results = new Map(findings.map(({ result }) => [result.name, result]));
    const failing = [...results.values()].filter(fails);
    // One that needs provisos elsewhere gains nothing by doing without them here.
    const hopeful = failing.filter((it) => !lost(it.name) && !("unless" in it && earlier.has(it.name)));
    const open = new Set(hopeful.map(({ name }) => name).filter((name) => this.isPrivate(name)));
    const roots = new Map<string, Set<string>>();
    for (const name of open)
      for (const root of this.rootsOf(name, open)) roots.set(root, (roots.get(root) ?? new Set<string>()).add(name));
    const isUnproved = (name: string): boolean => (results.get(name)?.verdict ?? "equivalent") !== "equivalent";
    const [inlined, verdicts] = [new Set(open), new Map<string, Verdict>()];
    for (const [root, reached] of [...roots].sort(([a], [b]) => Number(isUnproved(b)) - Number(isUnproved(a)))) {
      if (![...reached].some((name) => open.has(name))) continue;
      const [left, right] = SIDES.map((side) => this.callees.definition(side, this.nameOn(side, root)));
      const worthwhile = left && right && !lost(root) && (!isUnproved(root) || failing.length <= MOST_RETRIED);
      // A function's own provisos say more than its caller's would.
      const aim = [...reached].every((name) => "unless" in (results.get(name) ?? {})) ? "proof" : "provisos";
      const verdict = worthwhile ? this.prove({ left, right }, { inline: inlined, aim }) : undefined;
      if (verdict) verdicts.set(root, verdict);
      else for (const name of reached) open.delete(name);
    }
    return findings.map((finding) => {
      const { name, file, places } = finding.result;
      const own = verdicts.get(name);
      if (own?.verdict === "equivalent" && isUnproved(name) && this.isLinkedAlike(name))
        return { result: { file, name, ...own, places } };
      const theirs = [...roots].flatMap(([root, reached]) => (reached.has(name) && verdicts.get(root)) || []);
      // A function that nothing here calls may be called from a file that includes this one.
      const called = theirs.length > 0 || this.options.entries?.length;
      return open.has(name) && called
        ? { result: { file, name, ...combined(theirs, finding.result), places } }
        : finding;
    });
  }

  private nameOn(side: Side, name: string): string {
    return side === "right" ? (this.callees.aliases.get(name) ?? name) : name;
  }

  private isPrivate(name: string): boolean {
    const { entries, functionsOnly } = this.options;
    if (this.callees.aliases.has(name) || !this.callees.definition("left", name) || entries?.includes(name))
      return false;
    const hidden = SIDES.every((side) => {
      const { path, mentions } = this.units[side];
      const definition = this.callees.definition(side, name);
      const internal =
        !definition || entries?.length || (definition.internal && (definition.included || !isHeader(path)));
      return (
        internal &&
        !mentions.outsideBodies(name) &&
        !mayBePasted(this.units[side], name) &&
        !(functionsOnly && mentions.whereOff(name))
      );
    });
    return hidden && this.isLinkedAlike(name);
  }

  private isLinkedAlike(name: string): boolean {
    const [left, right] = SIDES.map((side) => {
      const own = this.nameOn(side, name);
      const declarations = this.units[side].mentions.declarationsOf(own);
      const definition = this.callees.definition(side, own);
      const attributes = [...new Set(declarations.flatMap((it) => it.attributes))].sort();
      return (
        definition &&
        `${definition.internal || declarations.map((it) => it.inline && it.storage).find((it) => it !== false)} ${attributes}`
      );
    });
    return !left || !right || left === right;
  }

  /** The functions, by their names on the left, through which a private one is reached. */
  private rootsOf(name: string, open: ReadonlySet<string>): Set<string> {
    const roots = new Set<string>();
    const inner = new Set([name]);
    for (const callee of inner) {
      for (const side of SIDES) {
        for (const caller of this.callersOf(side, callee)) {
          const renamed = side === "right" ? [...this.callees.aliases].find(([, it]) => it === caller)?.[0] : undefined;
          const own = renamed ?? caller;
          // A new function is inlined where it is called, and has no behaviour to keep where it is not.
          const added = !this.units.left.functions.some((it) => it.name === own);
          (open.has(own) || added ? inner : roots).add(own);
        }
      }
    }
    return roots;
  }

  private readonly graphs: Partial<Sides<Map<string, string[]>>> = {};

  private callersOf(side: Side, name: string): readonly string[] {
    const { functions, mentions } = this.units[side];
    let graph = this.graphs[side];
    if (!graph) {
      graph = new Map();
      for (const definition of functions)
        for (const callee of mentions.namesIn(definition))
          graph.get(callee)?.push(definition.name) ?? graph.set(callee, [definition.name]);
      this.graphs[side] = graph;
    }
    return graph.get(name) ?? [];
  }
}

/** What a private function's callers say of it. */
function combined(verdicts: readonly Verdict[], own: Result): Verdict {
  const assumed = provisosOfAll(verdicts);
  const different = verdicts.filter((it) => it.verdict === "different");
  if (different.length === 0) return { verdict: "equivalent", by: "callers", ...(assumed.length > 0 && { assumed }) };
  if (own.verdict === "different" && own.unless)
    return { verdict: own.verdict, counterexample: own.counterexample, unless: own.unless };
  return { ...different[0], unless: assumed };
}
