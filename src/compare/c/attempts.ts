import type { Limits } from "../../base/limits.js";
import { type Model, SIDES, type Side, type Sides } from "../../base/result.js";
import type { Variable } from "../../c/syntax.js";
import { disentangled } from "../../graph/entangled.js";
import type { FlowGraph } from "../../graph/flow.js";
import type { Terms } from "../../graph/terms.js";
import type { Calls } from "../../lower/calls.js";
import { type Lowered, lowerFunction } from "../../lower/function.js";
import type { Fitness, Local, Subroutine } from "../../lower/locals.js";
import type { Plan } from "../../lower/names.js";
import { orphanLabels } from "../../lower/orphans.js";
import { retypedCallees } from "../../lower/prototypes.js";
import { forgetful } from "../../lower/unset.js";
import { type Answer, ask } from "../judgement.js";
import type { CompareOptions } from "../options.js";
import { contextsOf, Matcher, type Pairing } from "./pairing.js";

const MOST_WASTED = 40_000;

/** One side's function, with what holds however it is lowered. */
export interface Version {
  subroutine: Subroutine;
  calls: Calls;
  lenient: boolean;
  /** Globals that go by another name on the other side. */
  aliases: ReadonlyMap<string, string>;
}

/** Which locals to evaluate. */
export type Choice = (local: Local, side: Side) => boolean;

export interface Setting {
  choice: Choice;
  /** Where undefined, the likeliest. */
  pairing?: Pairing;
  final?: boolean;
  /** Whether any action may jump to a label that no `goto` names. */
  hidden?: boolean;
  limits?: Limits;
}

export interface Attempt {
  answer: Answer;
  lowered: Sides<Lowered>;
  graphs: Sides<FlowGraph>;
  pairing: Pairing;
}

/** Compares two versions of a function under one choice of indicators after another, and remembers what it learns. */
export class Attempts {
  /** The locals that only one side has. */
  readonly lone: Sides<Local[]>;
  /** The same local on the other side, under its own name or, going by its uses, under another. */
  private readonly partners = new Map<Local, Local>();
  /** Locals that turned out to take too many values. */
  private readonly demoted = new Set<Local>();
  /** The nodes of the graphs that were dropped for that. */
  private wasted = 0;
  /** Of the locals that both sides have under one name. */
  private readonly forgotten: Variable[];
  private readonly retyped: Plan["retyped"];
  private readonly matcher: Matcher | undefined;

  constructor(
    private readonly versions: Sides<Version>,
    readonly terms: Terms,
    readonly model: Model,
    private readonly options: CompareOptions,
  ) {
    const [left, right] = SIDES.map((side) => versions[side].subroutine.locals);
    this.lone = {
      left: [...left.values()].filter((local) => !right.has(local.key)),
      right: [...right.values()].filter((local) => !left.has(local.key)),
    };
    const pairs: Pairing = [...left.values()].flatMap((local) => {
      const other = right.get(local.key);
      return other ? [{ left: local, right: other }] : [];
    });
    this.forgotten = this.forgetful(pairs);
    const guessed = options.functionsOnly || versions.left.lenient || versions.right.lenient;
    if (!guessed) this.retyped = retypedCallees({ left: versions.left.subroutine, right: versions.right.subroutine });
    const types = new Set(this.lone.left.map((local) => local.type));
    if (this.lone.right.some((local) => types.has(local.type))) {
      const matcher = this.match();
      this.matcher = matcher;
      for (const pair of matcher.best(this.lone)) if (matcher.likeness(pair) >= 0.5) pairs.push(pair);
    }
    for (const pair of pairs) this.partners.set(pair.left, pair.right).set(pair.right, pair.left);
  }

  locals(side: Side): Iterable<Local> {
    return this.versions[side].subroutine.locals.values();
  }

  partner(local: Local): Local | undefined {
    return this.partners.get(local);
  }

  fitness(local: Local, side: Side): Fitness {
    const { subroutine, lenient } = this.versions[side];
    return this.demoted.has(local) ? "never" : subroutine.fitness(local, lenient);
  }

  /** Makes opaque the locals that hold data, and says whether there were any. */
  demoteData(): boolean {
    const data = (side: Side): Local[] => {
      const { subroutine, lenient } = this.versions[side];
      return [...this.locals(side)].filter(
        (local) => !lenient && this.fitness(local, side) !== "never" && subroutine.holdsData(local),
      );
    };
    return this.demote(SIDES.flatMap(data));
  }

  /** The labels that a hidden macro may jump to, on either side. */
  orphans(): string[] {
    const labels = SIDES.flatMap((side) => orphanLabels(this.versions[side].subroutine, this.bothHave));
    return [...new Set(labels.map(({ label }) => label))].sort();
  }

  alternatives(pairing: Pairing): Iterable<Pairing> {
    return this.matcher?.alternatives(pairing) ?? [];
  }

  /** Decides under a setting. An indicator that takes too many values is made opaque, and the attempt repeated. */
  run({ choice, pairing: given, final, hidden, limits = this.options.limits }: Setting): Attempt {
    for (;;) {
      const opaque = (side: Side): Local[] => this.lone[side].filter((local) => !choice(local, side));
      const pairing = given ?? this.matcher?.best({ left: opaque("left"), right: opaque("right") }) ?? [];
      const lowered = {
        left: this.lower("left", choice, pairing, final, hidden),
        right: this.lower("right", choice, pairing, final, hidden),
      };
      if (this.retries([...lowered.left.unfit, ...lowered.right.unfit], lowered)) continue;
      const graphs = disentangled({ left: lowered.left.graph, right: lowered.right.graph }, this.terms);
      const answer = ask(graphs, this.terms, this.model, { engine: this.options.engine, limits });
      const obstacles = answer.kind === "stuck" ? answer.obstacles : [];
      const crowded = obstacles.flatMap(({ side, indicator = -1 }) => lowered[side].owners[indicator] ?? []);
      if (!this.retries(crowded, lowered)) return { answer, lowered, graphs, pairing };
    }
  }

  /** Each attempt may find only one unfit local among thousands. So once much is spent, they go wholesale. */
  private retries(unfit: readonly Local[], lowered: Sides<Lowered>): boolean {
    if (!this.demote(unfit)) return false;
    this.wasted += lowered.left.graph.nodes.length + lowered.right.graph.nodes.length;
    if (this.wasted < MOST_WASTED || this.demoteData()) return true;
    const all = SIDES.flatMap((side) => lowered[side].owners.flatMap((local) => local ?? []));
    if (!this.demote(all.filter((local) => this.partners.has(local)))) this.demote(all);
    return true;
  }

  private demote(locals: readonly Local[]): boolean {
    const before = this.demoted.size;
    for (const local of locals) this.demoted.add(local);
    return this.demoted.size > before;
  }

  private lower(side: Side, choice: Choice, pairing: Pairing, final: boolean | undefined, hidden = false): Lowered {
    const { subroutine, calls, lenient, aliases } = this.versions[side];
    return lowerFunction(this.terms, subroutine, {
      model: this.model,
      calls,
      lenient,
      final,
      aliases:
        side === "right" && pairing.length > 0
          ? new Map([...aliases, ...pairing.map(({ left, right }) => [right.key, left.key] as const)])
          : aliases,
      atFileLevel: (name) => SIDES.some((each) => this.versions[each].subroutine.unit.declares(name)),
      bothHave: this.bothHave,
      hiddenJumps: hidden ? this.orphans() : undefined,
      mayExit: (name) => SIDES.some((each) => this.exits(each, name)),
      retyped: this.retyped,
      forgetful: new Set([...this.forgotten, ...this.forgetful(pairing)]),
      isIndicator: (local) => choice(local, side),
    });
  }

  private readonly bothHave = (label: string): boolean =>
    SIDES.every((side) => this.versions[side].subroutine.survey.labels.has(label));

  private exits(side: Side, name: string): boolean {
    const { subroutine, calls } = this.versions[side];
    const call = subroutine.syntax.calls.get(name);
    return call !== undefined && calls.role(call) === "noreturn";
  }

  private forgetful(pairs: Pairing): Variable[] {
    const { left, right } = this.versions;
    return pairs.flatMap((pair) => forgetful({ left: left.subroutine, right: right.subroutine }, pair));
  }

  private match(): Matcher {
    const [left, right] = SIDES.map((side) =>
      contextsOf(this.lower(side, () => false, [], false).graph, new Set(this.lone[side].map((local) => local.key))),
    );
    return new Matcher({ left, right });
  }
}
