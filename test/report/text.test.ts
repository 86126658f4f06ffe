import { expect, test } from "vitest";
import type { Diagnostic } from "../../src/base/place.js";
import { type Counterexample, type Result, reportOf, type Step } from "../../src/base/result.js";
import { PLAIN } from "../../src/report/text/palette.js";
import { toText } from "../../src/report/text.js";
import { EVERY_KIND } from "./sample.js";

const at = (file: string, line: number, column = 1) => ({ file, line, column });
const when = (...texts: string[]) => texts.map((text) => ({ text }));
const print = (results: Result[], warnings: Diagnostic[] = []) => toText(reportOf(results, warnings), PLAIN);

function step(action: string, left: number, right: number, ...tests: string[]): Step {
  return { action, left: at("fold.c", left), right: at("new.c", right), when: when(...tests) };
}

function different(steps: Step[], more: Partial<Counterexample> = {}): Result {
  const counterexample: Counterexample = {
    steps,
    when: [],
    left: { kind: "action", text: "c = getc(in)", place: at("fold.c", 197) },
    right: { kind: "action", text: "put(c)", place: at("new.c", 204) },
    ...more,
  };
  return { file: "fold.c", name: "fold_file", verdict: "different", counterexample };
}

test("a counterexample is a table, with each condition above the action that it leads to", () => {
  const run = different([step("move(line)", 131, 131), step("put(c)", 196, 196, "column > width", "not spaces")]);
  expect(print([{ file: "fold.c", name: "main", verdict: "equivalent" }, run])).toBe(`✗ fold_file: different
    both   fold.c:131  move(line)
           when        column > width, and not spaces
    both   fold.c:196  put(c)
    left   fold.c:197  c = getc(in)
    right  new.c:204   put(c)

Calls and some statements are not interpreted: what they do may rule out a run shown here.

1 equivalent, 1 different
`);
});

test("where the lines differ, each side has a column", () => {
  expect(print([different([step("move(line)", 131, 9)], { when: when("done") })])).toContain(`
    both   fold.c:131  new.c:9    move(line)
           when                   done
    left   fold.c:197             c = getc(in)
    right              new.c:204  put(c)
`);
});

test("a long run loses its middle, and says how much", () => {
  const text = print([different(Array.from({ length: 100 }, (_, index) => step(`p(${index})`, 1, 1)))]);
  expect([...text.matchAll(/p\((\d+)\)/g)].map((match) => Number(match[1]))).toEqual([
    0, 1, 2, 93, 94, 95, 96, 97, 98, 99,
  ]);
  expect(text).toContain("90 more steps");
});

test("long paths lose the folder that they share, which is named once", () => {
  const parting = (side: string) =>
    ({ kind: "action", text: "p()", place: at(`/home/someone/projects/fold/${side}/a.c`, 3) }) as const;
  expect(print([different([], { left: parting("old"), right: parting("new") })])).toContain(`
    in     /home/someone/projects/fold/
    left   old/a.c:3  p()
    right  new/a.c:3  p()
`);
});

test("long actions are cut, but not where they differ", () => {
  const parting = (end: string) =>
    ({ kind: "action", text: `p(${"x, ".repeat(500)}${end})`, place: at("a.c", 1) }) as const;
  const text = print([different([], { left: parting("this"), right: parting("that") })]);
  expect(text).toMatch(/left .*….*x, this\)\n *right .*….*x, that\)\n/);
  expect(text.length).toBeLessThan(400);
});

test("the caveat is said once", () => {
  expect(print([different([]), different([])]).match(/not interpreted/g)).toHaveLength(1);
});

test("the other verdicts say where and why", () => {
  const reason = { message: "cannot follow this computed goto", place: at("vm.c", 41, 3), excerpt: "\t\tgoto *next;" };
  const file = "vm.c";
  expect(
    print([
      { file, name: "dispatch", verdict: "unknown", reason },
      { file, name: "sum", verdict: "equivalent", renamed: [{ left: "i", right: "index" }] },
      { file, name: "old", verdict: "missing", places: { left: at("a/vm.c", 7) } },
      { file, name: "fresh", verdict: "added", places: { right: at("b/vm.c", 9) } },
    ]),
  ).toBe(`? dispatch: unknown
    vm.c:41:3: cannot follow this computed goto
      41 | goto *next;
         | ^~~~

✓ sum: equivalent, taking i as index
✗ old: missing, only on the left, at a/vm.c:7
+ fresh: added, only on the right, at b/vm.c:9

If that is one function under two names, --rename old=fresh compares them.

1 equivalent, 1 unknown, 1 missing, 1 added
`);
});

test("the caret stays under its token on a long line with escapes", () => {
  const before = `${"x + ".repeat(100)}"\x1b" `;
  const reason = {
    message: "no",
    place: at("a.c", 1, before.length + 1),
    excerpt: `${before}here${" + y".repeat(100)}`,
  };
  const [, , line, caret] = print([{ file: "a.c", name: "f", verdict: "unknown", reason }]).split("\n");
  expect(caret.indexOf("^~~~")).toBe(line.indexOf("here"));
  expect(line).toContain('"\\x1b"');
  expect(line.length).toBeLessThan(150);
});

test("a warning with many places is one line, and many warnings are cut short", () => {
  const same = [1, 2, 3].map((line) => ({ message: "x.h not found", place: at("a.c", line) }));
  expect(print([], same)).toContain("warning: a.c:1:1: x.h not found (and at 2 more places)\n");
  const many = Array.from({ length: 50 }, (_, index) => ({ message: `number ${index}` }));
  expect(print([], many)).toContain("warning: number 11\nwarning: and 38 more;");
});

test("a report opens with what was edited, and names each kind, way, configuration and proviso", () => {
  expect(print(EVERY_KIND)).toBe(`5 edited: 2 equivalent, 2 different, 1 unknown; 1 unchanged

✓ helper: equivalent, by callers
✓ scale: equivalent, by values, assuming x is not NaN

✗ f: different with -DUSE_TLS, unless start() does not change n
    and *p and n do not overlap
    both   old.c:2  new.c:3  start()
           when              n <= 0
    left   old.c:7           return
    right           new.c:5  work(n)

✗ g (object): different
    left   old.c:9  has the initial value 1
    right  new.c:9  has the initial value 2

? start.S: unknown
    it changed, and is not C

Calls and some statements are not interpreted: what they do may rule out a run shown here.
`);
});

test("what is unchanged is one line, and so are many proofs", () => {
  const [unchanged, proved] = EVERY_KIND;
  expect(print([unchanged, unchanged])).toBe("0 edited; 2 unchanged\n");
  expect(print([unchanged, ...Array(21).fill(proved)])).toBe("21 edited: 21 equivalent; 1 unchanged\n");
});

test("a report longer than a screen gives its summary again, and declarations need no caveat", () => {
  const text = print([EVERY_KIND[0], ...Array(10).fill(EVERY_KIND[4])]);
  expect(text).toMatch(/^(10 edited: 10 different; 1 unchanged\n).*\1$/s);
  expect(text).not.toContain("not interpreted");
});

test("a renaming is suggested only for one function lost and one gained, in one file", () => {
  const gone = { file: "a.c", name: "f", verdict: "missing" } as const;
  const fresh = { file: "a.c", name: "g", verdict: "added" } as const;
  for (const others of [[{ ...fresh, file: "b.c" }], [{ ...fresh, kind: "object" }], [fresh, fresh], [gone]]) {
    expect(print([gone, ...others])).not.toContain("--rename");
  }
});

test("a function that moved is an edit, whatever its text", () => {
  const moved = { ...EVERY_KIND[0], moved: true, places: { left: at("a.c", 1), right: at("b.c", 1) } };
  expect(print([EVERY_KIND[0], moved])).toBe(
    "1 edited: 1 equivalent; 1 unchanged\n\n✓ main: equivalent, moved to b.c\n",
  );
});

test("a proof by values is named even where nothing is unchanged, unless there are many", () => {
  const proof = (by: "statements" | "values"): Result => ({ file: "a.c", name: "f", verdict: "equivalent", by });
  expect(print([proof("statements"), proof("values")])).toBe("✓ f: equivalent, by values\n\n2 equivalent\n");
  expect(print(Array(21).fill(proof("values")))).toBe("21 equivalent\n");
});

test("calls that keep the same thing share a proviso's sentence", () => {
  const kept = (actor, place) => ({ kind: "kept", text: `${actor} does not change ${place}`, about: [actor, place] });
  const apart = (a, b) => ({ kind: "apart", text: `${a} and ${b} do not overlap`, about: [a, b] });
  const assumed = [
    kept("a()", "x"),
    kept("b()", "y"),
    kept("b()", "x"),
    kept("c()", "x"),
    apart("*p", "x"),
    apart("x", "z"),
  ];
  expect(print([{ file: "a.c", name: "f", verdict: "equivalent", assumed }])).toContain(
    "assuming a(), b() and c() do not change x\n    and b() does not change y\n    and *p and z do not overlap x\n",
  );
});
