import { opposite, SIDES } from "../../base/result.js";
import { rootOf } from "../memory/regions.js";
import { type Equation, rewriter } from "../solver/equations.js";
import type { Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import type { State } from "./state.js";

// Where `a < b ? a : b` meets `a > b ? b : a` in a tie, each side goes on with another name for one value. All later
// tests would then be made by each side alone, and paths would multiply.

/** Makes the same whatever the sides hold that an equation among the state's facts shows to be equal. */
export function reconcile(terms: Terms, state: State, equation: Equation): void {
  // The end of one object may be the start of another, and the two addresses then still lead to different places.
  if (equation.some((term) => term.locals !== 0n || rootOf(term))) return;
  const rewritten = rewriter(terms, equation, true);
  const { left, right } = state;
  const alike = (a: Term, b: Term): boolean => a !== b && rewritten(a) === rewritten(b);
  if (alike(left.memory, right.memory)) right.memory = left.memory;
  if (left.test && right.test)
    right.test = [left.test, terms.not(left.test)].find((it) => alike(it, right.test as Term)) ?? right.test;
  // A constant may steer, and says more than the term that it would give way to.
  if (equation[1].op === "constant") return;
  for (const side of SIDES) {
    const [own, other] = [state[side], state[opposite(side)]];
    const held = other.block.live.flatMap((register) => other.registers.get(register) ?? []);
    terms.budget.work(held.length * own.block.live.length);
    for (const register of own.block.live) {
      const value = own.registers.get(register);
      const twin = value && !held.includes(value) && held.find((it) => alike(it, value));
      if (twin) own.registers.set(register, twin);
    }
  }
}
