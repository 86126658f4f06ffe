// Generates small programs. Each has a few of the features, and much of them.
import type { Random } from "../decide/random.js";
import { FEATURES, type Feature, type Features } from "./expressions.js";
import { FunctionWriter, observe } from "./functions.js";
import * as outside from "./language/outside.js";
import { nodesOf } from "./language/sites.js";
import {
  address,
  block,
  call,
  type Definition,
  evaluate,
  local,
  type Program,
  set,
  typed,
  use,
  when,
} from "./language/syntax.js";
import { INT, pointerTo, VOID } from "./language/types.js";
import { isValid } from "./language/validity.js";

function dropper(random: Random): Definition {
  const guard = local("guard", pointerTo(INT));
  const value = typed({ kind: "deref", operand: use(guard) });
  const body = random.pick([
    [observe(value)],
    [when(value, [observe(value)])],
    [set(use(outside.G), value)],
    [evaluate(call(outside.TOUCH, address(value)))],
  ]);
  return { name: "drop", exported: false, result: VOID, parameters: [guard], body: block(body) };
}

/** The program without the static functions that nothing uses. */
export function pruned(program: Program): Program {
  const kept: Definition[] = [];
  const used = new Set<string | undefined>();
  for (const definition of program.toReversed()) {
    if (!definition.exported && !used.has(definition.name)) continue;
    kept.unshift(definition);
    for (const node of nodesOf(definition.body))
      used.add("name" in node ? node.name : node.kind === "declare" ? node.cleanup : undefined);
  }
  return kept;
}

/** The wanted features, and each other one by a chance in percent. */
export function featuresOf(random: Random, wanted: readonly Feature[], percent: number): Features {
  return new Set([...wanted, ...FEATURES.filter(() => random.chance(percent))]);
}

function extended(
  random: Random,
  features: Features,
  program: Program,
  name: string,
  size: number,
  exported: boolean,
): Program {
  for (;;) {
    const longer = [...program, new FunctionWriter(random, features, name, program).write(size, exported)];
    if (isValid(longer)) return longer;
  }
}

/** The functions that stand before the one under test. Each has up to `size` statements. */
export function calleesOf(random: Random, features: Features, size: number): Program {
  let program: Program = [];
  const add = (name: string, exported: number): void => {
    program = extended(random, features, program, name, 1 + random.below(size), random.chance(exported));
  };
  if (features.has("statics") && random.chance(80)) add(outside.HANDLER, 50);
  if (features.has("cleanups") && random.chance(50)) program = [...program, dropper(random)];
  if (features.has("helpers")) add("first", 15);
  if (features.has("helpers") && random.chance(30)) add("second", 50);
  return program;
}

/** In a tiny program, no second difference hides a wrong rule. */
export function generate(random: Random, wanted: readonly Feature[], tiny: boolean): Program {
  const features = featuresOf(random, wanted, tiny ? 5 : 14);
  const callees = calleesOf(random, features, tiny ? 1 : 3);
  return pruned(extended(random, features, callees, "f", tiny ? random.below(2) : 2 + random.below(4), true));
}
