import { between } from "../base/intervals.js";
import type { Span } from "../base/place.js";
import { indicatorsIn } from "../graph/liveness.js";
import { Flag, type Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { after, block, branch, type Condition, type Control, type Guarded, SKIP, sequence } from "../lower/skeleton.js";
import { delivery } from "./conditions.js";
import type { Facts } from "./facts.js";
import { forEachSubject, isComputed } from "./kinds.js";
import type { Results } from "./results.js";
import type { Subjects } from "./subjects.js";
import { combinations, listed, type State, withValue } from "./values.js";

/** Which distinctions get an action of their own. Few verdicts rest on them, and they clutter every function. */
export interface Marks {
  /** Whether evaluating a test traps. */
  traps: boolean;
  /** That a call does not return. */
  exits: boolean;
}

/** What the versions of one function share. */
export interface Common {
  terms: Terms;
  results: Results;
  subjects: Subjects;
  marks: Marks;
}

/**
 * Rewrites a skeleton so that no primitive reads an indicator and every run ends by `return` or spins.
 * It tells `subjects` how each is used.
 */
export class Specialiser {
  /** By the name of each symbol for a result: the action that it comes from. */
  readonly sources = new Map<string, Term>();
  /** Whether some indicator is made to lose its value. */
  resets = false;
  private readonly terms: Terms;
  private readonly indicators: readonly Term[];
  /** The label of each computed goto, by its tests. */
  private readonly dispatches = new Map<string, string>();
  /** Of the innermost switch. */
  private subject: Term | undefined;

  constructor(
    private readonly facts: Facts,
    private readonly common: Common,
  ) {
    this.terms = common.terms;
    this.indicators = facts.lowered.skeleton.indicators;
  }

  control(control: Control): Control {
    const { subjects, marks } = this.common;
    switch (control.kind) {
      case "action":
        return this.action(control.action, control.span, this.facts.stateAt(control.span, control.action));
      case "set":
        if (!this.facts.read.has(control.indicator)) return SKIP;
        if (control.value.op === "undefined" && !this.facts.forgets(control)) return SKIP;
        this.resets ||= control.value.op === "undefined";
        return { ...control, value: subjects.use(this.term(control.value, control.span)) };
      case "check":
        if (!marks.traps) return SKIP;
        return branch(
          this.condition({ kind: "test", test: control.traps, span: control.span }),
          this.control({ kind: "end", end: "trap", span: control.span }),
          SKIP,
        );
      case "end":
        return this.end(control);
      case "block":
        return block(control.body.map((part) => this.control(part)));
      case "if":
        return this.conditional(control);
      case "while":
      case "do":
      case "for": {
        const { test, step, body } = control;
        return { ...control, test: this.condition(test), step: this.control(step), body: this.control(body) };
      }
      case "switch": {
        const outer = this.subject;
        const subject = subjects.switchOn(this.term(control.subject, control.span));
        this.subject = subject;
        const body = this.control(control.body);
        this.subject = outer;
        return { ...control, subject, body };
      }
      case "case": {
        const { label } = control;
        if (!this.subject) return SKIP;
        if ("test" in label) {
          return { kind: "case", label: { ...label, test: subjects.use(this.term(label.test, label.span)) } };
        }
        subjects.use(this.terms.member(this.subject, between(label.low, label.high)));
        return control;
      }
      default:
        return control;
    }
  }

  /** An action that stands for no statement. */
  mark(what: string, span: Span): Control {
    const action = this.terms.symbol(`(${what})`, undefined, undefined, Flag.effects);
    return { kind: "action", action, span: { start: span.start, end: span.start } };
  }

  private conditional(control: Control & { kind: "if" }): Control {
    const value = delivery(control);
    if (value?.test.kind === "test" && value.test.test.op === "constant") {
      return this.control(value.test.test.value === 0n ? value.no : value.yes);
    }
    const arms = control.arms.map(({ test, body }) => ({ test: this.condition(test), body: this.control(body) }));
    const chain: Control = { kind: "if", arms, otherwise: this.control(control.otherwise) };
    const { otherwise } = control;
    // Only a computed goto ends its chain of tests with a trap.
    return otherwise.kind === "end" && otherwise.end === "trap" ? this.dispatch(chain, otherwise.span) : chain;
  }

  /** Computed gotos on one target share their chain, or an interpreter would grow with the square of its opcodes. */
  private dispatch(chain: Control & { kind: "if" }, span: Span): Control {
    const key = chain.arms.map(({ test }) => (test.kind === "test" ? test.test.id : "")).join();
    const known = this.dispatches.get(key);
    if (known) return { kind: "goto", label: known, span };
    const label = `dispatch ${this.dispatches.size + 1}`;
    this.dispatches.set(key, label);
    return sequence({ kind: "label", label, span }, chain);
  }

  private end({ end, span }: Control & { kind: "end" }): Control {
    const leave: Control = { kind: "end", end: "return", span };
    if (end === "trap") return sequence(this.mark("traps", span), leave);
    if (end === "exit" && this.common.marks.exits) return sequence(this.mark("does not return", span), leave);
    // Only the runs that end count where there is a `reject`, so one that never ends does as well.
    if (end !== "reject" && end !== "spin") return leave;
    return { kind: "for", test: { kind: "test", test: this.terms.one, span }, step: SKIP, body: SKIP, span };
  }

  private condition(condition: Condition): Condition {
    switch (condition.kind) {
      case "test":
        return { ...condition, test: this.common.subjects.use(this.term(condition.test, condition.span)) };
      case "not":
        return { kind: "not", operand: this.condition(condition.operand) };
      case "and":
      case "or":
        return { kind: condition.kind, operands: condition.operands.map((operand) => this.condition(operand)) };
      case "choose": {
        const [test, yes, no] = [condition.test, condition.yes, condition.no].map((part) => this.condition(part));
        return { kind: "choose", test, yes, no };
      }
      case "after":
        return after(this.control(condition.first), this.condition(condition.test));
    }
  }

  private action(action: Term, span: Span, state: State | undefined): Control {
    const [index] = indicatorsIn(action);
    if (index === undefined || !state) return { kind: "action", action, span };
    const indicator = this.indicators[index];
    const { values = [], unset = false } = state.get(index) ?? {};
    const arms = (values.length > 0 ? listed(values) : [0n]).map(
      (value): Guarded => ({
        test: { kind: "test", test: this.terms.member(indicator, between(value, value)), span },
        body: this.action(withValue(this.terms, action, indicator, value), span, state),
      }),
    );
    // A read of what has no value traps, so it stays even where it leaves no choice.
    if (arms.length === 1) return unset ? branch(arms[0].test, arms[0].body, SKIP) : arms[0].body;
    return { kind: "if", arms: arms.slice(0, -1), otherwise: arms[arms.length - 1].body };
  }

  private term(term: Term, span: Span): Term {
    const state = term.flags & Flag.indicator ? this.facts.stateAt(span, term) : undefined;
    const renamed = this.common.results.renamed(this.facts, span, term, this.sources);
    return state ? this.expanded(renamed, state) : renamed;
  }

  /** Turns each subject that reads an indicator into a choice among subjects that do not. */
  private expanded(term: Term, state: State): Term {
    const { terms } = this;
    if (!(term.flags & Flag.indicator)) return term;
    if (term.op === "choose" || isComputed(term.op === "member" ? term.args[0] : term)) {
      return terms.rebuild(
        term,
        term.args.map((arg) => this.expanded(arg, state)),
      );
    }
    const embedded: number[] = [];
    forEachSubject(term, (subject) => combinations(subject, state) > 0n && indicatorsIn(subject, embedded));
    if (embedded.length === 0) return term;
    const indicator = this.indicators[embedded[0]];
    // Halving keeps a choice among many values shallow.
    const choice = (values: readonly bigint[]): Term => {
      if (values.length === 1) return this.expanded(withValue(terms, term, indicator, values[0]), state);
      const half = values.length >> 1;
      const test = terms.member(indicator, between(values[0], values[half - 1]));
      return terms.choose(test, choice(values.slice(0, half)), choice(values.slice(half)));
    };
    return choice(listed(state.get(embedded[0])?.values ?? []));
  }
}
