// Random CF-GKAT programs, and pairs of them, for the property tests and bench/agreement.ts.
import fc from "fast-check";
import { parseProgram } from "../../src/kat/parse.js";
import { printProgram } from "../../src/kat/print.js";
import { fold, preorder, subexpressions, subtests } from "../../src/kat/syntax.js";

const seq = (...body) => ({ kind: "sequence", body });
const SKIP = seq();
const TRUE = { kind: "true" };
const not = (operand) => ({ kind: "not", operand });
const branch = (test, yes, no = SKIP) => ({ kind: "if", test, yes, no });
const loop = (test, body) => ({ kind: "while", test, body });
const assert = (test) => ({ kind: "assert", test });
const jump = (label) => ({ kind: "goto", label });
const mark = (label) => ({ kind: "label", label });
const assign = (indicator, value) => ({ kind: "assign", indicator, value: BigInt(value) });
const equals = (indicator, value) => ({ kind: "equals", indicator, value: BigInt(value) });
const weighted = (...options) => fc.oneof(...options.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const all = (root) => [...preorder(root, subexpressions)];
const movable = (e) => all(e).every((part) => part.kind !== "label");

/** A copy of `root` with `change` applied to every node, children first. It also gets the node that was copied. */
function map(root, change) {
  return fold(root, subexpressions, (e, [first, second, ...rest]) => {
    if (e.kind === "if") return change({ ...e, yes: first, no: second }, e);
    if (e.kind === "while") return change({ ...e, body: first }, e);
    return change(e.kind === "sequence" ? seq(...[first, second, ...rest].filter(Boolean)) : { ...e }, e);
  });
}

/** Replaces each `break` that leaves `body`. */
function onBreak(body, replacement) {
  const free = new Set(preorder(body, (e) => (e.kind === "while" ? [] : subexpressions(e))));
  return map(body, (e, old) => (e.kind === "break" && free.has(old) ? { ...replacement } : e));
}

/** Makes any expression valid: labels get their own names, and each `goto` one of them. */
function repair(root) {
  let labels = 0;
  const named = map(root, (e) => (e.kind === "label" ? mark(`l${labels++}`) : e));
  const aimed = map(named, (e) => (e.kind !== "goto" ? e : labels > 0 ? jump(`l${e.label % labels}`) : SKIP));
  return onBreak(aimed, { kind: "return" });
}

/** Small enough to list every word of a few actions. */
export const TINY = { tests: ["t", "s"], indicators: ["x"], values: [0, 1], depth: 2 };
export const SMALL = { tests: ["t", "s", "r"], indicators: ["x", "x", "y"], values: [0, 1, 2], depth: 3 };

function tests({ tests, indicators, values }) {
  const literal = weighted(
    [10, fc.constantFrom(...tests).map((name) => ({ kind: "primitive", name }))],
    [5, fc.tuple(fc.constantFrom(...indicators), fc.constantFrom(...values)).map(([x, value]) => equals(x, value))],
    [1, fc.constantFrom(TRUE, { kind: "false" })],
  );
  const over = (operand) =>
    weighted(
      [5, literal],
      [2, operand.map(not)],
      [
        3,
        fc.record({ kind: fc.constantFrom("and", "or"), operands: fc.array(operand, { minLength: 2, maxLength: 3 }) }),
      ],
    );
  return over(over(literal));
}

export function expressions(shape) {
  const test = tests(shape);
  const values = fc.tuple(fc.constantFrom(...shape.indicators), fc.constantFrom(...shape.values));
  const simple = weighted(
    [14, fc.constantFrom("p", "q", "u").map((name) => ({ kind: "action", name }))],
    [5, values.map(([x, value]) => assign(x, value))],
    [4, fc.constant(mark(""))],
    [3, fc.tuple(test, fc.nat(7)).map(([b, label]) => branch(b, jump(label)))],
    [2, test.map((b) => branch(b, { kind: "break" }))],
    [1, test.map(assert)],
    [1, fc.nat(7).map(jump)],
    [1, fc.constantFrom({ kind: "break" }, { kind: "return" }, SKIP)],
  );
  const block = (statement, maxLength) => fc.array(statement, { minLength: 1, maxLength }).map((body) => seq(...body));
  let statement = simple;
  for (let depth = 0; depth < shape.depth; depth++) {
    const body = block(statement, 3);
    statement = weighted(
      [5, simple],
      [2, fc.tuple(test, body, body).map((parts) => branch(...parts))],
      [2, fc.tuple(test, body).map((parts) => loop(...parts))],
    );
  }
  return block(statement, shape.depth + 2).map(repair);
}

/** Laws of trace equivalence. Each gives another form of `e`, or nothing. `fresh` is a name not yet used. */
const LAWS = [
  (e) => e.kind === "if" && branch(not(e.test), e.no, e.yes),
  (e, fresh) =>
    e.kind === "if" &&
    seq(branch(e.test, jump(`${fresh}a`)), e.no, jump(`${fresh}b`), mark(`${fresh}a`), e.yes, mark(`${fresh}b`)),
  (e) =>
    e.kind === "if" &&
    e.test.kind === "and" &&
    movable(e.no) &&
    e.test.operands.reduce((yes, b) => branch(b, yes, e.no), e.yes),
  (e) => e.test?.kind === "or" && { ...e, test: not({ kind: "and", operands: e.test.operands.map(not) }) },
  (e) => e.kind === "while" && loop(TRUE, seq(branch(not(e.test), { kind: "break" }), e.body)),
  (e, fresh) =>
    e.kind === "while" &&
    seq(
      mark(`${fresh}a`),
      branch(e.test, seq(onBreak(e.body, jump(`${fresh}b`)), jump(`${fresh}a`))),
      mark(`${fresh}b`),
    ),
  (e, fresh) => e.kind === "while" && seq(branch(e.test, jump(fresh)), loop(e.test, seq(mark(fresh), e.body))),
  (e, fresh) =>
    e.kind === "while" && movable(e) && seq(branch(e.test, seq(onBreak(e.body, jump(fresh)), e)), mark(fresh)),
  (e) => {
    const [first, ...rest] = e.kind === "sequence" ? e.body : [];
    const tail = seq(...rest);
    return first?.kind === "if" && movable(tail) && branch(first.test, seq(first.yes, tail), seq(first.no, tail));
  },
  (e) => e.kind === "assign" && seq(assign(e.indicator, 7), e, assert(equals(e.indicator, e.value))),
  // A silent cycle and a dead state are both a failed assertion.
  (e) => e.kind === "assert" && loop(not(e.test), SKIP),
  (e) => e.kind === "assert" && branch(e.test, SKIP, loop(TRUE, { kind: "action", name: "p" })),
];

/** Changes of one word, which seldom keep the meaning. */
const MUTATIONS = [
  (e) => e.kind === "action" && { ...e, name: e.name === "p" ? "q" : "p" },
  (e) => e.kind === "assign" && assign(e.indicator, (e.value + 1n) % 3n),
  (e) => ["action", "assign", "break", "return", "goto", "assert"].includes(e.kind) && SKIP,
  (e) => e.kind === "break" && { kind: "return" },
  (e, _, root) => {
    const other = e.kind === "goto" && all(root).find((part) => part.kind === "label" && part.label !== e.label);
    return other && jump(other.label);
  },
  (e) => e.test && { ...e, test: not(e.test) },
  (e) => e.test?.operands && { ...e, test: { ...e.test, kind: e.test.kind === "and" ? "or" : "and" } },
  (e) => e.test && subtests(e.test).length > 1 && { ...e, test: e.test.operands[0] },
];

/** Applies one of `rules` at one place. */
function apply(root, rules, choice, fresh) {
  const options = all(root).flatMap((e) => rules.map((rule) => [e, rule(e, fresh, root)]).filter(([, to]) => to));
  if (options.length === 0) return root;
  const [from, to] = options[choice % options.length];
  return reread(map(root, (e, old) => (old === from ? to : e)));
}

/** No node of the result stands in two places. */
const reread = (root) => parseProgram(printProgram(root), "generated").body;

/** The Böhm-Jacopini form: one loop over a program counter. */
function singleLoop(root) {
  const parts = all(root);
  const go = (e) => (e ? assign("pc", parts.indexOf(e) + 1) : assign("pc", 0));
  const arms = [];
  const compile = (e, next, exit) => {
    const arm = (body) => arms.push([equals("pc", parts.indexOf(e) + 1), body]);
    if (e.kind === "sequence") {
      arm(go(e.body[0] ?? next));
      for (const [index, part] of e.body.entries()) compile(part, e.body[index + 1] ?? next, exit);
    } else if (e.kind === "if") {
      arm(branch(e.test, go(e.yes), go(e.no)));
      compile(e.yes, next, exit);
      compile(e.no, next, exit);
    } else if (e.kind === "while") {
      arm(branch(e.test, go(e.body), go(next)));
      compile(e.body, e, next);
    } else if (e.kind === "goto") arm(go(parts.find((part) => part.kind === "label" && part.label === e.label)));
    else arm({ break: go(exit), return: go(), label: go(next) }[e.kind] ?? seq(e, go(next)));
  };
  compile(root, undefined, undefined);
  return seq(
    go(root),
    loop(
      not(equals("pc", 0)),
      arms.reduce((no, [test, yes]) => branch(test, yes, no), SKIP),
    ),
  );
}

/** Two texts. Unless `mutated`, they are trace equivalent by construction. */
export function programPairs(shape) {
  const choice = fc.noBias(fc.nat(9999));
  return fc
    .record({
      program: expressions(shape),
      laws: fc.array(choice, { maxLength: 4 }),
      mutation: fc.option(choice, { freq: 3 }),
      flatten: weighted([5, fc.constant(false)], [1, fc.constant(true)]),
      swap: fc.boolean(),
    })
    .map(({ program, laws, mutation, flatten, swap }) => {
      let other = laws.reduce((e, law, index) => apply(e, LAWS, law, `m${index}`), reread(program));
      if (mutation !== null) other = apply(other, MUTATIONS, mutation);
      if (flatten && all(other).length <= 6 * shape.depth) other = singleLoop(other);
      const [left, right] = (swap ? [other, program] : [program, other]).map(printProgram);
      return { left, right, mutated: mutation !== null };
    });
}
