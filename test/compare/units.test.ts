import { describe, expect, it } from "vitest";
import { compareTexts, PRELUDE, resultOf } from "./support.js";

const verdicts = (...args) => compareTexts(...args).findings.map(({ result }) => `${result.name} ${result.verdict}`);
const run = (left, right, head = "void f(int x, int y)") =>
  resultOf(`${PRELUDE}${head} {\n${left} }`, `${PRELUDE}${head} {\n\n${right} }`).counterexample;
const texts = (assumptions) => assumptions.map((it) => it.text);

describe("functions are paired by name", () => {
  it("with those of one side alone", () => {
    expect(verdicts("void f(void) {} void g(void) {}", "void h(void) {} void f(void) { ; }")).toEqual([
      "f equivalent",
      "g missing",
      "h added",
    ]);
  });

  it("or by a renaming, which holds for calls too", () => {
    const renames = [{ left: "old", right: "new" }];
    const [left, right] = ["old", "new"].map((name) => `void ${name}(void) {} void f(void) { ${name}(); }`);
    expect(verdicts(left, right, { renames })).toEqual(["old equivalent", "f equivalent"]);
  });

  it("and a renaming makes no two names one", () => {
    const renames = [{ left: "old", right: "new" }];
    expect(verdicts("void f(void) { old(); new(); }", "void f(void) { new(); new(); }", { renames })).toEqual([
      "f different",
    ]);
    expect(verdicts("void f(void) { old(); }", "void f(void) { old(); }", { renames })).toEqual(["f different"]);
  });
});

describe("what cannot be read or lowered", () => {
  it("costs one function, and names its place", () => {
    const [bad, good] = compareTexts(
      "void f(void) { a(); } void g(void) {}",
      "void f(void) {\n a(;\n}\nvoid g(void) { ; }",
    ).findings;
    expect(bad.result).toMatchObject({
      verdict: "unknown",
      reason: { place: { file: "right.c", line: 2 }, excerpt: " a(;" },
    });
    expect(good.result.verdict).toBe("equivalent");
  });

  it("is equivalent to its own tokens, but only over the same declarations", () => {
    const text = (size) => `enum { N = ${size} }; void f(void) { use(N); goto nowhere; }`;
    expect(verdicts(text(1), text(1))).toEqual(["f equivalent"]);
    expect(verdicts(text(1), text(2))).toEqual(["f different"]);
  });

  it("does not pass in silence between functions", () => {
    expect(verdicts("void f(void) {}\n) 1 ;", "void f(void) {}\n) 2 ;")).toEqual([
      "f equivalent",
      "(file level) unknown",
    ]);
  });
});

describe("a counterexample", () => {
  it("has the fewest actions, and both sides' lines", () => {
    const { steps, left, right } = run(
      "if (x) { a(); b(); c(); } else { d(); a(); }",
      "if (x) { a(); b(); d(); } else { d(); b(); }",
    );
    expect(steps).toMatchObject([{ action: "d()", left: { line: 3 }, right: { line: 4 }, when: [{ text: "not x" }] }]);
    expect([left.text, right.text]).toEqual(["a()", "b()"]);
  });

  it("leaves out the tests that do not matter", () => {
    expect(texts(run("if (y) {} if (x > 3) a();", "if (x > 4) a();").when)).toEqual(["x > 3", "x <= 4"]);
  });

  it("names a result after its call", () => {
    expect(texts(run("switch (t()) { case 7: a(); }", "t();").when)).toEqual(["t() == 7"]);
  });

  it("quotes a case label and turns an equality round", () => {
    expect(
      texts(run("switch (x) { case 'q': if (y != 2) b(); else a(); }", "if (x == 113 && y != 2) b();").when),
    ).toEqual(["x == 'q'", "y == 2"]);
  });

  it("does not end in a trap where a run as short shows the change", () => {
    expect(run("a();", "if (*p < 0) b(); a();", "void f(int *p)").right.text).toBe("b()");
  });

  it("names the macro that a step is a piece of", () => {
    const head = "#define BOTH(n) do { a(); use(n); } while (0)\nvoid f(void)";
    expect(run("BOTH(1);", "a();", head).left.text).toBe("use(1) /* in BOTH */");
  });

  it("does not give two tests one text", () => {
    const [left, right] = [4, 2].map((bit) => `#define F ${bit}\nvoid f(int x) { if (x & F) a(); }`);
    expect(texts(resultOf(left, right).counterexample.when)).toEqual([
      "x & F on the left, that is (x & 0x4) != 0",
      "not (x & F) on the right, that is (x & 0x2) == 0",
    ]);
  });

  it("tells equal texts apart", () => {
    const { left, right } = run("static int n = 0; use(n);", "static int n = 1; use(n);");
    expect([left.text, right.text]).toEqual([
      "use(n), with n = the n that starts as 0",
      "use(n), with n = the n that starts as 1",
    ]);
  });

  it("names the variable that is read too early", () => {
    const { right } = run(
      "if (pbool(1)) pact(2); else pact(3);",
      "int v; if (pbool(1)) v = 2; pact(v);",
      "void f(void)",
    );
    expect(right).toMatchObject({ kind: "trap", text: "reads v before it is assigned" });
  });

  it("shows a changed signature", () => {
    const { counterexample } = resultOf("int f(char c) { return 0; }", "int f(int c) { return 0; }");
    expect(counterexample.left).toMatchObject({ kind: "signature", text: "has the type int (char)" });
  });
});

it("a proof names the locals that it paired", () => {
  const { renamed } = resultOf(
    `${PRELUDE}void f(void) { int m = t(); use(m); }`,
    `${PRELUDE}void f(void) { int n = t(); use(n); }`,
  );
  expect(renamed).toEqual([{ left: "m", right: "n" }]);
});

it("too many states are unknown, with the limit's flag", () => {
  const flags = Array.from({ length: 20 }, (_, i) => i);
  const body = (name) =>
    `${flags.map((i) => `int ${name}${i} = pbool(${i});`).join("")} pact(0); ${flags.map((i) => `if (${name}${i}) pact(1);`).join("")}`;
  const result = resultOf(
    `void f(void) { ${body("a")} }`,
    `void f(void) { ${body("b").replaceAll("int ", "char ")} }`,
    { limits: { states: 500 } },
  );
  expect(result).toMatchObject({ verdict: "unknown", reason: { message: expect.stringContaining("--max-states") } });
});

it.each([
  ["a word after its parameters", "void f(void) whenever 1 using 2"],
  ["a bracket after its name", "int f<r9>(int n, +)"],
  ["a result that is no type name", "undefined4 (*) [16] + f(int n)"],
  ["a pointer to a function as its result", "int (*f(int n +))(void)"],
  ["annotations around it", "_Holds_(g) VOID f(int +) __releases(g)"],
  ["a record as its result", "struct s *f(int +)"],
])("a function that cannot be read keeps its name, with %s", (_, header) => {
  expect(verdicts(`${header} { a(); }\nvoid g(void) {}`, `${header} { b(); }\nvoid g(void) {}`)).toEqual([
    "f unknown",
    "g equivalent",
  ]);
});

it("a function that asks for an attribute is unknown, since some are passed over", () => {
  const [left, right] = ["__attribute__((unused))", ""].map(
    (attribute) => `int f(void) { int n ${attribute}; return __builtin_has_attribute(n, unused); }`,
  );
  expect(resultOf(left, right).verdict).toBe("unknown");
});
