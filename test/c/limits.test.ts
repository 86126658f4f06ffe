import { describe, expect, test } from "vitest";
import { bodyOf, expressionOf, read, syntaxOf } from "./reading.js";

const many = (count, piece, separator = "") => Array.from({ length: count }, (_, i) => piece(i)).join(separator);
const wrapped = (open, inner, close) => (n) => open.repeat(n) + inner + close.repeat(n);

describe("nesting", () => {
  const SHAPES = {
    brackets: (n) => `${wrapped("(", "a", ")")(n)};`,
    calls: (n) => `${wrapped("g(", "a", ")")(n / 3)};`,
    "every precedence": (n) => `${wrapped("a || b && c | d ^ e & f == g < h << i + j * (", "a", ")")(n / 25)};`,
    "right operands": (n) => `${wrapped("a + (", "a", ")")(n / 4)};`,
    indices: (n) => `${wrapped("a[", "a", "]")(n / 3)};`,
    blocks: wrapped("{", "", "}"),
    ifs: wrapped("if (a) ", ";", ""),
    "prefix operators": wrapped("!", "a;", ""),
    casts: wrapped("(int)", "a;", ""),
    "a sum": (n) => `${wrapped("", "a", "+ a")(n)};`,
    "sums of sums": (n) => `${wrapped("(", "a", `${"+ a".repeat(29)})`)(Math.ceil(n / 30))};`,
    "a chain of members": (n) => `${wrapped("", "a", "->m")(n)};`,
    assignments: wrapped("a = ", "a;", ""),
    conditionals: wrapped("a ? b : ", "c;", ""),
    "statement expressions": (n) => wrapped("({", "a;", "});")(Math.ceil(n / 3)),
    initialisers: (n) => `int a = ${wrapped("{", "1", "}")(n)};`,
    pointers: (n) => `int ${"*".repeat(n)}a;`,
    declarators: (n) => `int ${wrapped("(", "a", ")")(n)};`,
    parameters: (n) => `void g${wrapped("(int h", "", ")")(n / 2)};`,
    records: (n) => wrapped("struct {", "int a;", "} a;")(n / 2),
    typeofs: (n) => `${wrapped("typeof(", "int", ")")(n)} a;`,
    typedefs: (n) => `typedef int t0; ${many(n, (i) => `typedef t${i} *t${i + 1};`)}`,
  };

  test.each(Object.entries(SHAPES))("%s are read up to the limit, and refused past it", (_, shape) => {
    expect(() => bodyOf(shape(950))).not.toThrow();
    expect(() => bodyOf(shape(5000))).toThrow("over the limit of 1000 levels of nesting; --max-nesting raises it");
  });

  test("loops nested 200 deep, each with an if, are within it", () => {
    expect(bodyOf(wrapped("while (a) { if (b) {", "c();", "} }")(200))).toHaveLength(1);
  });

  test("a limit beyond the call stack still gives an error", () => {
    const options = { limits: { nesting: 1e9 } };
    expect(() => syntaxOf(`void f(void) { ${SHAPES.brackets(200_000)} }`, options)).toThrow(
      "--max-nesting is set too high",
    );
    expect(() => read(`#if ${wrapped("(", "1", ")")(200_000)}\n#endif`, options)).toThrow(
      "--max-nesting is set too high",
    );
  });

  test("macro arguments and #if count too", () => {
    expect(() => read(`#define F(x) x\nint a = ${wrapped("F(", "1", ")")(750)};`)).not.toThrow();
    expect(() => read(`#define F(x) x\nint a = ${wrapped("F(", "1", ")")(1100)};`)).toThrow("--max-nesting");
    expect(read(`#if ${wrapped("(", "1", ")")(1100)}\n#endif`).errors[0].message).toContain("--max-nesting");
  });

  test("what real code chains is a list, and does not count", () => {
    expect(bodyOf(many(5000, (i) => `if (a == ${i}) g();`, " else "))[0].arms).toHaveLength(5000);
    expect(expressionOf(many(5000, (i) => `a == ${i}`, " && ")).operands).toHaveLength(5000);
    expect(expressionOf(many(5000, (i) => `a + ${i}`, ", ")).operands).toHaveLength(5000);
    expect(bodyOf(`switch (a) ${many(5000, (i) => `case ${i}:`)};`)[0].body.body).toHaveLength(5001);
  });
});

describe("the other limits", () => {
  test("file size, of a header too", () => {
    const options = { limits: { fileSize: 20 }, files: { "h.h": " ".repeat(21) } };
    expect(() => read(" ".repeat(21), options)).toThrow("a.c is over the limit of 20 bytes in a file");
    expect(() => read('#include "h.h"', options)).toThrow("h.h is over the limit");
  });

  const doubled = (text, times) => `#define m0 ${text}\n${many(times, (i) => `#define m${i + 1} m${i} m${i}\n`)}`;

  test("tokens in a function, which a lowered file size leaves alone", () => {
    const source = (times) => `${doubled(";".repeat(80), times)}void f(void) { m${times} }`;
    expect(() => syntaxOf(source(15))).toThrow(
      "over the limit of 2097152 tokens in a function; --max-file-size raises",
    );
    expect(() => syntaxOf(source(15), { limits: { fileSize: 2 ** 28 } })).not.toThrow();
    expect(() => syntaxOf(source(5), { limits: { fileSize: 1000 } })).not.toThrow();
  });

  test("declarations in a file", () => {
    expect(() => read(`${doubled("a,".repeat(64), 13)}int m13 a;`)).toThrow(
      "a.c:15:1: over the limit of 524288 declarations in a file; --max-file-size raises it",
    );
  });

  test("a long token counts by its length", () => {
    const strings = (length) => `${doubled(`"${"x".repeat(length)}"`, 10)}char *s = m10;`;
    expect(() => read(strings(20))).not.toThrow();
    expect(() => read(strings(50_000))).toThrow("--max-macro-expansion");
    expect(() => read(`#define S(x) #x\n#define D(x) S(x)\n${wrapped("D(", "a", ")")(40)}`)).toThrow(
      "--max-macro-expansion",
    );
  });

  test("include depth", () => {
    expect(() => read('#include "h.h"', { files: { "h.h": '\n#include "h.h"' } })).toThrow(
      "h.h:2:1: over the limit of 200 nested includes; --max-include-depth raises it",
    );
  });

  test.each([
    ["macros that double", `${doubled("x", 40)}m40`],
    ["macros that double nothing", `${doubled("", 40)}m40`],
    ["arguments that double", `#define D(x) x x\n${wrapped("D(", "1", ")")(40)}`],
    ["names that double", `#define P(x) x##x\n#define D(x) P(x)\n${wrapped("D(", "a", ")")(40)}`],
    ["strings that double", `#define S(x) #x\n#define D(x) S(x)\n${wrapped("D(", "a", ")")(40)}`],
    ["headers that double", '#include "0.h"'],
  ])("expansion, by %s", (_, source) => {
    const files = Object.fromEntries(
      Array.from({ length: 40 }, (_, i) => [`${i}.h`, `#include "${i + 1}.h"\n`.repeat(2)]),
    );
    expect(() => read(source, { files, limits: { macroExpansion: 50_000 } })).toThrow("--max-macro-expansion");
  });
});
