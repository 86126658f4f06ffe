// The oracle must accept a proviso that is enough, and refute one that is not.
import { expect, it } from "vitest";
import type { Proviso } from "../../src/base/result.js";
import { G, H, NOTE, TICK } from "./language/outside.js";
import {
  binary,
  block,
  call,
  constant,
  declare,
  deref,
  evaluate,
  local,
  not,
  type Program,
  returning,
  type Statement,
  set,
  use,
} from "./language/syntax.js";
import { DOUBLE, INT, pointerTo } from "./language/types.js";
import { differenceOf } from "./running/compare.js";
import { trialsOf } from "./running/provisos.js";

const parameters = [local("p", pointerTo(INT)), local("q", pointerTo(INT)), local("d", DOUBLE), local("e", DOUBLE)];
const [p, q, d, e] = parameters.map(use);
const t = local("t", INT);
const tick = evaluate(call(TICK));
const note = evaluate(call(NOTE, use(H)));
const one = constant(1);

function program(statements: Statement[]): Program {
  return [{ name: "f", exported: true, result: INT, parameters, body: block(statements) }];
}

it.each<[Proviso["kind"], string, string, Statement[], Statement[]]>([
  [
    "kept",
    "tick() does not change g",
    "note() does not change g",
    [declare(t, use(G)), tick, returning(use(t))],
    [tick, returning(use(G))],
  ],
  [
    "kept",
    "tick() does not change g",
    "tick() does not change h",
    [note, declare(t, use(G)), tick, returning(use(t))],
    [note, tick, returning(use(G))],
  ],
  [
    "apart",
    "*p and *q do not overlap",
    "*p and h do not overlap",
    [note, set(deref(p), one), set(deref(q), use(H)), returning(deref(p))],
    [note, set(deref(p), one), set(deref(q), use(H)), returning(one)],
  ],
  [
    "valid",
    "reading through p does not trap",
    "reading through q does not trap",
    [declare(t, deref(p)), returning(deref(q))],
    [returning(deref(q))],
  ],
  [
    "no-nan",
    "d is not NaN",
    "e is not NaN",
    [set(e, e), returning(binary(d, "<", one))],
    [returning(not(binary(d, ">=", one)))],
  ],
])("%s: `%s` is enough, and `%s` is not", (kind, enough, lacking, left, right) => {
  const pair = { left: program(left), right: program(right) };
  const place = { file: "left.c", line: 1, column: 1 };
  const under = (text: string) => trialsOf([{ kind, text, place }], [pair.left, pair.right]) ?? expect.fail(text);
  let obeying = 0;
  expect(differenceOf(pair, 200, under(enough), () => obeying++)).toBeUndefined();
  expect(obeying).toBeGreaterThan(50);
  expect(differenceOf(pair, 200, under(lacking))).toBeDefined();
});
