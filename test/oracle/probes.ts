// Pairs that each ask one question of a few statements: whether they keep a value, see a store, or let a test hold.
// Refactorings of random programs ask the same, but seldom with nothing else in the way.
import type { Random } from "../decide/random.js";
import { type Feature, weighted } from "./expressions.js";
import { FunctionWriter, observe } from "./functions.js";
import { PORTS, TICK, TOUCH } from "./language/outside.js";
import {
  binary,
  COMPARISONS,
  call,
  constant,
  converted,
  declare,
  type Expression,
  evaluate,
  isPlace,
  local,
  type Program,
  returning,
  type Statement,
  set,
  use,
  when,
} from "./language/syntax.js";
import { declarable, VOID } from "./language/types.js";
import { isValid } from "./language/validity.js";
import { calleesOf, featuresOf, pruned } from "./programs.js";

const THEMES: readonly Feature[][] = [
  ["pointers"],
  ["pointers", "widths"],
  ["pointers", "globals"],
  ["pointers", "loops"],
  ["pointers", "aggregates"],
  ["nodes"],
  ["aggregates", "loops"],
  ["escapes"],
  ["escapes", "pointers"],
  ["escapes", "loops"],
  ["escapes", "helpers"],
  ["helpers", "pointers"],
  ["helpers", "globals"],
  ["statics"],
  ["statics", "escapes"],
  ["library", "pointers"],
  ["library", "pointers"],
  ["library", "escapes"],
  ["loops"],
  ["loops", "widths"],
  ["widths"],
  ["floats"],
  ["division"],
  ["volatile"],
];

interface Material {
  /** The statements in question. */
  middle: Statement[];
  place: Expression;
  /** The place, or an expression that reads memory or may trap. */
  read: Expression;
  values: [Expression, Expression];
  tests: [Expression, Expression];
}

const tick = evaluate(call(TICK));

/** A temporary for an expression, and its declaration. */
function saved(value: Expression): [Expression, Statement] {
  const variable = local("saved", declarable(value.type));
  return [use(variable), declare(variable, value)];
}

const QUESTIONS: Record<string, (it: Material) => [Statement[], Statement[]]> = {
  "value kept"({ middle, read }) {
    const [name, save] = saved(read);
    return [
      [save, ...middle, observe(read)],
      [save, ...middle, observe(name)],
    ];
  },
  "store kept"({ middle, place, values: [value] }) {
    const [name, save] = saved(converted(declarable(place.type), value));
    return [place, name].map((it) => [save, set(place, name), ...middle, observe(it)]) as [Statement[], Statement[]];
  },
  "store unseen": ({ middle, place, values: [a, b] }) => [
    [set(place, a), ...middle, set(place, b)],
    [...middle, set(place, b)],
  ],
  "store moved": ({ middle, place, values: [a] }) => [
    [set(place, a), ...middle],
    [...middle, set(place, a)],
  ],
  "store undone"({ middle, place }) {
    const [name, save] = saved(place);
    return [
      [save, ...middle, set(place, name)],
      [save, ...middle],
    ];
  },
  "read moved"({ middle, read }) {
    const [, save] = saved(read);
    return [
      [save, ...middle],
      [...middle, save],
    ];
  },
  "read repeated"({ middle, read }) {
    const [, save] = saved(read);
    return [[...middle, save], middle];
  },
  "test impossible": ({ middle, tests: [a, b] }) => [[when(a, [...middle, when(b, [tick])])], [when(a, middle)]],
  "value impossible": ({ middle, place, values: [a], tests: [, b] }) => [
    [set(place, a), ...middle, when(b, [tick])],
    [set(place, a), ...middle],
  ],
  "code idle": ({ middle }) => [middle, []],
};

export function probe(random: Random): { left: Program; right: Program; name: string } {
  const features = featuresOf(random, random.pick(THEMES), 2);
  const name = random.pick([
    ...Object.keys(QUESTIONS),
    "value kept",
    "value kept",
    "store kept",
    "store kept",
    "test impossible",
    "value impossible",
  ]);
  const callees = calleesOf(random, features, 2);
  for (;;) {
    const writer = new FunctionWriter(random, features, "f", callees);
    const { pool } = writer;
    writer.chooseVariables(1);
    // Of two places, the one in memory.
    const shared = (): Expression =>
      [pool.place(), pool.place()].reduce((a, b) =>
        a.kind === "variable" && a.variable.storage === "automatic" && !features.has("escapes") ? b : a,
      );
    const place = features.has("volatile") && random.chance(50) ? use(PORTS[0]) : shared();
    const position = { depth: 1, inLoop: false };
    const some = (): Statement[] =>
      weighted(random, [
        [4, () => writer.statements(1, position)],
        [3, () => [set(shared(), pool.value(random.below(2)))]],
        [1, () => [when(pool.test(0), [set(random.chance(50) ? place : shared(), pool.value(0))])]],
        [features.has("loops") && 6, () => writer.loop(position)],
        [callees.length > 0 && 6, () => writer.callOwn(random.pick(callees))],
        [(features.has("statics") || features.has("escapes")) && 2, () => [tick]],
        [features.has("library") && 3, () => writer.libraryCall()],
      ]);
    const aiming = (): Statement[] =>
      weighted(random, [
        [3, () => []],
        [pool.pointers.length > 0 && 3, () => writer.repoint()],
        [pool.pointers.length > 0 && 1, () => [when(pool.test(0), writer.repoint())]],
        [features.has("escapes") && 2, () => writer.callWith(TOUCH)],
        [callees.length > 0 && 2, () => writer.callOwn(random.pick(callees))],
      ]);
    const before = features.has("escapes") || features.has("library") ? [...aiming(), ...aiming()] : [];
    const middle = random.chance(25) ? [...some(), ...some()] : some();
    const computed = features.has("library") ? pool.silentCall() : pool.value(1);
    const read =
      !isPlace(computed) && random.chance(features.has("library") || features.has("division") ? 65 : 15)
        ? computed
        : place;
    const compared = (): Expression =>
      binary(
        random.chance(80) ? place : pool.value(1),
        random.pick(COMPARISONS),
        random.chance(60) ? pool.constant() : pool.value(0),
      );
    const material: Material = {
      middle,
      place,
      read,
      values: [pool.constant(), pool.constant()],
      tests: [compared(), compared()],
    };
    const end = writer.result === VOID ? [] : [returning(constant(0))];
    const [left, right] = QUESTIONS[name](material).map((body) => [
      ...callees,
      writer.definition([...before, ...body], end, true),
    ]);
    if (middle.length > 0 && isValid(left) && isValid(right)) return { left: pruned(left), right: pruned(right), name };
  }
}
