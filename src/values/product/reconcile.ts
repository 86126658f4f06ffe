import { opposite, SIDES } from "../../base/result.js";
import { rootOf } from "../memory/regions.js";
import { type Equation, rewriter } from "../solver/equations.js";
import type { Term } from "../terms/term.js";
import type { Machine } from "./machine.js";
import type { State } from "./state.js";

// Where `a < b ? a : b` meets `a > b ? b : a` in a tie, each side goes on with another name for one value. All later
// tests would then be made by each side alone, and paths would multiply.

/** Makes the same whatever the sides hold that an equation among the state's facts shows to be equal. */
export function reconcile(m: Machine, state: State, equation: Equation): void {
  // The end of one object may be the start of another, and the two addresses then still lead to different places.
  if (equation.some((term) => term.locals !== 0n || rootOf(term))) return;
  unify(m, state, equation);
  // One side may have stored what was there already.
  const [less, more] = [state.left.memory, state.right.memory].sort((a, b) => a.depth - b.depth);
  if (more.op === "store" && more.args[0] === less && m.equality.values(state.facts, less, more))
    unify(m, state, [more, less]);
}

function unify({ terms }: Machine, state: State, equation: Equation): void {
  const rewritten = rewriter(terms, equation, true);
  const { left, right } = state;
  const alike = (a: Term, b: Term): boolean => a !== b && rewritten(a) === rewritten(b);
  if (alike(left.memory, right.memory)) right.memory = left.memory;
  const [own, other] = [left.test, right.test];
  if (own && other) right.test = [own, terms.not(own)].find((it) => alike(it, other)) ?? other;
  // A constant may steer, and says more than the term that it would give way to.
  if (equation[1].op === "constant") return;
  for (const side of SIDES) {
    const { registers, block } = state[side];
    const track = state[opposite(side)];
    const held = track.block.live.flatMap((register) => track.registers.get(register) ?? []);
    terms.budget.work(held.length * block.live.length);
    for (const register of block.live) {
      const value = registers.get(register);
      const twin = value && !held.includes(value) && held.find((it) => alike(it, value));
      if (twin) registers.set(register, twin);
    }
  }
}
