// A difference written out by hand, so that a writer can be tested on places and texts of any kind.
export const SOURCES = {
  left: "int f(int n) {\n  start();\n  while (n > 0) {\n    work(n); /* a\n    comment */\n  }\n  return 0;\n}\nint g;\n",
  right: "\nint f(int n) {\n  start();\n  do {\n    work(n);\n  } while (n > 0);\n  return 0;\n}\nint g;\n",
};

export function at(file, line, column = 3) {
  return { file, line, column };
}

function diagram(name, afterStart, last) {
  return {
    name,
    entry: 0,
    nodes: [
      { id: 0, kind: "action", label: "start()" },
      { id: 1, kind: "branch", label: "n > 0 ?" },
      { id: 2, kind: "action", label: "work(n)" },
      { id: 3, kind: "end", label: "return" },
    ],
    edges: [
      { from: 0, to: afterStart },
      { from: 1, to: 2, label: "yes" },
      { from: 1, to: 3, label: "no" },
      { from: 2, to: 1 },
    ],
    path: [[0], last],
  };
}

export function difference({ name = "f", left = "old.c", right = "new.c", action = "start()" } = {}) {
  const counterexample = {
    steps: [{ when: [], action, left: at(left, 2), right: at(right, 3) }],
    when: [{ text: "n <= 0", left: at(left, 3, 10) }],
    left: { kind: "return", text: "return", place: at(left, 7) },
    right: { kind: "action", text: "work(n)", place: at(right, 5, 5) },
  };
  const places = { left: at(left, 1, 5), right: at(right, 2, 5) };
  return {
    result: { file: left, name, verdict: "different", places, counterexample },
    diagrams: { left: diagram(name, 1, [1, 3]), right: diagram(name, 2, [2]) },
  };
}

/** A function of `length` actions in a row, one on each line, whose sides part after the last. */
export function longDifference(length) {
  const ids = Array.from({ length: length + 1 }, (_, id) => id);
  const place = (id) => at("long.c", id + 2);
  const parting = (text) => ({ kind: "action", text, place: place(length) });
  const steps = ids.slice(0, -1).map((id) => ({ when: [], action: `a${id}()`, left: place(id), right: place(id) }));
  const chain = {
    name: "long",
    entry: 0,
    nodes: ids.map((id) => ({ id, kind: "action", label: `a${id}()` })),
    edges: ids.slice(1).map((to) => ({ from: to - 1, to })),
    path: ids.map((id) => [id]),
  };
  const counterexample = { steps, when: [], left: parting("x()"), right: parting("y()") };
  return {
    result: { file: "long.c", name: "long", verdict: "different", counterexample },
    diagrams: { left: chain, right: chain },
  };
}

const declared = (file, value) => ({
  kind: "signature",
  text: `has the initial value ${value}`,
  place: at(file, 9, 5),
});

/** A result of each kind, each way to a proof, and both kinds of provisos. */
export const EVERY_KIND = [
  { file: "old.c", name: "main", verdict: "equivalent", by: "text" },
  { file: "old.c", name: "helper", verdict: "equivalent", by: "callers" },
  {
    ...{ file: "old.c", name: "scale", verdict: "equivalent", by: "values" },
    assumed: [{ kind: "no-nan", text: "x is not NaN", place: at("new.c", 4) }],
  },
  {
    ...difference().result,
    configuration: "-DUSE_TLS",
    unless: [
      { kind: "kept", text: "start() does not change n", place: at("new.c", 3) },
      { kind: "apart", text: "*p and n do not overlap", place: at("new.c", 5) },
    ],
  },
  {
    ...{ file: "old.c", name: "g", kind: "object", verdict: "different" },
    places: { left: at("old.c", 9, 5), right: at("new.c", 9, 5) },
    counterexample: { steps: [], when: [], left: declared("old.c", 1), right: declared("new.c", 2) },
  },
  {
    file: "start.S",
    name: "start.S",
    kind: "text",
    verdict: "unknown",
    reason: { message: "it changed, and is not C" },
  },
];
