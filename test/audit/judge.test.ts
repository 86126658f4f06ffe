import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { judge } from "../../src/decompilers/audit/judge.js";
import { isAnnotated, Papers } from "../../src/decompilers/audit/papers.js";
import { cfgkat, scratch } from "../cli/support.js";

/** A function with a statement on each line, and an instruction for each. */
function listing(...body: string[]) {
  const lines = ["void f$part(int a0)", "{", ...body, "}"];
  return { lines, checked: lines, addresses: lines.map((_, index) => `0x${(0x1000 + index).toString(16)}`) };
}

const GRAPH = listing("if (a0) goto b;", "one();", "b: two();");

function audited(output, more = {}, name = "f.part") {
  const declarations = "_Noreturn void cfgkat_end(void), cfgkat_jump(long); void one(), two();";
  const dump = { address: "0x1000", symbol: "f$part", declarations, graphs: [GRAPH], output, ...more };
  const judged = judge(dump, { limits: DEFAULT_LIMITS });
  const papers = new Papers({ left: "binary", right: "out.c" }, 100);
  const { result } = papers.add({ subject: { name, address: "0x1000" }, dump, ...judged });
  return { result, warning: judged.warning, ...papers.texts };
}

const RIGHT = listing("if (!a0)", "one();", "two();");
const WRONG = listing("if (!a0)", "one();", "else two();");

test("a fault has its address in the binary and its line in the output, where a comment marks it", () => {
  const { result, annotated, output } = audited(WRONG);
  expect(result.counterexample).toMatchObject({
    left: { text: "two()", place: { file: "binary", address: "0x1004" } },
    right: { kind: "return", place: { file: "out.c", line: 107 } },
  });
  expect(annotated.split("\n")[0]).toBe("/* f.part at 0x1000: different, see line 107 */");
  expect(annotated.split("\n")[6]).toMatch(
    /^\} {2}\/\* cfgkat: wrong: the binary does two\(\) at 0x1004 instead, after line 105/,
  );
  expect([annotated, output].map(isAnnotated)).toEqual([true, false]);
});

test("output that is its graph word for word is proved, and is not called unchanged", () => {
  expect(audited(RIGHT).result).toMatchObject({ name: "f.part", verdict: "equivalent" });
  expect(audited(GRAPH).result).toMatchObject({ verdict: "equivalent", by: "statements" });
});

test("a jump out of the function equals only the same jump", () => {
  const graphs = [listing("cfgkat_jump(0x2000);")];
  expect(audited(graphs[0], { graphs }).result.verdict).toBe("equivalent");
  expect(audited(listing("cfgkat_jump(0x2008);"), { graphs }).result.verdict).toBe("different");
  expect(audited(listing(), { graphs }).result.counterexample.left.text).toBe("goto 0x2000");
});

test("what angr owns up to is no fault that was found, and spoils no proof", () => {
  const complaint = "could not structure the function";
  expect(audited(WRONG, { complaint }).result).toMatchObject({ reason: { message: `angr ${complaint}` } });
  expect(audited(RIGHT, { complaint })).toMatchObject({
    result: { verdict: "equivalent" },
    warning: expect.stringContaining(complaint),
  });
});

test.each([
  [undefined, { error: "timed out" }, /^angr timed out$/],
  [RIGHT, { error: "gave no graph", graphs: undefined }, /^angr gave no graph$/],
  [listing("if (a0"), {}, /expected/],
  [{ ...RIGHT, checked: [] }, {}, /not C/],
])("a failure is unknown, with its reason: %#", (output, more, reason) => {
  expect(audited(output, more).result).toMatchObject({
    verdict: "unknown",
    reason: { message: expect.stringMatching(reason) },
  });
});

test("where the values are not decided, a folded temporary is no fault, and a lost step of a loop still is", () => {
  const outcome = (graph: string[], output: string[]) => {
    const [left, right] = [graph, output].map((body) => listing("int *v1;  // rax", ...body));
    const dump = { address: "0x0", symbol: "f$part", declarations: "int *get();", graphs: [left], output: right };
    return judge(dump, { limits: DEFAULT_LIMITS, by: "statements" }).finding.result.verdict;
  };
  expect(outcome(["v1 = get();", "use(v1 + 1);"], ["use(get() + 1);"])).toBe("unknown");
  expect(outcome(["v1 = get();", "while (!*v1) v1 += 1;"], ["v1 = get();", "while (!*v1);"])).toBe("different");
  expect(outcome(["g = get();", "use(1);"], ["use(1);"])).toBe("different");
});

/** Two bodies over the same locals, both of which the values may decide. */
function between(graph: string[], output: string[]) {
  const [left, right] = [graph, output].map((body) => listing("int *v1;  // rax", "int v2;  // edi", ...body));
  const declarations = "extern int errno, g; int *get(); void use(); __attribute__((const)) unsigned long _INSERT();";
  return audited(right, { graphs: [left], declarations });
}

test("a run by values is a fault although it parts at a call that is assigned to a local", () => {
  const graph = ["v2 = a0 + 1;", "use(v2);", "if (a0) return;", "v1 = get();", "use(v1);"];
  expect(between(graph, ["use(a0 + 1);", "v1 = get();", "use(v1);"]).result).toMatchObject({
    counterexample: { left: { kind: "return" }, right: { text: "v1 = get()" } },
  });
});

test("errno is one object, by its name or through its location", () => {
  const graph = ["v1 = __errno_location();", "v2 = g;", "*v1 = 34;", "use(v2);"];
  expect(between(graph, ["errno = 34;", "use(g);"]).result.verdict).toBe("equivalent");
  expect(between(graph, ["errno = 35;", "use(g);"]).result.verdict).toBe("different");
  expect(between(graph, ["use(g);"]).result.verdict).toBe("different");
});

test("a difference that a proviso would rule out is annotated with it", () => {
  const { annotated } = between(["v2 = g;", "use(0);", "use(v2);"], ["use(0);", "use(g);"]);
  expect(annotated).toMatch(/^.*different, see line 107, unless use\(\) does not change g \*\/$/m);
  expect(annotated).toContain("cfgkat: perhaps wrong: ");
});

test("no function is called wrong for two results of an operator that is not interpreted", () => {
  const graph = ["if ((char)_INSERT(g, 0, a0)) use(1);"];
  expect(between(graph, ["if ((char)_INSERT(0, 0, a0)) use(1);"]).result.reason.message).toContain("_INSERT()");
  expect(between(graph, ["if ((char)_INSERT(g, 0, a0)) use(2);"]).result.verdict).toBe("different");
});

test("a jump to no label is the reason, and not a folded temporary before it", () => {
  const graph = ["v1 = get();", "use(v1);", "if (a0) use(1);"];
  expect(between(graph, ["use(get());", "if (a0) goto LABEL_0x1008;"]).result.reason).toMatchObject({
    message: "angr printed a jump to LABEL_0x1008, and no such label",
    place: { file: "out.c", line: 107 },
  });
});

test("a call that a text names by its line has its line in the output, on both sides", () => {
  const graph = ["a: ;", "b: ;", "use(0);", "v2 = g;", "use(0);", "use(v2);"];
  const { left, right } = between(graph, ["use(0);", "use(0);", "v2 = g;", "use(v2);"]).result.counterexample;
  expect([left, right].map(({ text }) => /of line (\d+)/.exec(text)?.[1])).toEqual(["106", "107"]);
});

test("no symbol can end a comment or a line", () => {
  expect(audited(RIGHT, {}, "a*/\nb").annotated.split("\n")[0]).toBe("/* a* /\\x0ab at 0x1000: equivalent */");
});

test.each([
  ["notes.c", /notes\.c is not an ELF file/],
  ["absent", /cannot read absent/],
  ["binary --annotate notes.c", /will not write over notes\.c/],
  ["binary --annotate binary", /binary/],
  ["binary --annotate x.c -o x.c", /both name x\.c/],
  ["binary --keep notes.c", /not a folder/],
  ["binary --decompiler ghidra", /Allowed choices are angr/],
  ["binary", /angr is not installed; run `cfgkat install angr`/],
])("audit %s is refused", (args, words) => {
  const folder = scratch({ binary: "\x7fELF", "notes.c": "int x;\n" });
  const run = cfgkat(folder, `audit ${args}`, { HOME: folder, XDG_DATA_HOME: folder, CFGKAT_PYTHON: "" });
  expect(run).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(words) });
});
