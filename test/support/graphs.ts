// Random pairs of flow graphs, as JSON of exact terms.
import fc from "fast-check";

const weighted = (...options) => fc.oneof(...options.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const INDICATORS = [
  { name: "flag", type: "u1" },
  { name: "count", type: "u2" },
  { name: "v", type: "i32" },
  { name: "w", type: "u32" },
];
const [flag, count, v, w] = INDICATORS.map(({ name }) => ({ op: "indicator", indicator: name }));
const call = (name, type) => (arg) => ({ op: "apply", name, type, args: [arg] });
const [pact, pbool, pval] = [call("pact"), call("pbool", "u1"), call("pval", "i32")];
const arithmetic = (op, type, ...args) => ({ op, type, args });
const member = (subject, low, high) => ({ op: "member", args: [subject], ranges: [[low, high]] });

const small = fc.integer({ min: -1, max: 4 });
const two = fc.nat(1);
const offset = (term) =>
  weighted(
    [3, term],
    [1, fc.tuple(fc.constantFrom("i32", "u32"), term, small).map(([type, a, k]) => arithmetic("+", type, a, k))],
    [1, fc.tuple(term, small).map(([a, k]) => arithmetic("-", "i32", k, a))],
  );
const narrow = weighted(
  [3, small],
  [3, offset(fc.constantFrom(flag, count))],
  [2, two.map(pbool)],
  [
    1,
    fc
      .tuple(fc.constantFrom("+", "*", "^", "<<"), fc.constantFrom(flag, count))
      .map(([op, a]) => arithmetic(op, "i32", a, count)),
  ],
);
const subject = weighted(
  [4, offset(two.map(pval))],
  [5, offset(fc.constantFrom(v, w))],
  [3, offset(fc.constant(count))],
);
const test = weighted(
  [5, two.map(pbool)],
  [
    6,
    fc
      .tuple(subject, small, fc.constantFrom(0, 0, 1, 2, 2 ** 32))
      .map(([it, low, more]) => member(it, low, low + more)),
  ],
  [2, fc.constant(flag)],
  [1, fc.constant(pbool(count))],
  [
    1,
    fc
      .tuple(narrow, subject)
      .map((args) => ({ op: "member", args: [{ op: "order", total: true, args }], ranges: [[0, 0]] })),
  ],
);

// Only the narrow indicators may count, so that every silent cycle is short.
const assignment = weighted(
  [2, weighted([1, narrow], [1, test]).map((value) => ({ indicator: "flag", value }))],
  [2, narrow.map((value) => ({ indicator: "count", value }))],
  [3, weighted([1, narrow], [3, offset(two.map(pval))]).map((value) => ({ indicator: "v", value }))],
  [
    2,
    weighted([1, narrow], [1, two.map(pval)], [2, offset(fc.constant(v))]).map((value) => ({ indicator: "w", value })),
  ],
);

/** How far on an edge leads. The graph is a ring. */
const hop = weighted([3, fc.constant(1)], [2, fc.nat(11)]);
const action = weighted(
  [12, fc.nat(2)],
  [2, offset(fc.constantFrom(flag, count))],
  [1, offset(fc.constantFrom(v, w))],
).map(pact);
const cases = fc.uniqueArray(fc.record({ value: small, next: fc.nat(11) }), {
  maxLength: 3,
  selector: (it) => it.value,
});
const node = weighted(
  [7, fc.record({ kind: fc.constant("action"), action, next: hop })],
  [6, fc.record({ kind: fc.constant("branch"), test, yes: hop, no: fc.nat(11) })],
  [5, fc.tuple(assignment, hop).map(([set, next]) => ({ kind: "set", ...set, next }))],
  [1, fc.record({ kind: fc.constant("switch"), subject, cases, default: hop })],
  [2, fc.record({ kind: fc.constantFrom("return", "return", "return", "return", "exit", "trap", "spin", "reject") })],
);

/** Every object and key that holds an edge. */
const edges = (nodes) =>
  nodes
    .flatMap((it) => [it, ...(it.cases ?? [])])
    .flatMap((it) => ["next", "yes", "no", "default"].filter((key) => key in it).map((key) => [it, key]));

const pick = (list, choice) => list[choice % list.length];

/** Each changes `nodes` in place, and keeps their meaning. */
const LAWS = [
  function duplicate(nodes, choice) {
    const [from, key] = pick(edges(nodes), choice);
    from[key] = nodes.push(structuredClone(nodes[from[key]])) - 1;
  },
  function negate(nodes, choice) {
    const it = pick(
      nodes.filter(({ kind }) => kind === "branch"),
      choice,
    );
    if (it) Object.assign(it, { test: { op: "choose", args: [it.test, 0, 1] }, yes: it.no, no: it.yes });
  },
  function peelCase(nodes, choice) {
    const it = pick(
      nodes.filter(({ cases }) => cases?.length),
      choice,
    );
    if (!it) return;
    const { value, next } = it.cases.pop();
    it.default = nodes.push({ kind: "branch", test: member(it.subject, value, value), yes: next, no: it.default }) - 1;
  },
  function storeTest(nodes, choice) {
    const index = nodes.indexOf(
      pick(
        nodes.filter(({ kind }) => kind === "branch"),
        choice,
      ),
    );
    if (index < 0) return;
    const { test, yes, no } = nodes[index];
    const next = nodes.push({ kind: "branch", test: { op: "indicator", indicator: "spare" }, yes, no }) - 1;
    nodes[index] = { kind: "set", indicator: "spare", value: { op: "choose", args: [test, 1, 0] }, next };
  },
  function splitOnTest(nodes, choice) {
    const [from, key] = pick(edges(nodes), choice);
    const copy = nodes.push(structuredClone(nodes[from[key]])) - 1;
    from[key] = nodes.push({ kind: "branch", test: member(pval(0), 1, 2), yes: from[key], no: copy }) - 1;
  },
];

/** Moves one edge, or changes one number. */
function mutate(nodes, choice) {
  if (choice % 2 === 0) {
    const [from, key] = pick(edges(nodes), choice >> 1);
    from[key] = (from[key] + 1 + (choice >> 6)) % nodes.length;
    return;
  }
  const numbers = [];
  JSON.stringify(nodes, function (key, value) {
    if (typeof value === "number" && Array.isArray(this) && this[1] !== 2 ** 32) numbers.push([this, key]);
    return value;
  });
  const [list, index] = pick(numbers, choice >> 1) ?? [[0], 0];
  list[index] += index === "0" ? -1 : 1;
}

const text = (nodes) =>
  JSON.stringify({
    version: 1,
    function: "f",
    primitives: "terms",
    indicators: [...INDICATORS, { name: "spare", type: "u1" }],
    entry: 0,
    nodes: nodes.map((it, id) => ({ id, ...it })),
  });

/** Two texts. Unless `mutated`, they are equivalent by construction. */
export function graphPairs() {
  const choice = fc.noBias(fc.nat(9999));
  const initial = INDICATORS.map(({ name }) =>
    weighted([6, small.map((value) => [{ kind: "set", indicator: name, value, next: 1 }])], [1, fc.constant([])]),
  );
  return fc
    .record({
      head: fc.tuple(...initial),
      body: fc.array(node, { minLength: 3, maxLength: 12, size: "max" }),
      laws: fc.array(fc.tuple(fc.constantFrom(...LAWS), choice), { maxLength: 4 }),
      mutation: fc.option(choice, { freq: 4 }),
    })
    .filter(({ body }) => edges(body).length > 0)
    .map(({ head, body, laws, mutation }) => {
      const start = head.flat().map((it, index) => ({ ...it, next: index + 1 }));
      const ring = JSON.parse(JSON.stringify([...body, { kind: "return" }]));
      for (const [index, it] of ring.entries()) {
        for (const [from, key] of edges([it])) from[key] = start.length + ((index + from[key]) % ring.length);
      }
      const nodes = [...start, ...ring];
      const left = text(nodes);
      for (const [law, where] of laws) law(nodes, where);
      const copy = JSON.parse(JSON.stringify(nodes));
      if (mutation !== null) mutate(copy, mutation);
      return { left, right: text(copy), mutated: mutation !== null };
    });
}
