import { atMost, type Limits } from "../base/limits.js";
import { diagnosticAt } from "../base/place.js";
import { type Model, SIDES, type Sides } from "../base/result.js";
import { readUnit } from "../c/read.js";
import type { Attempt, Version } from "../compare/c/attempts.js";
import { decisiveAttempt } from "../compare/c/functions.js";
import { compareUnits } from "../compare/c/units.js";
import type { CompareOptions } from "../compare/options.js";
import { lowerFunction } from "../lower/function.js";
import type { Local } from "../lower/locals.js";
import { examine, Refusal, steers } from "./choices.js";
import { type Draft, definitionOf, draftsOf, PROTOTYPES, type Specimen, type Vocabulary } from "./draft.js";
import { Numbering } from "./numbering.js";
import type { Marks } from "./specialise.js";

/** From the plainest on. Each keeps more differences than the one before, and none is needed to keep a proof. */
const MARKS: readonly Marks[] = [
  { traps: false, exits: false },
  { traps: true, exits: false },
  { traps: true, exits: true },
];

/** A choice of indicators. An optional one is dropped sooner. */
interface Trial {
  needed: readonly Local[];
  optional: readonly Local[];
  limits: Limits;
}

/** What is spent on checking a draft that has a plainer one to fall back on. */
const QUICK_STATES = 60_000;

/**
 * Drafts two versions of a function so that their verdict stays. Each draft is printed, read back and checked, and
 * the first to get the verdict is taken. `identical`: they have the same tokens. Throws a `Refusal`.
 */
export function draftTogether(
  versions: Sides<Version>,
  identical: boolean,
  vocabulary: Vocabulary,
  options: CompareOptions,
): Draft[] {
  const { model = "c", limits } = options;
  const { left, right } = versions;
  const attempt = decisiveAttempt(versions, vocabulary.terms, model, options);
  const signatures = !left.lenient && !right.lenient && left.subroutine.signature !== right.subroutine.signature;
  const { kind } = attempt.answer;
  const decided = kind === "equivalent" || kind === "different" ? kind : "unknown";
  const verdict = signatures ? "different" : identical ? "equivalent" : decided;

  const pair = new Pair(versions, attempt, vocabulary, model);
  // A proof leaves the locals that both sides share opaque where it can, but they are part of the control flow.
  const shared = kind === "equivalent" ? pair.sharedIndicators() : [];
  const decisive = [...attempt.lowered.left.owners, ...attempt.lowered.right.owners].flatMap((it) => it ?? []);
  const quick = atMost(limits, QUICK_STATES);
  const trials: Trial[] = [
    ...(shared.length > 0 ? [{ needed: decisive, optional: shared, limits: quick }] : []),
    { needed: decisive, optional: [], limits },
    // A difference still shows when locals are opaque, though perhaps by another run.
    ...(verdict === "different" && decisive.length > 0 ? [{ needed: [], optional: [], limits }] : []),
  ];
  let found = "";
  for (const trial of trials) {
    const specimens = pair.specimens(trial);
    for (const marks of verdict === "different" ? MARKS : MARKS.slice(0, 1)) {
      const drafts = draftsOf(specimens, vocabulary, { ...marks, signatures });
      found = verdictOf(drafts, { model, limits: trial.limits });
      if (found === verdict) return drafts;
    }
  }
  const message = `blinding would change the verdict from ${verdict} to ${found}`;
  throw new Refusal(diagnosticAt(left.subroutine.unit, left.subroutine.syntax.body, message));
}

function verdictOf(drafts: readonly Draft[], options: CompareOptions): string {
  const numbering = new Numbering(drafts);
  const [left, right] = drafts.map((draft) => {
    const content = PROTOTYPES + definitionOf("f", draft, numbering.numbersOf(draft));
    return readUnit({ path: "blinded.c", content }, { limits: options.limits });
  });
  return compareUnits({ left, right }, left.path, options).findings[0].result.verdict;
}

/** Lowers two versions, with their locals paired as in the attempt that decided them. */
class Pair {
  private readonly partners = new Map<Local, Local>();

  constructor(
    private readonly versions: Sides<Version>,
    private readonly attempt: Attempt,
    private readonly vocabulary: Vocabulary,
    private readonly model: Model,
  ) {
    const namesakes = [...versions.left.subroutine.locals.values()].flatMap((left) => {
      const right = versions.right.subroutine.locals.get(left.key);
      return right ? [{ left, right }] : [];
    });
    for (const { left, right } of [...namesakes, ...attempt.pairing]) this.partners.set(left, right).set(right, left);
  }

  /** The locals that the attempt left opaque, though they steer both sides. */
  sharedIndicators(): Local[] {
    const { left, right } = this.versions;
    const evaluated = new Set(this.attempt.lowered.left.owners);
    return [...left.subroutine.locals.values()].flatMap((local) => {
      const partner = this.partners.get(local);
      if (!partner || evaluated.has(local) || !steers(left.subroutine, local, left.lenient)) return [];
      return steers(right.subroutine, partner, right.lenient) ? [local, partner] : [];
    });
  }

  /** With as many of a trial's indicators as will do. */
  specimens({ needed, optional }: Trial): Specimen[] {
    const { versions, attempt, vocabulary, model } = this;
    const chosen = new Set([...needed, ...optional]);
    const renamed = attempt.pairing.map(({ left, right }) => [right.key, left.key] as const);
    for (;;) {
      const specimens = SIDES.flatMap((side): Specimen[] => {
        const { subroutine, calls, lenient, aliases: globals } = versions[side];
        const aliases = side === "left" ? globals : new Map([...globals, ...renamed]);
        const plan = { model, calls, lenient, final: lenient, aliases, isIndicator: (it: Local) => chosen.has(it) };
        const lowered = lowerFunction(vocabulary.terms, subroutine, plan);
        const facts = examine(lowered, vocabulary.terms, model, (local) => !lenient && optional.includes(local));
        return Array.isArray(facts) ? this.demote(facts, chosen) : [{ subroutine, facts, aliases }];
      });
      if (specimens.length === SIDES.length) return specimens;
    }
  }

  private demote(locals: readonly Local[], chosen: Set<Local>): [] {
    for (const local of locals) for (const it of [local, this.partners.get(local) ?? local]) chosen.delete(it);
    return [];
  }
}
