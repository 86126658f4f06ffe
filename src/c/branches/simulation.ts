import type { SourceText } from "../lex/source-text.js";
import { spell } from "../preprocess/macros.js";
import { Conditions, type Facts } from "./conditions.js";
import { type Branch, type Conditional, isInclude, type Piece, subjectOf } from "./outline.js";
import type { Included, Sources } from "./sources.js";

/** A configuration, by the names of its settings. */
export type Settings = ReadonlyMap<string, string | undefined>;

/** When and where a run first met an `#if`. */
export interface Moment {
  readonly time: number;
  readonly file: Included;
}

interface Event {
  readonly time: number;
  readonly piece: Piece;
  readonly earlier: Event | undefined;
}

/** Headers that include each other twice over would never end. */
const MOST_STEPS = 2_000_000;

export function settingsKey(settings: Settings): string {
  return JSON.stringify([...settings].sort());
}

/** Runs the directives of one side under a configuration, and none of its text. */
export class Simulation {
  readonly on = new Set<Branch>();
  readonly met = new Map<Conditional, Moment>();
  readonly errors: Piece[] = [];
  /** The directives that contradict a setting, with its name, so that no compiler's flags would give this run. */
  readonly overridden = new Map<Piece, string>();
  private readonly history = new Map<number, Event>();
  private readonly once = new Set<SourceText>();
  private readonly conditions: Conditions;
  private readonly now: { time: number; file: Included };

  constructor(
    private readonly sources: Sources,
    private readonly settings: Settings,
  ) {
    this.now = { time: 0, file: sources.main };
    this.conditions = new Conditions(sources.lexicon, sources.contents.options.limits, this.factsAt(this.now));
    for (const file of [...sources.forced, sources.main]) this.run(file.outline.root, file, 0);
  }

  /** How many directives it ran. */
  get steps(): number {
    return this.now.time;
  }

  factsAt(moment: Moment): Facts {
    const { sources, settings } = this;
    return {
      macro: (name, spelling) => {
        const piece = this.definitionAt(name, moment);
        if (settings.has(spelling) && !(piece && sources.yielding.has(spelling)))
          return sources.configured(spelling, settings.get(spelling));
        return piece ? piece.branch.outline.macroOf(piece) : sources.initial(name);
      },
      answer: (call) => (settings.has(call) ? BigInt(settings.get(call) ?? 0) : undefined),
      hasHeader: (operand, next) => sources.find(operand, moment.file, next) !== undefined,
    };
  }

  /** The last `#define` or `#undef` of a name before a moment. */
  definitionAt(name: number, { time }: Moment): Piece | undefined {
    let event = this.history.get(name);
    while (event && event.time >= time) event = event.earlier;
    return event?.piece;
  }

  private run(branch: Branch, file: Included, depth: number): void {
    const { now, sources } = this;
    this.on.add(branch);
    for (const item of branch.items) {
      if (++now.time > MOST_STEPS) return;
      now.file = file;
      if ("branches" in item) {
        if (!this.met.has(item)) this.met.set(item, { ...now });
        const chosen = this.conditions.choose(item);
        if (chosen) this.run(chosen, file, depth);
      } else if (item.directive === "define" || item.directive === "undef") this.define(item);
      else if (item.directive === "error") this.errors.push(item);
      else if (item.directive === "pragma" && spell(item.line, sources.lexicon) === "once") this.once.add(file.source);
      else if (isInclude(item) && depth < sources.contents.options.limits.includeDepth) {
        const computed = sources.lexicon.words[subjectOf(item)];
        const included = sources.follow(file, item, computed ? this.conditions.expand(item.line) : item.line);
        if (included && !this.once.has(included.source)) this.run(included.outline.root, included, depth + 1);
        if (included && item.directive === "import") this.once.add(included.source);
      }
    }
  }

  private define(piece: Piece): void {
    const name = subjectOf(piece);
    const spelling = this.sources.lexicon.spellings[name];
    this.history.set(name, { time: this.now.time, piece, earlier: this.history.get(name) });
    if (!this.settings.has(spelling) || this.sources.yielding.has(spelling)) return;
    const value = piece.directive === "define" ? spell(piece.line.slice(1), this.sources.lexicon) || "1" : undefined;
    if (value !== this.settings.get(spelling)) this.overridden.set(piece, spelling);
  }
}
