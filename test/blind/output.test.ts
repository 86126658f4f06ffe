import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS as limits } from "../../src/base/limits.js";
import { Blinder } from "../../src/blind/blind.js";
import { complexityPlot } from "../../src/blind/plot.js";
import { functionsTable, primitivesTable } from "../../src/blind/tables.js";
import { readUnit } from "../../src/c/read.js";
import { PRELUDE } from "../compare/support.js";
import { blindText, blindVersions } from "./support.js";

/** The blinded body of the last function, on one line. */
function body(source) {
  const { text } = blindText(PRELUDE + source).functions.at(-1);
  return text
    .split("\n")
    .slice(2, -2)
    .map((line) => line.trim())
    .join(" ");
}

describe("statements", () => {
  it.each([
    ["for (n = 0; n < m; n++) a();", "pact(1); for (; pbool(2); pact(3)) { pact(4); }"],
    ["do a(); while (n && !m);", "do { pact(1); } while (pbool(2) && !pbool(3));"],
    ["while (t() > 0) continue;", "while (pact(1), pbool(2)) { continue; }"],
    ["a(); n++; a(); n += 1;", "pact(1); pact(2); pact(1); pact(2);"],
    ["if (n == 0) a(); if (n) a();", "if (pbool(1)) { pact(2); } if (!pbool(1)) { pact(2); }"],
    ["if (n < 3) a(); else if (n == 7) b();", "if (pval(1) < 3) { pact(2); } else if (pval(1) == 7) { pact(3); }"],
    ["if (n < m) a(); if (m == n) a();", "if (pval(1) < 0) { pact(2); } if (pval(1) == 0) { pact(2); }"],
    ["if (t()) a(); if (u() < 0) a();", "pact(1); if (pbool(2)) { pact(3); } pact(4); if (pbool(5)) { pact(3); }"],
    ["switch (n + 1) { case 2: a(); default: ; }", "switch (pval(1)) { case 1: pact(2); default: ; }"],
    ["if (*p) goto end; a(); end: ;", "if (pbool(1)) { goto L_end; } pact(2); L_end: ;"],
    ["exit(1); goto nowhere; break;", "pact(1); return;"],
    ["_Bool on = n > m; a(); if (on) b();", "_Bool on; on = pbool(1); pact(2); if (on) { pact(3); }"],
    ["unsigned char k = 255; k++; if (k) a();", "unsigned char k; k = 255; k = k + 1; if (k != 0) { pact(1); }"],
  ])("%s", (source, expected) => {
    expect(body(`void f(int n, int m, int *p) { ${source} }`)).toBe(expected);
  });

  it("numbers an action by the values of the indicators that it reads", () => {
    expect(body("int f(int n) { int r = 0; if (n) r = -1; if (r) a(); if (t()) return -1; return r; }")).toMatch(
      /pact\(5\); return; } if \(r == -1\) { pact\(5\); } else { pact\(6\); } return;$/,
    );
  });

  it.each([
    ["feeds only actions", "int v = 0; if (n) v = 1; use(v);"],
    ["is data", "int v = t(); if (v < 0) return; use(v);"],
    ["may be read before it is set", "int v; if (n) v = 1; a(); if (v) b();"],
    ["is shifted through", "for (unsigned v = n; v > 0; v >>= 1) if (v & 1) a();"],
    ["counts", "for (int v = 0; v < 3; v++) a();"],
  ])("makes a local opaque that %s", (_, source) => {
    expect(body(`void f(int n) { ${source} }`)).not.toMatch(/\bv\b/);
  });

  it("has one chain of tests for the computed gotos on one target", () => {
    const text = body("void f(void **to) { to[0] = &&x; to[1] = &&y; goto **to; x: a(); goto **to; y: b(); }");
    expect(text).toContain("L_dispatch_1: if (pbool(3)) { goto L_x; } else if (pbool(4)) { goto L_y; }");
    expect(text).toContain("L_x: pact(6); goto L_dispatch_1; L_y:");
  });

  it("keeps an indicator that two versions share", () => {
    const version = (test) => `${PRELUDE}void f(int n) { int on = 0; if (n) on = 1; a(); if (${test}) b(); }`;
    for (const unit of blindVersions(version("on"), version("on != 0"))) expect(unit.text).toContain("if (on != 0)");
  });

  it("keeps the numbers of blinded input, and gives them to nothing else", () => {
    const { functions } = blindText(`${PRELUDE}void f(void) { a(); b(); } void g(void) { pact(1); pact(3); }`);
    expect(functions.map((it) => it.entries.map((entry) => entry.number))).toEqual([
      [2, 4],
      [1, 3],
    ]);
  });

  it("declines blocks nested deeper than clang reads", () => {
    const [{ reason }] = blindText(`void f(int n) { ${"while (n) ".repeat(300)} a(); }`).functions;
    expect(reason.message).toContain("clang");
  });
});

it("keeps a name unless a compiler would refuse it", () => {
  const names = ["main", "exit", "pact", "f_pact", "linux", "__builtin_x", "twice", "twice"];
  const { functions } = blindText(`#undef linux\n${names.map((name) => `int ${name}(void) { return 0; }`).join("\n")}`);
  expect(functions.map((it) => it.name)).toEqual(names);
  expect(functions.map((it) => it.symbol).join(" ")).toBe(
    "main exit f_pact_2 f_pact f_linux f___builtin_x twice twice_2",
  );
});

it("gives each line its place in the source", () => {
  const [{ text, places }] = blindText("void f(int n) {\n\n  if (n)\n    a();\n}").functions;
  const lines = text
    .trimEnd()
    .split("\n")
    .map((line, i) => `${line.trim()} ${places[i]?.line}`);
  expect(lines).toEqual(["void f(void) 1", "{ undefined", "if (pbool(1)) { 3", "pact(2); 4", "} undefined", "} 5"]);
});

describe("tables", () => {
  it("has each use of a number in that function's own words", () => {
    const source = `#define TOP 9
void f(int n) { if (n > TOP) --n; }
void g(int size) {
  if (size <= 9) size -= 1;
  say("a,b");
}`;
    expect(primitivesTable([blindText(source)])).toBe(`number,kind,file,line,function,text,meaning
1,pbool,a.c,2,f,n > TOP,n >= 10
1,pbool,a.c,4,g,!(size <= 9),size >= 10
2,pact,a.c,2,f,'--n,n -= 1
2,pact,a.c,4,g,size -= 1,size -= 1
3,pact,a.c,5,g,"say(""a,b"")","say(""a,b"")"
`);
  });

  it("has the whole statement for each of its outcomes", () => {
    expect(
      primitivesTable([blindText("int f(int n) { return n < 0; }")])
        .split("\n")
        .slice(1),
    ).toEqual([
      "1,pbool,a.c,1,f,n < 0,n < 0",
      "2,pact,a.c,1,f,return n < 0,return 1",
      "3,pact,a.c,1,f,return n < 0,return 0",
      "",
    ]);
  });

  it("lists every function, and starts no formula", () => {
    const unit = { ...blindText("void f(void) { a(); }\nvoid g(void) { if (n) a(; }"), path: "=cmd().c" };
    expect(functionsTable([unit]).split("\n")).toEqual([
      "file,function,blinded,reason,ccn",
      "'=cmd().c,f,yes,,1",
      expect.stringMatching(/^'=cmd\(\)\.c,g,no,"a\.c:2:\d+: expected .*",2$/),
      "",
    ]);
  });

  // Each number is Lizard 1.26's.
  it.each([
    [1, "a(\"if && ?\"); /* while */ b('?'); // for"],
    [4, "if (a && b || c) a(); else b();"],
    [4, "switch (n) { case 1: case 2: n = n ? 1 : 2; default: ; }"],
    [3, "do a(); while (n); for (;;) goto out; out: ;"],
    [3, "\n#ifdef X\nif (n) a();\n#else\nb();\n#endif\n"],
    [1, "HIDDEN(n);"],
  ])("counts a complexity of %i in %j", (ccn, text) => {
    expect(blindText(`#define HIDDEN(x) if (x) a()\nvoid f(int n) { ${text}\n}`).functions[0].ccn).toBe(ccn);
  });

  it("counts what was written where a compiler has preprocessed it", () => {
    const written = 'void f(int n) {\n  say("one\\\n if two");\n  if (n) HIDDEN(n);\n}\n';
    const content = '# 1 "a.c"\nvoid f(int n) {\n  say("one if two");\n\n  if (n) if (n) while (n) a();\n}\n';
    const blinder = new Blinder({ limits }, { textOf: () => written });
    blinder.add(readUnit({ path: "a.c", content }, { limits, preprocessed: true }));
    expect(blinder.finish()[0].functions[0].ccn).toBe(2);
  });

  it("plots the blinded against the others", () => {
    const long = `void k(void) { ${"if (n) a();".repeat(40)} }`;
    const svg = complexityPlot([blindText(`void f(void) {} void g(void) {} void h(void) { a(; } ${long}`)]);
    expect(svg.match(/CCN \S+: [^<]*/g)).toEqual(["CCN 1: 2 blinded", "CCN 1: 1 not blinded", "CCN 31–50: 1 blinded"]);
  });
});
