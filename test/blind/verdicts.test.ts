import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PRELUDE, resultOf } from "../compare/support.js";
import { blindedPairs } from "../support/blinded.js";
import { CASES } from "../support/cases.js";
import { blindText, blindVersions } from "./support.js";

/** The verdict on the printed C, or why there is none. */
function blindedVerdict(left, right, options = {}) {
  const units = blindVersions(left, right, options);
  const [{ reason }] = units[0].functions.filter((it) => it.name === "f");
  return reason?.message ?? resultOf(units[0].text, units[1].text, options).verdict;
}

describe.each(CASES)("$name", ({ name, left, right, options }) => {
  it("keeps its verdict in both orders", () => {
    const expected =
      name === "cleanup-scope-moved" ? /cannot follow the cleanup/ : resultOf(left, right, options).verdict;
    expect(blindedVerdict(left, right, options)).toMatch(expected);
    expect(blindedVerdict(right, left, options)).toMatch(expected);
  });
});

const GLOBALS = "unsigned char byte(void), uc; long wide(void); unsigned long size; int g, h, *p; double x, y;\n";
const file = (body) => `${PRELUDE}${GLOBALS}${body.includes(" f(") ? body : `void f(void) { ${body} }`}`;

it.each([
  ["equivalent", "if (uc > 254) a();", "switch (uc) { case 255: a(); }"],
  ["equivalent", "if (uc == 0) a(); else if (uc > 0) b(); else c();", "if (uc) b(); else a();"],
  ["equivalent", "if (size == -1) a(); else if (size > 7) b();", "if (size > 7) { if (size < -1) b(); else a(); }"],
  ["different", "if (size > 1ul << 40) a();", "if (size > 1ul << 41) a();"],
  ["different", "long n = wide(); c(); if (n > 1l << 40) a();", "long n = wide(); c(); if (n > 1l << 41) a();"],
  ["equivalent", "long n = wide(); if (n > 1l << 40) a();", "if (wide() > 1l << 40) a();"],
  ["equivalent", "unsigned char v = byte(); if (v > 0) a(); else if (v) b();", "if (byte()) a();"],
  ["equivalent", "if (g < h) a(); else if (g == h) b(); else c();", "if (g > h) c(); else if (g != h) a(); else b();"],
  ["different", "if (x < y) a(); else if (x == y) b(); else c();", "if (x > y) c(); else if (x != y) a(); else b();"],
  ["equivalent", "if ((*p = g ? 1 : 2) > 1) a();", "if (g) { if ((*p = 1) > 1) a(); } else if ((*p = 2) > 1) a();"],
  ["equivalent", "int n = 3; if (t()) n = 5; if (g < n) a();", "if (t()) { if (g < 5) a(); } else if (g <= 2) a();"],
  [
    "equivalent",
    "int r = t(); if (r == 1 || r == 2) use(r);",
    "switch (t()) { case 1: use(1); break; case 2: use(2); }",
  ],
  [
    "equivalent",
    "switch (g) { case A: a(); case 1: b(); break; default: c(); }",
    "if (g == 1) b(); else if (g == (int)A) { a(); b(); } else c();",
  ],
  ["equivalent", "int i = t(); if (i) a(); use(i);", "int j = t(); if (j) a(); use(j);"],
  ["different", "void f(int n) { a(); }", "void f(long n) { a(); }"],
  ["different", "int f(void) { return g; }", "int f(void) { return h; }"],
  ["different", "if (*p) {} a();", "a();"],
  [
    "different",
    "_Noreturn void die(void); void f(void) { die(); }",
    "void die(void); void f(void) { die(); if (g) {} }",
  ],
  [
    "different",
    "while (t()) { _Bool on; if (g) on = 1; if (on) a(); }",
    "long on; while (t()) { if (g) on = 1; if (on) a(); }",
  ],
  [
    "equivalent",
    "while (t()) { for (; ({ if (g) continue; u(); }); ({ if (h) break; c(); })) { if (uc) continue; a(); } b(); }",
    "top: if (!t()) return; in: if (g) goto top; if (!u()) { b(); goto top; } if (!uc) a(); if (h) return; c(); goto in;",
  ],
  [
    "equivalent",
    "do { if (g) continue; a(); } while (h && ({ if (t()) return; u(); }));",
    "for (;;) { if (!g) a(); if (!h || t() || !u()) break; }",
  ],
])("stays %s: %s", (verdict, left, right) => {
  expect(resultOf(file(left), file(right)).verdict).toBe(verdict);
  expect(blindedVerdict(file(left), file(right))).toBe(verdict);
  expect(blindedVerdict(file(right), file(left))).toBe(verdict);
});

it("blinds neither version where one cannot be", () => {
  const units = blindVersions(file("a();"), file("goto nowhere;"));
  expect(units.map((unit) => unit.functions[0].reason.message)).toEqual(
    Array(2).fill(expect.stringContaining("nowhere")),
  );
});

it("declines where the verdict would change", () => {
  // Only `ok` tells that `r` is 1, and the value sets keep each local apart.
  const left = file("int r = t(), ok = 0; if (r == 1) ok = 1; if (ok) use(r);");
  expect(blindedVerdict(left, file("if (t() == 1) use(1);"))).toBe(
    "blinding would change the verdict from equivalent to different",
  );
});

it("keeps the meaning of what is blinded already, and a pair's verdict", () => {
  fc.assert(
    fc.property(blindedPairs(), ({ left, right }) => {
      const { verdict } = resultOf(left, right);
      fc.pre(verdict !== "unknown");
      expect(blindedVerdict(left, right)).toBe(verdict);
      expect(resultOf(left, blindText(left).text).verdict).toBe("equivalent");
    }),
    { seed: 6, numRuns: 40 },
  );
});
