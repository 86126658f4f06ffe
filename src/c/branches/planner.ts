import { limitMessage } from "../../base/limits.js";
import type { Diagnostic } from "../../base/place.js";
import { SIDES, type Side, type Sides } from "../../base/result.js";
import type { Configuration } from "../preprocess/configuration.js";
import { spell } from "../preprocess/macros.js";
import type { TranslationUnit } from "../unit.js";
import { conditionsIn, type Edits, editsBetween } from "./edits.js";
import { type Goal, keyOf, type Literal, literalOf, type Means, RANKS } from "./goal.js";
import { Goals } from "./goals.js";
import { declarationsLeftOut, ownHeaderLeftOut } from "./needs.js";
import { type Branch, Outlines, type Piece, pathOf, subjectOf } from "./outline.js";
import { type Settings, settingsKey } from "./simulation.js";
import { Solver } from "./solver.js";
import { Sources } from "./sources.js";
import { isOn } from "./wrappers.js";

/** A configuration to compare. */
export interface Plan {
  readonly configuration: Configuration;
  /** Whether a compiler's flags can give it. */
  readonly byFlags: boolean;
  readonly settings: Settings;
  readonly promises: readonly Promised[];
}

/** A branch with an edit, which a plan is the first to switch on. */
export interface Promised {
  readonly side: Side;
  readonly path: string;
  /** The offset of its text; 0 for a whole file. */
  readonly start: number;
  /** Whether the edit is more than a directive. */
  readonly isText: boolean;
  /** Its first line and its last. */
  lines(): [number, number];
  gap(message: string): Gap;
}

/** Text that should have been compared, and was not. */
export interface Gap {
  readonly side: Side;
  /** Its `#if`. */
  readonly name: string;
  /** The function that holds that `#if`, if one does. */
  readonly owners: readonly string[];
  readonly reason: Diagnostic;
}

export interface Circumstances {
  /** Whether each edited header is also compared as a file of its own. */
  readonly headersApart: boolean;
  /** Whether the flags are those of a real build. */
  readonly compiled: boolean;
}

const PLAIN: Settings = new Map();
const WORK_PER_CONFIGURATION = 100_000;
/** The share of that after which precautions are dropped, to leave the rest for edits. */
const PRECAUTIONS_SHARE = 0.5;
const MOST_NEEDS = 6;

/** Chooses a few configurations that together reach every goal, by packing as many goals as fit into each. */
export class Planner {
  readonly gaps: Gap[] = [];
  private readonly plans: Plan[] = [];
  /** The last plan that had goals of its own, and what it becomes for the callees of other files. */
  private base = PLAIN;
  private readonly variants: Settings[] = [];
  private readonly sources: Sides<Sources>;
  private readonly edits: Edits;
  private readonly goals: Goals;
  private readonly solver: Solver;
  /** What every configuration satisfies if it can. */
  private readonly needed: readonly Literal[];
  private readonly failed = new Set<string>();
  private readonly reachable = new Map<string, boolean>();
  /** How many more configurations may be read for each kind of precaution alone. */
  private readonly spare = { pair: 12, meaning: 2 };

  constructor(
    private readonly units: Sides<TranslationUnit>,
    readonly circumstances: Circumstances,
  ) {
    const { headersApart, compiled } = circumstances;
    const outlines = Outlines.shared();
    this.sources = {
      left: new Sources(units.left.contents, outlines),
      right: new Sources(units.right.contents, outlines),
    };
    this.edits = editsBetween(this.sources);
    // An edited `#undef` shows only if it takes effect on a macro that came from outside.
    const undone = SIDES.flatMap((side) => this.edits.pieces[side]).filter(({ directive }) => directive === "undef");
    for (const side of SIDES)
      for (const piece of undone) this.sources[side].yielding.add(outlines.lexicon.spellings[subjectOf(piece)]);
    this.goals = new Goals(this.sources, this.edits, units.left.incomplete || units.right.incomplete, headersApart);
    this.solver = new Solver(this.sources, () => this.goals.conditionsEdited);
    const guesses = !compiled && this.goals.agenda.pending.length > 0 && units.right.incomplete;
    const header = guesses ? ownHeaderLeftOut(this.sources.right, this.solver.run("right", PLAIN)) : undefined;
    this.needed = header ? [{ side: "right", branch: header.root, on: true }] : [];
  }

  /** The plainest configuration first. Undefined when no goal is left. */
  next(): Plan | undefined {
    const variant = this.variants.shift();
    if (variant) return this.adopted(variant, []);
    const { pending } = this.goals.agenda;
    const open = pending.splice(0).filter((goal) => !this.plans.some(({ settings }) => this.isMet(goal, settings)));
    const first = this.plans.length === 0;
    if (first) for (const goal of open) pending.push(goal);
    const settings = first ? this.completed(PLAIN, []) : this.pack(open);
    if (!settings) return undefined;
    const promises = open
      .filter((goal) => goal.rank === "edit" && this.isMet(goal, settings))
      .flatMap((it) => this.promiseOf(it));
    this.base = settings;
    return this.adopted(settings, promises);
  }

  /** Those of the plans so far. */
  get settings(): Settings[] {
    return this.plans.map(({ settings }) => settings);
  }

  /** Takes a function of this file on whose text a proof under the last plan rests. */
  rely(side: Side, callee: string): void {
    this.goals.rely(side, callee, this.switchedOnBy(this.base));
  }

  /** Plans the last configuration again, with each of some settings that choose branches in another file. */
  vary(choices: readonly Settings[]): void {
    const { limits } = this.units.left.contents.options;
    const known = new Set([...this.settings, ...this.variants].map(settingsKey));
    for (const choice of choices) {
      const variant = new Map([...this.base, ...choice]);
      if (known.has(settingsKey(variant))) continue;
      known.add(settingsKey(variant));
      if (known.size <= limits.configurations) this.variants.push(variant);
      else {
        const reason = { message: limitMessage("configurations", limits) };
        this.gaps.push({ side: "right", name: `#if ${[...choice.keys()][0]}`, owners: [], reason });
      }
    }
  }

  editedConditions(side: Side): Branch[] {
    return conditionsIn(this.edits.pieces[side]);
  }

  conditionsOf(callee: string): Branch[] {
    const { left } = this.sources;
    const declarations = left.declarationsOf(left.lexicon.intern(callee, "identifier"));
    return conditionsIn(declarations.flatMap(({ chunk }) => (chunk.isFunction ? chunk.pieces : [])));
  }

  leaveOut(side: Side, branch: Branch, message: string): void {
    const reason = this.sources[side].diagnose(branch, branch.offset, message);
    this.gaps.push({ side, name: this.headingOf(branch), owners: [], reason });
  }

  private switchedOnBy(settings: Settings): (literal: Literal) => boolean {
    return (literal) => this.solver.holds(literal, settings) && !this.solver.holds(literal, PLAIN);
  }

  private adopted(settings: Settings, promises: readonly Promised[]): Plan {
    const plan = { ...this.planOf(settings), promises };
    this.plans.push(plan);
    return plan;
  }

  /** Takes the names whose declarations differed under the last plan: a branch that is off may use them. */
  follow(names: ReadonlySet<string>): void {
    this.goals.follow(names, this.switchedOnBy(this.plans[this.plans.length - 1].settings));
  }

  private promiseOf({ side, piece }: Goal): Promised[] {
    const { branch } = piece;
    const source = this.sources[side].files.get(branch.outline)?.source;
    if (!source || source.origin === "built-in") return [];
    const siblings = branch.conditional?.branches ?? [];
    const end = siblings[siblings.indexOf(branch) + 1]?.offset ?? branch.conditional?.end ?? source.text.length;
    const lines = (): [number, number] => [source.place(branch.offset).line, source.place(end).line];
    const gap = (message: string): Gap => this.gapAt(side, piece, message);
    return [{ side, path: source.path, start: branch.start, isText: piece.directive === undefined, lines, gap }];
  }

  private gapAt(side: Side, piece: Piece, message: string): Gap {
    const branch = pathOf(piece.branch).findLast((each) => !each.conditional?.guard);
    const name = branch ? this.headingOf(branch) : "(file level)";
    const { pieces } = piece.chunk;
    const { outline } = piece.branch;
    const within = pieces.some(({ conditional }) => conditional && conditional === branch?.conditional);
    const owners = within ? outline.declaredBy(pieces[0]).map((token) => outline.lexicon.spellings[token]) : [];
    return { side, name, owners, reason: this.sources[side].diagnose(piece.branch, piece.offset, message) };
  }

  private headingOf(branch: Branch): string {
    const test = branch.line.length > 0 ? branch : (branch.conditional?.branches[0] ?? branch);
    const text = `#${test.directive} ${spell(test.line, this.sources.left.lexicon)}`.slice(0, 60);
    return test === branch ? text : `#else of ${text}`;
  }

  private isMet({ literals }: Goal, settings: Settings): boolean {
    return literals.every((literal) => this.solver.holds(literal, settings));
  }

  /** The goals that do not fit are left pending. */
  private pack(open: readonly Goal[]): Settings | undefined {
    const { limits } = this.units.left.contents.options;
    let settings: Settings | undefined;
    let kept: Literal[] = [];
    for (const goal of open.toSorted((a, b) => RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank))) {
      const share = this.solver.work / (WORK_PER_CONFIGURATION * limits.configurations);
      const exhausted = share > 1;
      if (goal.rank === "pair" || goal.rank === "meaning") {
        const spent = this.plans.length >= limits.configurations || this.spare[goal.rank] === 0;
        if (share > PRECAUTIONS_SHARE || (spent && !settings)) continue;
      }
      if (this.isHopeless(goal)) continue;
      const wanted = [...goal.literals, ...kept];
      const { runCount } = this.solver;
      const found = exhausted ? undefined : this.reach(goal, settings, wanted);
      if (!found && this.solver.runCount > runCount + 1) this.failed.add(lastKey(goal));
      if (exhausted || (found && this.plans.length >= limits.configurations)) {
        this.gaps.push(this.gapAt(goal.side, goal.piece, limitMessage("configurations", limits)));
        this.goals.agenda.pending.length = 0;
        return undefined;
      }
      if (found) {
        if (!settings && (goal.rank === "pair" || goal.rank === "meaning")) this.spare[goal.rank]--;
        settings = found;
        kept = [...new Set(wanted)];
      } else if (settings) this.goals.agenda.pending.push(goal);
      else if (goal.rank === "edit" && !this.isUnread(goal) && !this.solver.isRuledOut(goal.literals)) {
        const message = "found no macros that switch this on; -D and -U can choose, or rule out, a branch";
        this.gaps.push(this.gapAt(goal.side, goal.piece, message));
      }
    }
    return settings && this.completed(settings, kept);
  }

  private completed(settings: Settings, kept: readonly Literal[]): Settings {
    const { solver, needed } = this;
    const own = (needed.length > 0 && solver.extend(settings, [...needed, ...kept], "flags")) || settings;
    if (this.circumstances.compiled) return own;
    const held = [...kept, ...needed.filter((literal) => solver.holds(literal, own))];
    return SIDES.reduce((before, side) => this.declaring(side, before, held), own);
  }

  /** Switches on, as far as options can, what the edited functions use. `held` stay as they are, and gain those. */
  private declaring(side: Side, start: Settings, held: Literal[]): Settings {
    const { solver, goals } = this;
    if (goals.touched[side].size === 0) return start;
    const lacking = declarationsLeftOut(this.sources[side], goals.touched[side], solver.run(side, start));
    let [settings, tries] = [start, 0];
    for (const branches of lacking) {
      const literals = branches.map((branch) => literalOf(side, branch));
      const [literal] = literals.filter((it) => !this.failed.has(keyOf(it)));
      if (!literal || literals.some((it) => solver.holds(it, settings)) || ++tries > MOST_NEEDS) continue;
      const found = this.buildable(settings, [literal, ...held], "options");
      if (found) {
        settings = found;
        held.push(literal);
      } else if (held.length === 0) this.failed.add(keyOf(literal));
    }
    return settings;
  }

  /** A precaution whose own branch has cost a search in vain gets no second one. */
  private isHopeless(goal: Goal): boolean {
    if (goal.rank === "meaning") return this.failed.has(lastKey(goal));
    const last = goal.literals.slice(-1);
    if (goal.rank !== "pair" || !this.failed.has(lastKey(goal))) return false;
    if (!this.reachable.has(lastKey(goal)))
      this.reachable.set(lastKey(goal), this.reach(goal, undefined, last) !== undefined);
    return !this.reachable.get(lastKey(goal));
  }

  /** Whether a goal lies in a copy of a header whose guard another copy has defined. */
  private isUnread({ side, piece }: Goal): boolean {
    const [outermost] = pathOf(piece.branch);
    const { on } = this.solver.run(side, PLAIN);
    return outermost?.conditional?.guard === true && on.has(piece.branch.outline.root) && !on.has(outermost);
  }

  private reach(goal: Goal, base: Settings | undefined, wanted: readonly Literal[]): Settings | undefined {
    return base && this.isMet(goal, base) ? base : this.buildable(base ?? PLAIN, wanted, goal.means);
  }

  /** A configuration that hits an `#error` cannot be built, and is worth comparing only for an edit that needs it. */
  private buildable(base: Settings, wanted: readonly Literal[], means: Means): Settings | undefined {
    const found = this.solver.extend(base, wanted, means);
    if (!found) return undefined;
    const errors = SIDES.filter((side) => wanted.some((it) => "side" in it && it.side === side)).flatMap((side) => {
      const before = this.solver.run(side, base).errors;
      const fresh = this.solver.run(side, found).errors.filter((error) => !before.includes(error));
      return fresh.map(({ branch }) => ({ side, branch, on: false }));
    });
    if (errors.length === 0) return found;
    const mended = this.solver.extend(found, [...wanted, ...errors], means === "options" ? "options" : "flags");
    return mended ?? (means === "force" ? found : undefined);
  }

  private planOf(settings: Settings): Omit<Plan, "promises"> {
    const { wrappers } = this.goals;
    const chosen = [...settings]
      .map(([name, value]) => ({ name, value, yields: this.sources.left.yielding.has(name) }))
      .filter(({ name }) => !wrappers.isSwitch(name));
    const { lexicon } = this.sources.left;
    const assert = lexicon.intern("assert", "identifier");
    // A missing header may be what includes <assert.h>.
    const hidden = SIDES.every((side) => {
      const unit = this.units[side];
      return unit.incomplete && !unit.declares("assert") && this.sources[side].definitionsOf(assert).length === 0;
    });
    const assertion = hidden && isOn(settings, "NDEBUG") ? [{ name: "assert(...)", value: "((void)0)" }] : [];
    const overrides = settings.size > 0 && SIDES.some((side) => this.solver.run(side, settings).overridden.size > 0);
    return {
      configuration: [...chosen, ...assertion, ...wrappers.definitions(settings)],
      byFlags: !overrides && chosen.every(({ name }) => !name.includes("(")),
      settings,
    };
  }
}

function lastKey({ literals, means }: Goal): string {
  return `${means} ${literals.slice(-1).map(keyOf)}`;
}
