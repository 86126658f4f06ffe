import { union } from "../../base/intervals.js";
import { SIDES, type Side, type Sides } from "../../base/result.js";
import type { Disagreement } from "../memory/equality.js";
import { textAt } from "../memory/provisos.js";
import { rootOf } from "../memory/regions.js";
import { Known } from "../terms/functions.js";
import type { Region, Sort, Term, Writer } from "../terms/term.js";
import type { Observation } from "../translate/routine.js";
import type { Executor } from "./executor.js";
import type { Machine } from "./machine.js";
import { escapeAlike, escapeAll, escapedIn, indicesIn, localAt, ownerOf } from "./objects.js";
import type { Need, State } from "./state.js";
import { settle, unmet } from "./traps.js";

// Where both sides wait to be observed, they must do the same with the same values and memory.

/** How the two sides of a state fail to agree. */
export type Difference =
  | { readonly kind: "action" }
  /** An argument, or with no `position` the result. */
  | { readonly kind: "value"; readonly position?: number; readonly values: Sides<Term> }
  | { readonly kind: "memory"; readonly region?: Region & { sort: Sort }; readonly memories: Sides<Term> }
  | { readonly kind: "trap"; readonly side: Side; readonly need: Need }
  /** Nothing is known: a construct has no meaning here, or only one side keeps looping. */
  | { readonly kind: "stuck" | "lag" };

export class Observer {
  /** The observations that made each result and each memory. */
  readonly sources = new Map<Term, Sides<Observation>>();

  constructor(
    private readonly m: Machine,
    private readonly executors: Sides<Executor>,
  ) {}

  /** Takes the state past the observation. `ended` if there is nothing after it. */
  observe(state: State): Difference | "ended" | undefined {
    const { m } = this;
    const [left, right] = [state.left.block.end, state.right.block.end];
    if (!settle(m, state, true)) return "ended";
    if (left.kind === "stuck" || right.kind === "stuck") return { kind: "stuck" };
    const alone = unmet(m, state);
    if (alone === "ended") return alone;
    const trap: Difference | undefined = alone && { kind: "trap", ...alone };
    if (left.kind === "return" && right.kind === "return")
      return this.returning(state, { left: left.value, right: right.value }) ?? trap ?? "ended";
    if (left.kind === "exit" && right.kind === "exit") return trap ?? "ended";
    if (left.kind !== "observe" || right.kind !== "observe") return { kind: "action" };
    if (left.key !== right.key || left.args.length !== right.args.length) return { kind: "action" };
    const args = { left: this.argumentsOf(state, "left", left), right: this.argumentsOf(state, "right", right) };
    const lent = left.effects?.borrows && right.effects?.borrows ? this.privateAmong(state, args.left) : [];
    for (const side of SIDES) for (const arg of args[side]) escapeAll(m, state[side], arg.locals);
    escapeAlike(m, state);
    const position = args.left.findIndex((arg, i) => !this.equal(state, arg, args.right[i]));
    if (position >= 0)
      return { kind: "value", position, values: { left: args.left[position], right: args.right[position] } };
    const difference = this.memories(state, { left: state.left.memory, right: state.right.memory }) ?? trap;
    if (!difference) this.perform(state, { left, right }, args, lent);
    return difference;
  }

  /** Takes the state past two observations whatever their operands. False if it stands at none. */
  excuse(state: State): boolean {
    const [left, right] = [state.left.block.end, state.right.block.end];
    if (left.kind !== "observe" || right.kind !== "observe") return false;
    const args = { left: this.argumentsOf(state, "left", left), right: this.argumentsOf(state, "right", right) };
    this.perform(state, { left, right }, args, [], true);
    return true;
  }

  private argumentsOf(state: State, side: Side, { args }: Observation): Term[] {
    const values = args.map((arg) => this.executors[side].evaluate(state[side], arg));
    // This fails on the address of a local that has ended.
    for (const value of values) if (localAt(value) !== undefined) ownerOf(this.m, state[side], value);
    return values;
  }

  /** The locals that arguments point to and that nothing else knows of, unless one of them points to another. */
  private privateAmong(state: State, args: readonly Term[]): number[] {
    const locals = indicesIn(args.reduce((all, arg) => all | arg.locals, 0n));
    const linked = locals.some((index) => SIDES.some((side) => (state[side].objects.get(index)?.locals ?? 0n) !== 0n));
    return linked ? [] : locals.filter((index) => SIDES.every((side) => state[side].objects.get(index)));
  }

  private equal({ facts }: State, a: Term, b: Term): boolean {
    const compare = (): boolean => this.m.equality.values(facts, a, b);
    return compare() || this.m.solver.deeply(compare);
  }

  private memories(state: State, memories: Sides<Term>): Difference | undefined {
    const { equality, solver } = this.m;
    const compare = (): Disagreement | undefined => equality.memories(state.facts, memories.left, memories.right);
    const disagreement = compare() && solver.deeply(compare);
    return disagreement && { kind: "memory", region: disagreement.region, memories };
  }

  private returning(state: State, results: Sides<Term | undefined>): Difference | undefined {
    const { m, executors } = this;
    const [left, right] = SIDES.map((side) => results[side] && executors[side].evaluate(state[side], results[side]));
    if (!left !== !right) return { kind: "action" };
    if (left && right && !this.equal(state, left, right)) return { kind: "value", values: { left, right } };
    const lasting = (side: Side): Term => {
      const { stores, base } = m.memory.unstack(state[side].memory);
      const kept = stores.filter(({ args }) => localAt(args[1]) === undefined);
      return kept.length === stores.length ? state[side].memory : m.memory.restack(base, kept);
    };
    return this.memories(state, { left: lasting("left"), right: lasting("right") });
  }

  private perform(
    state: State,
    observations: Sides<Observation>,
    args: Sides<Term[]>,
    lent: readonly number[],
    excused = false,
  ): void {
    const { terms, sorts } = this.m;
    const [left, right] = SIDES.map((side) => observations[side].effects);
    const known = SIDES.flatMap((side) => [state[side].memory, ...args[side]]);
    const reach = known.reduce((all, term) => all | term.reach, escapedIn(state));
    const memory = terms.havoc(state.left.memory, this.writers(state, observations, args.left), reach);
    const declared = observations.left.result?.sort ?? terms.bit;
    const sort = declared === sorts.dynamic && this.returnsInt(observations) ? sorts.of(sorts.abi.int) : declared;
    const returns = left?.returns === right?.returns ? left?.returns : undefined;
    const symbol = terms.fresh(sort, "", reach, returns === "new object" ? { kind: "allocation" } : undefined);
    this.sources.set(symbol, observations).set(memory, observations);
    if (left?.results && right?.results && sort.bits > 1)
      state.facts.assume(terms.within(symbol, union(left.results, right.results)));
    if (left?.atMost !== undefined && left.atMost === right?.atMost && sort.bits > 1) {
      const [failed, count] = [terms.constant(sort, -1n), args.left[left.atMost]];
      state.facts.assume(terms.anyOf([terms.equal(symbol, failed), terms.not(terms.less(count, symbol, false))]));
    }
    const zeroed = left?.zeroed && right?.zeroed && sorts.ofSize(args.left.reduce((a, b) => terms.multiply(a, b)));
    const after = zeroed ? this.m.memory.store(memory, symbol, terms.constant(zeroed, 0n)) : memory;
    const value = sort === declared ? symbol : terms.apply(Known.boxedInt, declared, [symbol]);
    state.length++;
    state.trail = { kind: "step", observations, excused, before: state.trail };
    for (const side of SIDES) {
      const { result } = observations[side];
      state[side].memory = after;
      for (const index of lent) state[side].objects.set(index, memory);
      if (result) state[side].registers.set(result.target, returns === "first argument" ? args[side][0] : value);
    }
    for (const side of SIDES) this.executors[side].enter(state, observations[side].next);
  }

  /** Where one side alone keeps an undeclared function's result in an `int`, a proviso may say that it is one. */
  private returnsInt(observations: Sides<Observation>): boolean {
    const { provisos, sorts } = this.m;
    const { callee, site } = observations.left;
    const [left, right] = SIDES.map((side) => {
      const type = observations[side].holder?.type;
      return type?.kind === "integer" && type.int === sorts.abi.int.int;
    });
    if (!provisos.any || callee === undefined || left === right) return false;
    return provisos.take({ kind: "kept", text: `${callee}() returns an int`, actor: `${callee}()`, site });
  }

  private writers(state: State, observations: Sides<Observation>, args: readonly Term[]): Writer[] {
    const { provisos, sorts } = this.m;
    const { callee, stores, site } = observations.left;
    const named = (): string => observations.left.actor?.() ?? (callee ? `${callee}()` : textAt(site));
    const actor = provisos.any ? named() : undefined;
    if (!observations.left.effects?.writes || !observations.right.effects?.writes) {
      if (!provisos.any) return [{}];
      // No proviso may say that an assignment leaves its target alone, or a call the very object that it is handed.
      const handed = args.filter((arg) => arg.sort === sorts.pointer && rootOf(arg)?.op === "object");
      const regions = stores
        ? [{ address: args[0], sort: stores }]
        : handed.map((address) => ({ address, sort: undefined }));
      return [{ actor }, ...regions.map((region) => ({ actor, region }))];
    }
    return SIDES.flatMap((side) =>
      (observations[side].effects?.writes ?? []).map(({ address, sort }) => ({
        actor,
        region: { address: this.executors[side].evaluate(state[side], address), sort },
      })),
    );
  }
}
