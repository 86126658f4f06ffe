import { BIT, INT } from "../base/integer.js";
import { ascending, contains, type Intervals, subtract } from "../base/intervals.js";
import { core, domain } from "../graph/layers.js";
import { Flag, type Term } from "../graph/term.js";
import { forEachSubject, isComputed } from "./kinds.js";
import { Scale } from "./scale.js";

interface Uses {
  /** Each set that it is tested for. */
  sets: Intervals[];
  /** Whether a `switch` or an indicator takes its value. */
  switched: boolean;
  copied: boolean;
}

/** A subject that is only ever cut one way is a `pbool`, 1 where it lies in `set`. Any other is a `pval`. */
export type Encoding = { kind: "pbool"; set: Intervals } | { kind: "pval"; scale: Scale };

/** How the versions of one function use each uninterpreted subject, and so which primitive can stand for it. */
export class Subjects {
  private readonly uses = new Map<Term, Uses>();
  /** Where tests cut the indicators that are wider than a `pval`. A subject that is copied may meet any of them. */
  private readonly wideCuts = new Set<bigint>();
  private readonly encodings = new Map<Term, Encoding>();

  /** Notes a test or a value, and gives it back. */
  use(term: Term): Term {
    forEachSubject(term, (subject, test) => {
      if (test) this.usesOf(subject).sets.push(test.set);
      else this.usesOf(subject).copied = true;
    });
    this.noteWideCuts(term);
    return term;
  }

  /** Notes what a `switch` is on, and gives it back. */
  switchOn(term: Term): Term {
    const subject = switchedSubject(term);
    if (!subject) return this.use(term);
    this.usesOf(subject).switched = true;
    return term;
  }

  /** Whether the value of a subject narrower than a `pval` is taken. */
  copiesNarrow(): boolean {
    return [...this.uses].some(([{ type = INT }, { copied }]) => copied && type !== BIT && type.bits < INT.bits);
  }

  /** Only once all uses are noted. */
  encoding(subject: Term): Encoding {
    const encoding = this.encodings.get(subject) ?? this.encode(subject);
    this.encodings.set(subject, encoding);
    return encoding;
  }

  private encode(subject: Term): Encoding {
    const { sets, switched, copied } = this.usesOf(subject);
    const all = domain(subject);
    if (subject.type === BIT) return { kind: "pbool", set: [1n, 2n] };
    if (!switched && !copied && new Set(sets.map((set) => cutKey(subject, set))).size === 1) {
      return { kind: "pbool", set: sets[0] };
    }
    const cuts = new Set([...sets.flat(), ...(copied ? this.wideCuts : [])]);
    const inner = [...cuts].filter((cut) => all[0] < cut && cut < all[1]).sort(ascending);
    return { kind: "pval", scale: new Scale(subject, inner) };
  }

  private noteWideCuts(term: Term): void {
    if (!(term.flags & Flag.indicator)) return;
    const wide = term.op === "member" && (term.args[0].type ?? INT).bits > INT.bits;
    if (wide) for (const cut of term.set) this.wideCuts.add(cut);
    for (const arg of term.args) this.noteWideCuts(arg);
  }

  private usesOf(subject: Term): Uses {
    const uses = this.uses.get(subject) ?? { sets: [], switched: false, copied: false };
    this.uses.set(subject, uses);
    return uses;
  }
}

/** The same for a set and for its complement. */
export function cutKey(subject: Term, set: Intervals): string {
  const all = domain(subject);
  return (contains(set, all[0]) ? subtract(all, set) : set).join();
}

/** The one uninterpreted subject that decides a `switch`, if there is one. */
export function switchedSubject(term: Term): Term | undefined {
  const inner = core(term);
  return inner.op === "choose" || isComputed(inner) ? undefined : inner;
}
