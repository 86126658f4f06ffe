import type { Limits } from "../../base/limits.js";
import type { Sides } from "../../base/result.js";
import { domain } from "../../graph/layers.js";
import type { Term } from "../../graph/term.js";
import { Ending } from "../automaton.js";
import { Budget, withinBudget } from "../budget.js";
import { Prover } from "../logic/prover.js";
import type { Atom } from "../outcome.js";
import { Contraction } from "../search/contraction.js";
import { ACTION, endingOf } from "../search/stops.js";
import type { Alphabet } from "../unfold/alphabet.js";
import { Runner } from "./runner.js";

const RUNS = 400;
/** How often a test ignores the hint, run by run in turn. */
const STRAYING = [0, 0.02, 0.1, 0.3, 1];
const SPARE_STEPS = 300;

/** The atoms of the shortest of some seeded runs on which two nodes part, under `c`. */
export function sample(
  alphabet: Alphabet,
  starts: Sides<number>,
  limits: Limits,
  hint: readonly ReadonlyMap<Term, bigint>[],
): Atom[] | undefined {
  const runner = new Runner(new Contraction(alphabet.automaton, new Prover(alphabet.guards, new Budget(limits))));
  const chooser = new Chooser(alphabet, hint);
  let best: Atom[] | undefined;
  withinBudget(() => {
    for (let run = 0; run < RUNS; run++) {
      chooser.restart(STRAYING[run % STRAYING.length]);
      best = follow(alphabet, runner, chooser, starts, best ? best.length - 1 : 2 * hint.length + SPARE_STEPS) ?? best;
    }
  }, undefined);
  return best;
}

function follow(
  { automaton }: Alphabet,
  runner: Runner,
  chooser: Chooser,
  starts: Sides<number>,
  most: number,
): Atom[] | undefined {
  const atoms: Atom[] = [];
  for (let { left, right } = starts; atoms.length < most; left = automaton.next[left], right = automaton.next[right]) {
    const atom = new ChosenAtom(chooser);
    atoms.push(atom);
    runner.assume(atom);
    left = runner.run(left);
    right = runner.run(right);
    const [first, second] = [left, right].map((node) => endingOf(automaton, node, "c"));
    if (first === Ending.stuck || second === Ending.stuck || (first === second && first !== ACTION)) return undefined;
    if (first !== second || automaton.label[left] !== automaton.label[right]) return atoms;
  }
  return undefined;
}

/** An atom whose values are picked as they are asked for. */
class ChosenAtom extends Map<number, bigint> {
  constructor(private readonly chooser: Chooser) {
    super();
  }

  override get(variable: number): bigint | undefined {
    if (!this.has(variable)) this.set(variable, this.chooser.value(variable));
    return super.get(variable);
  }
}

/** Gives a subject the values that it had in the hint, one after another, and otherwise random ones. */
class Chooser {
  private readonly hinted = new Map<Term, bigint[]>();
  private readonly asked = new Map<Term, number>();
  private straying = 0;
  private state = 0x2545f491;

  constructor(
    private readonly alphabet: Alphabet,
    hint: readonly ReadonlyMap<Term, bigint>[],
  ) {
    for (const atom of hint) {
      for (const [subject, value] of atom) this.hinted.get(subject)?.push(value) ?? this.hinted.set(subject, [value]);
    }
  }

  restart(straying: number): void {
    this.straying = straying;
    this.asked.clear();
  }

  value(variable: number): bigint {
    const subject = this.alphabet.subjectOf(variable);
    const count = this.asked.get(subject) ?? 0;
    this.asked.set(subject, count + 1);
    const hinted = this.hinted.get(subject)?.[count];
    if (hinted !== undefined && this.random() >= this.straying) return hinted;
    // A trap ends the run, and so is seldom worth taking.
    if (subject.op === "traps") return this.random() < 0.01 ? 1n : 0n;
    const [min, end] = domain(subject);
    const cuts =
      end - min <= 4n ? [1n, 2n, 3n].filter((cut) => cut < end) : this.alphabet.cutsInside(subject, [min, end]);
    const pick = Math.floor(this.random() * (cuts.length + 1));
    return pick < cuts.length ? cuts[pick] : (cuts[0] ?? 1n) - 1n;
  }

  /** Xorshift. */
  private random(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }
}
