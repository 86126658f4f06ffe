// A definition that moved to another file is compared with itself there.
import { expect, test } from "vitest";
import { GOTO, LOOP, ONCE, reported, scratch } from "./support.js";

const STAYS = "int stays(void) { return 0; }\n";

/** `a.c` before and after, and the new files. */
function moved(before: string, after: string, ...files: string[]) {
  const others = files.map((text, index) => [`new/${"bc"[index]}.c`, text]);
  return reported(
    scratch({ "old/a.c": STAYS + before, "new/a.c": STAYS + after, ...Object.fromEntries(others) }),
    "check old new",
  );
}

test("it has one result, with a place in each file", () => {
  const { status, results } = moved(LOOP, "", GOTO);
  const places = { left: { file: "old/a.c" }, right: { file: "new/b.c" } };
  expect(results).toMatchObject([
    { name: "stays" },
    { file: "a.c", name: "f", verdict: "equivalent", moved: true, places },
  ]);
  expect(status).toBe(0);
  expect(moved(LOOP, "", ONCE).verdicts).toEqual(["a.c stays equivalent", "a.c f different"]);
});

test("each of several new homes counts", () => {
  expect(moved(LOOP, "", GOTO, ONCE).status).toBe(1);
});

const HELPER = "static int g(int n) { return n + 1; }\n";
const CALLER = "int f(int n) { return g(n); }\n";
const COUNTER = "static int count;\n";
const NEXT = "int next(void) { return ++count; }\n";
const PEEK = "int peek(void) { return count; }\n";
const OTHER = "int other(int n) { return g(n); }\n";
const TICKING = "static int g(int n) { static int all; return all += n; }\n";

test.each([
  ["with its helper", HELPER + CALLER, "", HELPER + CALLER],
  ["with a copy of its helper", HELPER + CALLER + OTHER, HELPER + OTHER, HELPER + CALLER],
  ["with its state and all that share it", COUNTER + NEXT + PEEK, "", COUNTER + NEXT + PEEK],
  ["away from what it links to", `int count;\n${NEXT}${PEEK}`, `int count;\n${PEEK}`, `extern int count;\n${NEXT}`],
  ["if it is an object", "int table[] = {1, 2};\n", "", "int table[] = {1, 2};\n"],
])("it may move %s", (_, before, after, file) => {
  expect(moved(before, after, file).status).toBe(0);
});

const USES = (declaration: string, expression: string): string =>
  `${declaration}\nint f(void) { return ${expression}; }\n`;
const RARELY = "int f(int n) {\n#ifdef RARE\n  n = g(n);\n#endif\n  return n;\n}\n";

test.each([
  ["a helper of that name is another", HELPER + CALLER + OTHER, HELPER + OTHER, HELPER.replace("1", "2") + CALLER],
  ["its helper stays static behind it", HELPER + CALLER + OTHER, HELPER + OTHER, `int g(int);\n${CALLER}`],
  ["a helper captures its call", `int g(int);\n${CALLER}`, "", HELPER + CALLER],
  [
    "a helper that a branch calls is another",
    HELPER + OTHER + RARELY,
    HELPER + OTHER,
    HELPER.replace("1", "2") + RARELY,
  ],
  ["its state is split", COUNTER + NEXT + PEEK, COUNTER + PEEK, COUNTER + NEXT],
  ["its helper's state is split", TICKING + CALLER + OTHER, TICKING + OTHER, TICKING + CALLER],
  ["its state starts otherwise", COUNTER + NEXT, "", `static int count = 1;\n${NEXT}`],
  ["a constant is another", USES("static const int k = 1;", "k"), "", USES("static const int k = 2;", "k")],
  ["a macro is another", USES("#define K 1", "K"), "", USES("#define K 2", "K")],
  [
    "a macro may be another",
    USES("#define K 1", "K"),
    "",
    USES("#ifdef RARE\n#define K 2\n#else\n#define K 1\n#endif", "K"),
  ],
  [
    "a type is another",
    USES("struct s { int a, b; } *p(void);", "p()->a"),
    "",
    USES("struct s { int b, a; } *p(void);", "p()->a"),
  ],
  ["an object's value is another", "int table[] = {1, 2};\n", "", "int table[] = {1, 3};\n"],
  ["it becomes static", LOOP, "", `static ${LOOP}void user(void) { f(1); }`],
  ["a static leaves its caller behind", HELPER + CALLER, `int g(int);\n${CALLER}`, HELPER + OTHER],
])("it does not pass where %s", (_, before, after, file) => {
  expect(moved(before, after, file).status).not.toBe(0);
});

test("nor where its state is split between two new files", () => {
  expect(moved(COUNTER + NEXT + PEEK, "", COUNTER + NEXT, COUNTER + PEEK).status).not.toBe(0);
  expect(moved(TICKING + CALLER + OTHER, "", TICKING + CALLER, TICKING + OTHER).status).not.toBe(0);
});

test("an inline function may move between headers, but must still reach its callers", () => {
  const inline = HELPER.replace("static", "static inline");
  const files = { "old/a.h": inline, "old/a.c": `#include "a.h"\n${CALLER}`, "new/a.h": "", "new/b.h": inline };
  const statusWith = (header: string) =>
    reported(scratch({ ...files, "new/a.c": `#include "${header}"\n${CALLER}` }), "check old new").status;
  expect(["b.h", "a.h"].map(statusWith)).toEqual([0, 1]);
});

test.each(["__attribute__((weak)) void f(int n) {}", "__weak void\nf(int n) {}", "#pragma weak f\nvoid f(int n) {}"])(
  "a new definition fails where it overrides %j",
  (weak) => {
    const files = { "old/a.c": weak, "new/a.c": weak };
    const resultsWith = (text: string) => reported(scratch({ ...files, "new/b.c": text }), "check old new").results;
    const places = { left: { file: "old/a.c" }, right: { file: "new/b.c" } };
    expect(resultsWith(LOOP).at(-1)).toMatchObject({ verdict: "different", places });
    expect(resultsWith(`static ${LOOP}`).at(-1)).toMatchObject({ verdict: "added" });
  },
);

test("a callee is inlined from another file only if one file defines it, in every build", () => {
  const callee = HELPER.replace("static ", "");
  const statusWith = (others: Record<string, string>) => {
    const both = Object.entries(others).flatMap(([name, text]) =>
      ["old", "new"].map((side) => [`${side}/${name}`, text]),
    );
    const files = { "old/a.c": `int g(int);\n${CALLER}`, "new/a.c": "int f(int n) { return n + 1; }" };
    return reported(scratch({ ...files, ...Object.fromEntries(both) }), "check old new").status;
  };
  expect(statusWith({ "b.c": callee, "c.c": HELPER.replace("1", "2") + OTHER })).toBe(0);
  expect(statusWith({ "b.c": callee, "c.c": `#ifdef RARE\n${callee.replace("1", "2")}#endif\n` })).toBe(1);
  expect(statusWith({ "b.c": callee, "c.c": "int g(n) int n; { return n; }" })).toBe(1);
  expect(statusWith({ "b.c": callee, "c.c": 'char *s = "/*";\nint (g)(int n) { return n; }' })).toBe(1);
  const twice = (rare) => `#ifdef RARE\n${callee.replace("1", rare)}#else\n${callee}#endif\n`;
  expect([statusWith({ "b.c": twice("2 - 1") }), statusWith({ "b.c": twice("2") })]).toEqual([0, 1]);
  expect(statusWith({ "b.c": `__attribute__((weak)) ${callee}` })).toBe(1);
  expect(statusWith({ "b.c": callee.replace("{", "{\n#ifdef RARE\nn++;\n#endif\n") })).toBe(1);
});

test("a callee in another file is read under each definition of its macros", () => {
  const statusWith = (rare) => {
    const callee = `#ifdef RARE\n#define STEP ${rare}\n#else\n#define STEP 1\n#endif\nint g(int n) { return n + STEP; }\n`;
    const files = { "old/a.c": `int g(int);\n${CALLER}`, "new/a.c": "int f(int n) { return n + 1; }" };
    return reported(scratch({ ...files, "old/b.c": callee, "new/b.c": callee }), "check old new").status;
  };
  expect([statusWith("2 - 1"), statusWith("2")]).toEqual([0, 1]);
});

test("a helper in another file is compared with each macro that it tests on and off", () => {
  const helper = (condition, call) => `#include "h.h"\nvoid help(void) {\n${condition}\n${call};\n#endif\nuse(2);\n}\n`;
  const check = (before, ...after) => {
    const caller = (body) => `#include "h.h"\nvoid f(void) {\n${body}\n}\n`;
    const header = "void use(int), help(void);\n";
    const files = { "old/a.c": caller(before), "new/a.c": caller("help();"), "new/b.c": helper(...after) };
    return reported(scratch({ ...files, "old/h.h": header, "new/h.h": header }), "check old new").status;
  };
  expect(check("#ifdef TTY\nuse(1);\n#endif\nuse(2);", "#ifdef TTY", "use(1)")).toBe(0);
  expect(check("#ifdef TTY\nuse(1);\n#endif\nuse(2);", "#ifdef TTY", "use(3)")).toBe(1);
  expect(check("use(2);", "#ifdef TTY", "use(1)")).toBe(1);
  expect(check("use(2);", "#if TTY > 1", "use(1)")).toBe(1);
  expect(check("#if TTY > 1\nuse(1);\n#endif\nuse(2);", "#if TTY > 1", "use(1)")).toBe(0);
  expect(check("#if TTY > 1\nuse(1);\n#endif\nuse(2);", "#if TTY > 2", "use(1)")).toBe(3);
  expect(check("#ifdef TTY\nuse(1);\n#endif\nuse(2);", "#if TTY", "use(1)")).toBe(3);
});
