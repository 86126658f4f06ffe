import { SIDES, type Side, type Sides } from "../../base/result.js";
import { spell, unpack } from "../preprocess/macros.js";
import { choicesFor, type Target } from "./choices.js";
import { keyOf, type Literal, literalOf, type Means } from "./goal.js";
import { type Branch, type Piece, pathOf } from "./outline.js";
import { type Moment, type Settings, Simulation, settingsKey } from "./simulation.js";
import type { Sources } from "./sources.js";
import { isOn } from "./wrappers.js";

/** One step of the search: macros to set, and branches to reach first. */
interface Move {
  readonly changes: Settings;
  readonly first: readonly Literal[];
}

const MOST_TRIES = 24;
const FEW_TRIES = 6;
const MOST_SITES = 3;
const MOST_KEPT_RUNS = 64;
/** What a simulation counts for at least, with the search for its settings. */
const LEAST_WORK = 1000;
/** Reserved names tell the compiler and the platform, but for those of the C library, which stand-ins lack. */
const PLATFORM = /^_(?!_GLIBC|_USE_|POSIX_|XOPEN_|SC_|PC_|PATH_|DEBUG$|\w+_SOURCE$|_has_include)/;

/** Finds macros under which given branches are on or off. It repairs one literal at a time, and backtracks. */
export class Solver {
  /** In directives that were run, or what takes as long. */
  work = 0;
  /** How many simulations have been run. */
  runCount = 0;
  private readonly runs = new Map<string, Simulation>();
  private readonly keys = new WeakMap<Settings, string>();
  /** The macros that some goal could set only by force. Whatever lies under them needs the same. */
  private readonly forced = new Set<string>();
  private tries = 0;
  private pinning = true;

  constructor(
    private readonly sources: Sides<Sources>,
    /** Whether a macro that the files derive from others is reached through those. */
    private readonly derives: () => boolean,
  ) {}

  run(side: Side, settings: Settings): Simulation {
    if (!this.keys.has(settings)) this.keys.set(settings, settingsKey(settings));
    const key = side + this.keys.get(settings);
    const run = this.runs.get(key) ?? new Simulation(this.sources[side], settings);
    if (!this.runs.delete(key)) {
      this.runCount++;
      this.work += Math.max(LEAST_WORK, run.steps);
    }
    this.runs.set(key, run);
    if (this.runs.size > MOST_KEPT_RUNS) this.runs.delete(this.runs.keys().next().value ?? "");
    return run;
  }

  holds(literal: Literal, settings: Settings): boolean {
    if ("macro" in literal) return isOn(settings, literal.macro) === literal.on;
    return this.run(literal.side, settings).on.has(literal.branch) === literal.on;
  }

  /** More settings, under which all literals hold. */
  extend(settings: Settings, literals: readonly Literal[], means: Means): Settings | undefined {
    this.work += literals.length;
    if (contradicts(literals)) return undefined;
    // What flags can reach is reached so.
    for (const each of means === "force" ? (["flags", "force"] as const) : [means]) {
      // Adding to a configuration is only a saving, so it gets fewer tries.
      this.tries = settings.size > 0 ? MOST_TRIES - FEW_TRIES : 0;
      const found = this.search(settings, literals, each, settings);
      if (!found) continue;
      const forced = each === "force" && this.pinning ? [...found.keys()].filter((name) => !settings.has(name)) : [];
      for (const name of forced) this.forced.add(name);
      return found;
    }
    return undefined;
  }

  /** Whether it is only `-D` and `-U` that keep some literals from holding. */
  isRuledOut(literals: readonly Literal[]): boolean {
    if (this.sources.left.pinned.size === 0) return false;
    this.pinning = false;
    const found = this.extend(new Map(), literals, "force");
    this.pinning = true;
    return found !== undefined;
  }

  private readonly charge = (work: number): void => {
    this.work += work;
  };

  private search(settings: Settings, wanted: readonly Literal[], means: Means, base: Settings): Settings | undefined {
    const failing = wanted.find((literal) => !this.holds(literal, settings));
    const clashes = failing || means === "force" ? [] : this.clashes(settings, wanted, base);
    if (!failing && clashes.length === 0) return settings;
    const keys = new Set(wanted.map(keyOf));
    // Only what this search has set may be set again.
    const held = (): Target[] => (base.size === 0 ? wanted.flatMap((it) => this.upholding(it, settings)) : []);
    const moves = failing ? this.moves(failing, settings, means, held) : [{ changes: new Map(), first: clashes }];
    for (const { changes, first } of moves) {
      const more = [...first.filter((literal) => !keys.has(keyOf(literal))), ...wanted];
      if ((changes.size === 0 && more.length === wanted.length) || contradicts(more)) continue;
      if (++this.tries > MOST_TRIES) return undefined;
      const found = this.search(changes.size > 0 ? new Map([...settings, ...changes]) : settings, more, means, base);
      if (found) return found;
    }
    return undefined;
  }

  /** What must be off for flags to give these settings: the directives that contradict them. */
  private clashes(settings: Settings, wanted: readonly Literal[], base: Settings): Literal[] {
    return SIDES.filter((side) => wanted.some((it) => "side" in it && it.side === side)).flatMap((side) =>
      [...this.run(side, settings).overridden]
        .filter(([, name]) => !base.has(name) && !this.forced.has(name))
        .map(([{ branch }]) => literalOf(side, branch, false)),
    );
  }

  /** The outcomes of conditions on which a literal rests, as far as it holds. */
  private upholding(literal: Literal, settings: Settings): Target[] {
    if ("macro" in literal) return [];
    const { side, branch, on } = literal;
    const run = this.run(side, settings);
    const path = pathOf(branch).filter((each) => !each.conditional?.guard && run.on.has(each) === on);
    return path.flatMap((each) => targetOf(each, on, run) ?? []);
  }

  private *moves(literal: Literal, settings: Settings, means: Means, held: () => Target[]): Generator<Move> {
    if ("macro" in literal) {
      const free = literal.on && !settings.has(literal.macro) && !this.sources.left.isPinned(literal.macro);
      if (free) yield { changes: new Map([[literal.macro, "1"]]), first: [] };
      return;
    }
    const { side, branch, on } = literal;
    const run = this.run(side, settings);
    const path = pathOf(branch).filter((each) => !each.conditional?.guard);
    if (on && run.on.has(branch.outline.root)) {
      const blocked = path.find((each) => !run.on.has(each));
      if (blocked) yield* this.switches(side, blocked, true, settings, means, held);
      return;
    }
    if (!on) for (const each of path.reverse()) yield* this.switches(side, each, false, settings, means, held);
    const includers = this.sources[side].includersOf(branch.outline).map((piece) => piece.branch);
    if (on) {
      const near = (each: Branch): number => (run.on.has(each.outline.root) ? 0 : 1);
      const off = includers.filter((each) => !run.on.has(each)).sort((a, b) => near(a) - near(b));
      for (const each of off.slice(0, MOST_SITES)) yield { changes: new Map(), first: [{ side, branch: each, on }] };
    } else if (includers.length <= MOST_SITES) {
      yield { changes: new Map(), first: includers.map((each) => ({ side, branch: each, on })) };
    }
  }

  /** The moves that turn one branch, whose `#if` is reached, on or off. */
  private *switches(
    side: Side,
    branch: Branch,
    on: boolean,
    settings: Settings,
    means: Means,
    held: () => Target[],
  ): Generator<Move> {
    const sources = this.sources[side];
    const run = this.run(side, settings);
    const target = targetOf(branch, on, run);
    if (!target) return;
    const { moment } = target;
    const isFree = (name: string): boolean => {
      if (name === "__cplusplus" || name === "defined" || (means === "options" && PLATFORM.test(name))) return false;
      return !this.pinning || !sources.isPinned(name);
    };
    const cost = (changes: Settings): number =>
      [...changes.keys()].reduce((sum, name) => sum + this.cost(side, name, run, moment), 0);
    let hindered = false;
    const isUnset = (name: string): boolean => {
      hindered ||= settings.has(name);
      return !settings.has(name) && isFree(name);
    };
    const cheapest = (targets: Target[], mayChange: (name: string) => boolean): Settings[] =>
      choicesFor(targets, mayChange, sources, this.charge).sort((a, b) => cost(a) - cost(b));
    // A value that suits one condition may not suit the next, so they are also solved together.
    const joint = (others: Target[]): Settings[] => (others.length > 0 ? cheapest([target, ...others], isFree) : []);
    const choices = function* (): Generator<Settings> {
      if (!on) yield* joint(held());
      yield* cheapest([target], isUnset);
      if (on && hindered) yield* joint(held());
    };
    for (const changes of choices()) {
      const derived = [...changes.keys()].filter((name) => this.isDerived(side, name, changes.get(name)));
      const defined = derived.some((name) => this.activeSite(side, name, run, moment));
      const direct = means === "force" || derived.length === 0 || !(defined || this.derives());
      if (direct) yield { changes, first: [] };
      if (derived.length === 0 || means === "force") continue;
      const free = new Map([...changes].filter(([name]) => !derived.includes(name)));
      const ways = derived.map((name) => this.derivations(side, name, changes.get(name), run, moment));
      for (let i = 0; ways.every((each) => each.length > 0) && ways.some((each) => i < each.length); i++) {
        yield { changes: free, first: ways.map((each) => each[Math.min(i, each.length - 1)]) };
      }
    }
  }

  /** The directives that give a macro its state, less those that only give it a default. */
  private sites(side: Side, name: string): Piece[] {
    const sources = this.sources[side];
    if (name.includes("(")) return [];
    const token = sources.lexicon.intern(name, "identifier");
    const asksFirst = ({ conditional }: Branch): boolean =>
      !conditional?.guard && conditional?.branches.some(({ line }) => line.map(unpack).includes(token)) === true;
    const isDefault = (piece: Piece): boolean => piece.directive === "define" && pathOf(piece.branch).some(asksFirst);
    return sources.definitionsOf(token).filter((piece) => !isDefault(piece) && !sources.isDead(piece.branch));
  }

  /** A macro that the files only take away, or take away and set otherwise, is one that they expect from outside. */
  private isDerived(side: Side, name: string, value: string | undefined): boolean {
    const sites = this.forced.has(name) ? [] : this.sites(side, name);
    if (value === undefined || sites.every(({ directive }) => directive === "define")) return sites.length > 0;
    return sites.some(({ directive, line }) => {
      const given = spell(line.slice(1), this.sources[side].lexicon);
      return directive === "define" && (given === value || !/^\d+$/.test(given));
    });
  }

  private activeSite(side: Side, name: string, run: Simulation, moment: Moment): Piece | undefined {
    const sites = this.sites(side, name);
    const active = sites.length > 0 && run.definitionAt(this.sources[side].lexicon.intern(name, "identifier"), moment);
    return sites.find((site) => site === active);
  }

  /** What may give a macro another state: another of its directives, or not the present one. */
  private derivations(side: Side, name: string, value: string | undefined, run: Simulation, moment: Moment): Literal[] {
    const active = this.activeSite(side, name, run, moment);
    const others = this.sites(side, name)
      .filter((site) => !run.on.has(site.branch) && (site.directive === "undef") === (value === undefined))
      .slice(0, MOST_SITES)
      .map(({ branch }) => ({ side, branch, on: true }));
    return active ? [...others, { side, branch: active.branch, on: false }] : others;
  }

  /** Options come before the platform, and both before what the files or the compiler define. */
  private cost(side: Side, name: string, run: Simulation, moment: Moment): number {
    if (this.activeSite(side, name, run, moment)) return 12;
    const sources = this.sources[side];
    if (!name.includes("(") && sources.initial(sources.lexicon.intern(name, "identifier"))) return 8;
    return 2 + (PLATFORM.test(name) ? 2 : 0) + (this.sites(side, name).length > 0 ? 1 : 0);
  }
}

/** Undefined unless a run reaches the branch's `#if`. */
function targetOf(branch: Branch, on: boolean, run: Simulation): (Target & { moment: Moment }) | undefined {
  const { conditional } = branch;
  const moment = conditional && run.met.get(conditional);
  return moment && { branch, conditional, on, moment, facts: run.factsAt(moment) };
}

/** Whether literals ask for two branches of one `#if`, or for a thing and its absence. */
function contradicts(literals: readonly Literal[]): boolean {
  const chosen = new Map<string, Branch | undefined>();
  for (const literal of literals) {
    if (!literal.on) continue;
    chosen.set(keyOf({ ...literal, on: false }), undefined);
    if ("macro" in literal) continue;
    for (const branch of pathOf(literal.branch)) {
      const key = `${literal.side} ${branch.conditional?.branches[0].id}`;
      if ((chosen.get(key) ?? branch) !== branch) return true;
      chosen.set(key, branch).set(keyOf({ ...literal, branch, on: false }), undefined);
    }
  }
  return literals.some((literal) => !literal.on && chosen.has(keyOf(literal)));
}
