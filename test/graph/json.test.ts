import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import schema from "../../schemas/flow-graph.schema.json" with { type: "json" };
import { DEFAULT_LIMITS as limits } from "../../src/base/limits.js";
import { readUnit } from "../../src/c/read.js";
import { lowerInput, readGraphInput } from "../../src/compare/graphs/input.js";
import { writeGraph } from "../../src/graph/json/write.js";
import { Terms } from "../../src/graph/terms.js";
import { compareGraphs } from "../../src/index.js";
import { graphPairs } from "../support/graphs.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const c = (content) => ({ path: "f.c", content });
const result = async (left, right, options) => (await compareGraphs(left, right, options)).results[0];
const verdict = async (...args) => (await result(...args)).verdict;

async function exported(file) {
  const input = await readGraphInput(file.path.endsWith(".c") ? readUnit(file, { limits }) : file, limits);
  const name = input.kind === "c" ? input.unit.functions.at(-1).name : input.name;
  const { graph, signature } = lowerInput(input, name, new Terms(), { limits });
  return writeGraph(graph, signature);
}

/** A graph with one node to a line, the first on line 2. Each node's id is its index. */
function graph(nodes, fields = {}) {
  const head = JSON.stringify({ version: 1, function: "f", entry: 0, ...fields }).slice(0, -1);
  return `${head},"nodes":[\n${nodes.map((node, id) => JSON.stringify({ id, ...node })).join(",\n")}]}`;
}
const act = (action, next = 1) => ({ kind: "action", action, next });
const RETURN = { kind: "return" };
const TERMS = { primitives: "terms" };

it("the published schema is one that any validator takes", () => {
  const validate = new Ajv({ allowUnionTypes: true, strictTypes: true }).compile(schema);
  expect(validate(JSON.parse(read("examples/graph/count_words.json")))).toBe(true);
  expect(validate(JSON.parse(graph([{ kind: "action" }])))).toBe(false);
});

describe("a graph of C expressions", () => {
  const dump = { path: "dump.json", content: read("examples/graph/count_words.json") };

  it.each(["symbolic", "reference"])("checks a decompiler's output with the %s engine", async (engine) => {
    const [good, bad] = ["structured", "misstructured"].map((name) => c(read(`examples/graph/${name}.c`)));
    expect(await compareGraphs(dump, good, { engine })).toMatchObject({ summary: { equivalent: 1 }, warnings: [] });
    expect(await verdict(good, dump, { engine })).toBe("equivalent");
    expect((await result(dump, bad, { engine })).counterexample).toMatchObject({
      left: { text: "return words", place: { file: "dump.json", line: 26, column: 5 } },
      right: { place: { file: "f.c", line: 9 } },
    });
  });

  it("shows a node's own place", async () => {
    const place = { file: "a.s", line: 70 };
    const { counterexample } = await result(graph([{ ...act("g()"), place }, RETURN]), c("void f(void) { h(); }"));
    expect(counterexample.left).toEqual({ kind: "action", text: "g()", place: { ...place, column: 1 } });
  });

  it("gives a condition its effects and traps", async () => {
    const twice = (test) => [{ kind: "branch", test, yes: 1, no: 1 }, RETURN];
    const empty = c("void f(int *p) {}");
    const fields = { signature: "void f(int *p)" };
    expect(await verdict(graph(twice("p"), fields), empty)).toBe("equivalent");
    expect((await result(graph(twice("*p"), fields), empty)).counterexample.left.kind).toBe("trap");
    expect((await result(graph(twice("g()"), fields), empty)).counterexample.left.kind).toBe("action");
  });

  it("ends at a call that does not return", async () => {
    const dies = graph([act("die(1)"), { kind: "exit" }]);
    expect(await verdict(dies, c("_Noreturn void die(int); void f(void) { die(1); g(); }"))).toBe("equivalent");
    expect(await verdict(dies, c("void f(void) { die(1); g(); }"))).toBe("different");
  });

  it("takes cases of 64 bits, strings with any text, and built-in headers", async () => {
    const cases = [{ value: "-9223372036854775808", through: -7, next: 1 }];
    const text = graph(
      [{ kind: "switch", subject: "n", cases, default: 2 }, act('g(";/*#)", \'"\',\nNULL)', 2), RETURN],
      {
        signature: "void f(long n)",
        declarations: ["#include <stddef.h>"],
      },
    );
    expect(await verdict(text, c('#include <stddef.h>\nvoid f(long n) { if (n < -6) g(";/*#)", \'"\', NULL); }'))).toBe(
      "equivalent",
    );
  });

  it("takes the function of its name, and warns only of declarations that it has too", async () => {
    const file = c("long g; int other; void e(void) { x(); } void f(void) { y(); } void h(void) { z(); }");
    const { results, warnings } = await compareGraphs(graph([act("y()"), RETURN], { declarations: ["int g"] }), file);
    expect(results).toMatchObject([{ name: "f", verdict: "equivalent" }]);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("g differs")]);
    expect(await verdict(graph([act("z()"), RETURN]), file, { renames: [{ left: "f", right: "h" }] })).toBe(
      "equivalent",
    );
  });

  it("compares with a graph of another name", async () => {
    const spin = graph([{ kind: "jump", next: 0 }], { function: "g" });
    expect((await result(graph([RETURN]), spin)).counterexample.right.kind).toBe("spin");
    expect(
      await verdict(
        graph([
          { kind: "jump", next: 1 },
          { kind: "jump", next: 0 },
        ]),
        spin,
      ),
    ).toBe("equivalent");
  });
});

describe("an exported graph", () => {
  const cases = read("test/cases/expected.tsv")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split("\t"));

  it("equals its source, and no version that differs from that", async () => {
    const found = [];
    for (const [name, expected, flags] of cases) {
      // Those two hold a construct with no meaning here, which a graph cannot carry.
      if (flags || /^(computed-goto-target|cleanup-scope-moved)$/.test(name)) continue;
      const [left, right] = ["left", "right"].map((side) => c(read(`test/cases/${name}/${side}.c`)));
      const json = await exported(left);
      const own = await verdict(json, left);
      if (own !== "equivalent") found.push(`${name} against itself is ${own}`);
      if (expected !== "equivalent" && (await verdict(right, json)) === "equivalent") found.push(`${name} is proved`);
    }
    expect(found).toEqual([]);
  });

  it.each(readdirSync(new URL("../../examples/paper", import.meta.url)))(
    "of the program %s equals its rewrite",
    async (name) => {
      const [left, right] = ["left", "right"].map((side) => ({
        path: "p.cfgkat",
        content: read(`examples/paper/${name}/${side}.cfgkat`),
      }));
      const json = await exported(left);
      expect(json).toContain('"action":"q"');
      expect(await verdict(json, right)).toBe("equivalent");
      expect(await verdict(json, await exported(right), { model: "paper" })).toBe("equivalent");
      expect(await verdict(json.replace('"action":"q"', '"action":"p"'), left)).toBe("different");
    },
  );

  it("of any graph means the same", async () => {
    const property = fc.asyncProperty(graphPairs(), async ({ left }) => {
      const again = await exported({ path: "g.json", content: left });
      const options = { engine: "reference", limits: { solverWork: 100_000 } };
      expect(await verdict(again, left, options)).toBe(await verdict(left, left, options));
    });
    await fc.assert(property, { seed: 4, numRuns: 40 });
  });

  it("with forty live Booleans shows an edit", async () => {
    const source = read("test/cases/forty-live-booleans/left.c");
    expect(await verdict(await exported(c(source)), c(source.replace(/\bif \((?!.*\bif \()/s, "if (!")))).toBe(
      "different",
    );
  });

  it("keeps the signature, and large and shadowed things", async () => {
    const sum = Array.from({ length: 300 }, (_, n) => `a[${n}]`).join(" + ");
    const source = `int f(int *a) { int s = a[0] > 0; { int s = 2; if (g()) s = 3; h(s); } h(s, 18446744073709551615u); return ${sum}; }`;
    const json = await exported(c(source));
    expect(JSON.parse(json).shared.length).toBeGreaterThan(5);
    expect(await verdict(json, c(source))).toBe("equivalent");
    expect(await verdict(json, c(source.replace("a[7]", "a[8]")))).toBe("different");
    expect(await verdict(json.replace("18446744073709551615", "18446744073709551614"), c(source))).toBe("different");
    expect((await result(json, c(source.replace("int f", "long f")))).counterexample.left.kind).toBe("signature");
  });

  it("of a blinded function forgives what a decompiler guesses", async () => {
    const json = await exported(c("void pact(int); void f(void) { if (pbool(1)) pact(2); }"));
    expect(await verdict(json, c("long f(int p) { if (pbool(1, p)) return pact(2); return 0; }"))).toBe("equivalent");
    expect(await verdict(c("long f(int p) { return pact(2); }"), json)).toBe("different");
  });
});

describe("a broken graph names its field", () => {
  const choose = (cases) => [{ kind: "switch", subject: "n", cases, default: 0 }];
  const shared = (count, args) =>
    Array.from({ length: count }, (_, index) =>
      index ? { op: "apply", name: "g", args: args({ op: "shared", index: index - 1 }) } : "a",
    );
  it.each([
    ['{"version": 1,\n "nodes" []}', '2:10: not JSON: expected ":"'],
    ["", "1:1: not JSON: expected a value"],
    ["[]", "1:1: the graph: must be of type object"],
    ["[".repeat(100_000), "1:201: the JSON is nested more than 200 deep"],
    [`[${"0,".repeat(1_000_000)}0]`, "over the limit of 1000000 values in a file"],
    ['{"version": 2, "blocks": []}', "1:13: version: must be 1"],
    [graph([RETURN]).replace('"kind"', '"id":1,"kind"'), "2:9: nodes[0].id: given twice"],
    [graph([RETURN], { entry: undefined }), "1:1: entry: missing"],
    [graph([RETURN], { entry: "start" }), 'entry: no node has the id "start"'],
    [graph([RETURN], { primitives: "asm" }), 'primitives: must be one of "c", "terms"'],
    [graph([RETURN], { "no de": 1 }), '["no de"]: no such field'],
    [graph([RETURN], { function: "g" }), "function: f.c defines no function g"],
    [graph([RETURN], { indicators: [] }), 'indicators: only for a graph whose "primitives" are "terms"'],
    [graph([{ kind: "return", value: "1" }], TERMS), 'nodes[0].value: only for a graph whose "primitives" are "c"'],
    [graph([RETURN, act("p", 7)]), "3:45: nodes[1].next: no node has the id 7"],
    [graph([RETURN, act("p", 7)], TERMS), "3:45: nodes[1].next: no node has the id 7"],
    [graph([RETURN, { ...RETURN, id: "0" }]), "nodes[1].id: nodes[0] has this id too"],
    [graph([{ kind: "goto", next: 0 }]), 'nodes[0].kind: must be one of "action",'],
    [graph([{ kind: "branch", test: "t", yes: 0 }]), "2:1: nodes[0].no: missing"],
    [graph([{ ...RETURN, next: 0 }]), "nodes[0].next: no such field here"],
    [graph([act(3, 0)]), "nodes[0].action: must be of type string"],
    [graph(choose([{ value: 1, next: 9 }])), "nodes[0].cases[0].next: no node has the id 9"],
    [graph(choose([{ value: 2 ** 60, next: 0 }])), "nodes[0].cases[0].value: must be <= 9007199254740991"],
    [graph(choose([{ value: 1, through: 0, next: 0 }])), "cases[0].through: must not be less than 1"],
    [
      graph(
        choose([
          { value: 1, through: 3, next: 0 },
          { value: 3, next: 0 },
        ]),
      ),
      "cases[1].value: another case has 3 too",
    ],
    [graph([act("x +", 0)]), "2:34: nodes[0].action: expected"],
    [graph([act("p(); goto graph_node_0", 0)]), 'nodes[0].action: must not hold a ";"'],
    ...["return", "goto graph_node_0", "if (a) b()", "int x", "l: p()", "{} p()"].map((text) => [
      graph([act(text, 0)]),
      "nodes[0].action: must be one C expression",
    ]),
    [graph([act("({ })", 0)]), "nodes[0].action: must not hold statements"],
    [graph([act("p() // q", 0)]), "nodes[0].action: must not hold a comment"],
    [graph([act("p()\n#define goto", 0)]), "nodes[0].action: must not hold a directive"],
    [graph([{ kind: "branch", test: "a) if (b", yes: 0, no: 0 }]), 'nodes[0].test: has a ")" that closes nothing'],
    [graph([act("x = 1"), { kind: "exit" }]), "nodes[0].action: must be a call"],
    [graph([{ kind: "jump", next: 1 }, { kind: "exit" }]), "nodes[0].next: only a call that does not return"],
    [graph([RETURN], { locals: ["int a, b;", "return"] }), "locals[1]: must declare a variable"],
    [graph([RETURN], { declarations: ["void f(void) { }"] }), "declarations[0]: must not define a function"],
    [graph([RETURN], { signature: "int g(void)" }), "signature: must be the head of a C function named f"],
    [graph(choose([]), TERMS), "nodes[0].subject: must be an integer, but n has no type"],
    [
      graph([{ kind: "set", indicator: "x", value: 1, next: 0 }], TERMS),
      'nodes[0].indicator: "x" is not among the indicators',
    ],
    [
      graph([act({ op: "+", type: "i32", args: [1] }, 0)], TERMS),
      "nodes[0].action.args: must NOT have fewer than 2 items",
    ],
    [graph([act({ op: "constant", type: "u8", value: 256 }, 0)], TERMS), "nodes[0].action.value: does not fit in u8"],
    [
      graph([RETURN], { ...TERMS, shared: [{ op: "shared", index: 0 }] }),
      "shared[0].index: must name an earlier entry",
    ],
    [
      graph([RETURN], { ...TERMS, shared: shared(64, (it) => [it, it]) }),
      "shared[19]: this term has more than 1000000 parts",
    ],
    [graph([RETURN], { ...TERMS, shared: shared(2000, (it) => [it]) }), "shared[1000]: over the limit of 1000 levels"],
  ])("%#", (text, message) => expect(compareGraphs(text, c("void f(void) {}"))).rejects.toThrow(message));

  it("where C meets a program", () =>
    expect(compareGraphs(graph([RETURN]), { path: "p.cfgkat", content: "skip" })).rejects.toThrow(
      'primitives: must be "terms"',
    ));
});
