// An edit is compared wherever it is switched on.
import { describe, expect, test } from "vitest";
import { compareSides, failures } from "./sides.js";

/** `@` marks what differs between the sides, and `|` a new line. */
function sides(template, left = "1", right = "2") {
  const fill = (text, value) =>
    `void use(long), a(void); int t(void);\n${text.replaceAll("@", value).replaceAll(" | ", "\n")}\n`;
  const files = typeof template === "string" ? { "a.c": template } : template;
  const version = (value) => Object.fromEntries(Object.entries(files).map(([name, text]) => [name, fill(text, value)]));
  return [version(left), version(right)];
}
const f = (body) => `void f(void) { | ${body} | }`;

describe("the configuration that shows an edit", () => {
  test.each([
    [f("#ifdef A | use(@); | #endif"), "-DA"],
    [f("#if defined(A) && !defined(B) && C > 3 | use(@); | #endif"), "-DA -DC=4"],
    [f("#if A | #elif B == 2 | #ifndef C | use(@); | #endif | #endif"), "-DB=2"],
    [f("#ifdef __linux__ | #else | use(@); | #endif"), "-U__linux__"],
    [`#define TWO 2 | ${f("#if MODE == TWO | use(@); | #endif")}`, "-DMODE=2"],
    [`#define OFF 0 | ${f("#if OFF | use(@); | #endif")}`, "-DOFF"],
    [`#ifndef N | #define N 1 | #endif | ${f("#if N > 1 | use(@); | #endif")}`, "-DN=2"],
    [f("#if __has_include(<zlib.h>) | use(@); | #endif"), "-D'__has_include(<zlib.h>)'"],
    [f("#if defined(AT_LEAST) && AT_LEAST(3) | use(@); | #endif"), "-DAT_LEAST=AT_LEAST -D'AT_LEAST(3)'"],
    [f("#ifdef AT_LEAST | #if AT_LEAST(3) | use(@); | #endif | #endif"), "-D'AT_LEAST(3)'"],
    [f("#if IS_ENABLED(NET) | use(@); | #endif"), "-D'IS_ENABLED(NET)'"],
    [`#include "config.h" | #if HAVE_TOOL | ${f("use(@);")} | #endif`, "-DHAVE_TOOL"],
    [`#define N @ | ${f("#ifdef A | use(N); | #endif")}`, "-DA"],
    [`#ifdef A | #define N @ | #endif | #define M N | ${f("#ifdef B | use(M); | #endif")}`, "-DA -DB"],
    [`#define CAT(a, b) a##b | #define N_X @ | ${f("#ifdef A | use(CAT(N_, X)); | #endif")}`, "-DA"],
    [`enum { N = @ }; | ${f("#ifdef A | use(N); | #endif")}`, "-DA"],
    [`#ifdef A | #define LOG(x) use(x) | #else | #define LOG(x) | #endif | ${f("LOG(@);")}`, "-DA"],
    [f("int n = 0; | #ifdef A | n = @; | #endif | #ifndef B | n = 0; | #endif | use(n);"), "-DA"],
    [{ "a.c": `#ifdef W | #include "w.h" | #endif | ${f("use(N);")}`, "w.h": "#define N @" }, "-DW"],
  ])("%j", (template, configuration) => {
    const [found, ...others] = failures(...sides(template));
    expect([found.slice(0, 12), others]).toEqual(["f different ", []]);
    expect(found.split(" ")).toEqual(expect.arrayContaining(configuration.split(" ")));
  });

  test.each([
    ["an edited condition", f("#if defined(A) @ defined(B) | a(); | #endif"), "&&", "||"],
    ["an edited bound", f("#if N > @ | a(); | #endif"), "3", "4"],
    ["a macro in a condition", `#define LEAST @ | ${f("#if N > LEAST | a(); | #endif")}`, "3", "4"],
    [
      "a new condition, under a macro that is taken away later",
      `#ifdef P | #ifndef W | #undef P | #endif | ${f("t(); | @")} | #endif`,
      "a();",
      "#ifdef E | a(); | #endif",
    ],
    [
      "a new condition, under a macro that no flag can set",
      `#define TRACE 0 | #if TRACE | ${f("t(); | @")} | #endif`,
      "a();",
      "#ifdef E | a(); | #endif",
    ],
    [
      "a new condition on a macro that a branch takes away",
      `#ifndef W | #undef P | #endif | ${f("@")}`,
      "a();",
      "#ifndef P | a(); | #endif",
    ],
    [
      "an edited condition around an #undef",
      `#if @ | #undef P | #endif | ${f("#if P > 1 | a(); | #endif")}`,
      "!B || defined(B)",
      "!B",
    ],
    ["an #undef that goes", `@ | ${f("#ifdef P | a(); | #endif")}`, "#undef P", ""],
    ["a condition and its text, both edited", f("@ | #endif"), "#ifdef X | a();", "#if X | (void)a();"],
    ["an #endif that moves", f("#ifndef A | a(); | @"), "#endif | t();", "t(); | #endif"],
    [
      "a macro for its usual value",
      `#ifdef A | #define N 1 | #else | #define N 0 | #endif | ${f("use(@);")}`,
      "N",
      "0",
    ],
    ["a macro for its default", `#ifndef N | #define N 1 | #endif | ${f("use(@);")}`, "N", "1"],
    [
      "a type for its usual one",
      `#ifdef A | typedef char T; | #else | typedef int T; | #endif | ${f("use((@)t());")}`,
      "T",
      "int",
    ],
    ["one switched macro for another", f("#if defined(A) && defined(B) | use(@); | #endif"), "A", "B"],
    [
      "a call that moves into an assertion",
      `#include <assert.h> | ${f("@")}`,
      "int ok = t(); assert(ok);",
      "assert(t());",
    ],
    ["an object that only an off branch uses", `static int n = @; | ${f("#ifdef A | use(n); | #endif")}`, "1", "2"],
    [
      "a static function that an off branch still calls",
      `@ | ${f("#ifdef A | g(); | #endif")}`,
      "static void g(void) { a(); }",
      "",
    ],
    ["a member in an off branch", "struct s { int a; | #ifdef A | @ b; | #endif | } v;", "int", "long"],
  ])("%s", (_, template, left, right) => {
    expect(failures(...sides(template, left, right))).toContainEqual(
      expect.stringMatching(/(?:different|missing) -[DU]/),
    );
    expect(failures(...sides(template, left, right), { functionsOnly: true }).join()).not.toMatch(/ -[DU]/);
  });
});

describe("a proof that rests on a callee's text holds in the callee's other branches", () => {
  const either = (rare, usual) => `#ifdef W | ${rare} | #else | ${usual} | #endif`;
  const c = (body) => `int c(void) { | ${body} | }`;
  const ASKED = ["", "if (c()) return;"];
  const KEPT = ["c(); use(v);", "int old = v; c(); use(old);"];
  test.each([
    ["a macro", `${either("#define M @", "#define M 0")} | ${c("return M;")}`, ...ASKED],
    ["a constant", `${either("enum { M = @ };", "enum { M = 0 };")} | ${c("return M;")}`, ...ASKED],
    [
      "a further callee",
      `${either("static int d(void) { return @; }", "static int d(void) { return 0; }")} | ${c("return d();")}`,
      ...ASKED,
    ],
    ["what it writes", `extern int v; | ${c("#ifdef W | @; | #endif | return 0;")}`, ...KEPT],
  ])("%s", (name, callee, left, right) => {
    const under = (rare) => sides(`${callee.replace("@", rare)} | ${f("@ a();")}`, left, right);
    expect(failures(...under(name === "what it writes" ? "v++" : "1"))).toEqual(["f different -DW"]);
    expect(failures(...under("0"))).toEqual([]);
  });
});

describe("these pass, with no warning", () => {
  test.each([
    ["a harmless edit in an off branch", f("#ifdef A | @ | #endif"), "if (t()) a();", "if (!t()) ; else a();"],
    ["#if 0", f("#if 0 | use(@); | #endif | #if defined(A) && 0 | use(@); | #endif")],
    ["an unused macro in an off branch", `#ifdef A | #define N @ | #endif | ${f("")}`],
    [
      "a condition in other words",
      f("@ | a(); | #endif"),
      "#if !(!defined(A) || defined(B))",
      "#if defined A && !defined B",
    ],
    [
      "a name for a condition",
      `#if A && B | #define BOTH | #endif | ${f("@ | a(); | #endif")}`,
      "#if A && B",
      "#ifdef BOTH",
    ],
    ["an include guard", `#ifndef G@ | #define G@ | ${f("a();")} | #endif`],
    [
      "a block for C++",
      `@ | ${f("")}`,
      "",
      '#ifdef __cplusplus | extern "C" { | #endif | #ifdef __cplusplus | } | #endif',
    ],
    [
      "a configuration that is an #error",
      `#ifndef A | #else | #error no | #endif | ${f("@")}`,
      "a();",
      "#ifndef A | a(); | #endif",
    ],
    [
      "unedited text that no configuration can read",
      `#ifdef A | #defone X 1 | ) ( | #endif | ${f("#ifdef A | @ | #endif")}`,
      "a();",
      "; a();",
    ],
  ])("%s", (_, template, left, right) => {
    const versions = sides(template, left, right);
    expect([failures(...versions), compareSides(...versions).warnings]).toEqual([[], []]);
  });
});

test("an assertion may vanish where a missing header has it", () => {
  const versions = sides(`#include "all.h" | ${f("@")}`, "int ok = t(); assert(ok);", "assert(t());");
  expect(failures(...versions)).toEqual([expect.stringMatching(/^f different/)]);
});

test("a header's #undef is a meaning of a macro only where a function lies behind it", () => {
  const failuresWith = (before) => {
    const header = `${before} | #define TWICE(x) ((x) * 2) | #ifdef A | #undef TWICE | #endif`;
    return failures(...sides({ "a.c": `#include "h.h" | ${f("use(@);")}`, "h.h": header }, "((3) * 2)", "TWICE(3)"));
  };
  expect(failuresWith("")).toEqual([]);
  expect(failuresWith("int TWICE(int);")).toEqual(["f different -DA"]);
});

test("-D and -U pin a macro, and presets do not", () => {
  const versions = sides(f("#if defined(A) && defined(B) | use(@); | #endif"));
  expect(failures(...versions, { macros: [{ undefine: "A" }] })).toEqual([]);
  expect(failures(...versions, { macros: [{ define: "A" }] })).toEqual(["f different -DB"]);
  expect(failures(...versions, { presets: [{ undefine: "A" }] })).toEqual(["f different -DA -DB"]);
});

test("a pin holds against a default, and for the macros that it decides", () => {
  const level = sides(`#ifndef N | #define N 3 | #endif | ${f("#if N > 2 | use(@); | #endif")}`);
  expect(failures(...level, { macros: [{ define: "N=1" }] })).toEqual([]);
  const derived = sides(`#ifdef A | #define USE_A | #endif | ${f("#ifdef USE_A | use(@); | #endif")}`);
  expect(failures(...derived, { macros: [{ undefine: "A" }] })).toEqual([]);
  expect(failures(...derived, { macros: [{ undefine: "B" }] })).toEqual(["f different -DUSE_A"]);
});

test("a header's branch costs a configuration only if the file can reach what it holds", () => {
  const limits = { configurations: 1 };
  const header = "#ifdef A | static inline void g(void) { use(@); } | #endif | #define G() g()";
  const versions = (body) => sides({ "a.c": `#include "h.h" | ${f(body)}`, "h.h": header });
  expect(failures(...versions("a();"), { limits })).toEqual([]);
  expect(failures(...versions("G();"), { limits })).toEqual(["text #ifdef A unknown"]);
  expect(failures(...versions("G();"))).toContain("g different -DA");
});

test("the header that declares a file's functions is switched on, and an edit under its #else is still seen", () => {
  const files = (body) => ({
    "a.c": `#include "config.h" | #if V3 | #include "v3.h" | #endif | ${f(body)}`,
    "v3.h": "typedef int count; void f(void);",
  });
  expect(failures(...sides(files("count n = t(); use(@);"), "n", "n + 0"))).toEqual([]);
  expect(failures(...sides(files("use(@);")))).toEqual(["f different -DV3"]);
  expect(failures(...sides(files("#if !V3 | use(@); | #endif")))).toEqual(["f different"]);
});

test("a record, a member or a system header that edited code needs is switched on", () => {
  const record = (body) => ({
    "a.c": `#include "p.h" | void f(struct path *p) { | ${body} | }`,
    "p.h": "#ifdef QUIC | struct path { int size; }; | #endif",
  });
  expect(failures(...sides(record("@;"), "p->size = 1; use(p->size)", "p->size = 1; use(1)"))).toEqual([]);
  expect(failures(...sides(record("use(p->size + @);")))).toEqual(["f different -DQUIC"]);
  expect(failures(...sides(record("use(p->size); | #ifndef QUIC | use(@); | #endif")))).toEqual(["f different"]);
  const header = `#ifdef HAVE_UNISTD_H | #include <unistd.h> | #endif | ${f("int r = close(3); if (r < 0) use(@);")}`;
  expect(failures(...sides(header, "r", "-1"))).toEqual([]);
  expect(failures(...sides(header, "r", "-2"))).toEqual(["f different -DHAVE_UNISTD_H"]);
});

test("a typedef or a macro that is off stays off, as a missing header may give another", () => {
  const typed = `#include "missing.h" | #ifdef OLD | typedef int count; | #endif | ${f("count n = t(); use(@);")}`;
  expect(failures(...sides(typed, "n", "(int)n"))).toEqual(["f different"]);
  const traced = `#include "missing.h" | #ifdef QUIET | #define trace(x) | #endif | ${f("trace(@);")}`;
  expect(failures(...sides(traced))).toEqual(["f different"]);
});

test("provisos speak for every configuration", () => {
  const body = (other) => `int n = *p; | #ifdef B | ${other} | #else | a(); | #endif | use(@);`;
  const resultWith = (other) =>
    compareSides(...sides(`void b(void); void f(int *p) { | ${body(other)} | }`, "n", "*p")).findings.at(-1).result;
  expect(resultWith("b();").unless.map(({ text }) => text)).toEqual([
    "a() does not change *p",
    "b() does not change *p",
  ]);
  expect(resultWith("goto nowhere;")).not.toHaveProperty("unless");
});

test("the search for macros is bounded by its work, and what it leaves is unknown", () => {
  const padding = Array.from({ length: 20_000 }, (_, i) => `#define PAD${i}`).join(" | ");
  const edits = Array.from({ length: 40 }, (_, i) => `#ifdef ON${i} | use(@); | #endif`).join(" | ");
  const versions = sides(`${padding} | ${f(edits)}`, "1", "1 + 0");
  expect(failures(...versions)).toEqual([]);
  expect(failures(...versions, { limits: { configurations: 2 } }).join()).toContain("unknown");
});

test("a branch that cannot be reached is unknown", () => {
  expect(failures(...sides(f("#ifdef A | #ifndef A | use(@); | #endif | #endif")))).toEqual(["text #ifndef A unknown"]);
  expect(failures(...sides(f("#ifdef __cplusplus | use(@); | #endif")))).toEqual(["text #ifdef __cplusplus unknown"]);
});

test("branches that go together share a configuration, and work past the limit is unknown", () => {
  const edits = (directive) => [1, 2, 3, 4].map((n) => `${directive(n)} | a(); @ | #endif`).join(" | ");
  const limits = { configurations: 2 };
  expect(failures(...sides(f(edits((n) => `#ifdef A${n}`)), "", ";"), { limits })).toEqual([]);
  const { findings } = compareSides(...sides(f(edits((n) => `#if N == ${n}`)), "", ";"), { limits });
  expect(findings.at(-1).result).toMatchObject({
    verdict: "unknown",
    reason: { message: expect.stringContaining("--max-configurations") },
  });
});

describe("macros of a missing header that wrap statements", () => {
  const wrapped = (body, left, right) => failures(...sides(`#include "config.h" | ${f(body)}`, left, right));

  test.each([
    [
      "an edit beside one",
      "IF_A(int n = t();) @ IF_A(use(n);) IF_NOT_A(a();)",
      "if (t()) a();",
      "if (!t()) ; else a();",
    ],
    ["an edit in one", "IF_A(@)", "if (t()) a();", "if (!t()) ; else a();"],
    ["one for its #if", "@", "IF_A(a();)", "#if ENABLE_A | a(); | #endif"],
    ["one of any other name", "LOCKED(a();) @", "if (t()) a();", "if (!t()) ; else a();"],
  ])("%s is proved", (_, body, left, right) => expect(wrapped(body, left, right)).toEqual([]));

  test.each([
    ["an edit in one", "IF_A(use(@);)", "1", "2"],
    ["an edit in two", "IF_A(IF_NOT_B(use(@);))", "1", "2"],
    ["one for another", "@(a();)", "IF_A", "IF_B"],
    ["a statement that leaves one", "@", "IF_A(a();)", "a();"],
    ["one of any other name that is split", "@", "LOCKED(a(); t();)", "LOCKED(a();) LOCKED(t();)"],
    ["one that may repeat", "int n = 1; @", "TWICE(use(n); n = 2;)", "TWICE(use(1);)"],
  ])("%s is found", (_, body, left, right) => {
    expect(wrapped(body, left, right)).toEqual([expect.stringMatching(/^f different -D/)]);
  });
});

test("a function that a configuration lets the user name is handed values, as any other", () => {
  const header = "#ifdef FREE_HOOK | #define release FREE_HOOK | #else | void release(char *); | #endif";
  const under = (left, right) =>
    failures(...sides(`${header} | void f(char *p, char *q) { @ }`, left, right), { functions: ["f"] });
  expect(under("char *x = p; release(x); x = q; a();", "char *x = p; release(x); a();")).toEqual([]);
  expect(under("release(p); a();", "release(q); a();")).not.toEqual([]);
});
