import { describe, expect, it } from "vitest";
import { compareC, type Options, type Result } from "../../src/index.js";
import { versionsOf } from "./pairs.js";

function resultsOf(code: string, options?: Options): Record<string, Result> {
  const [left, right] = versionsOf(code);
  return Object.fromEntries(compareC(left, right, options).results.map((result) => [result.name, result]));
}

const PRELUDE = "struct c { int flags, len; }; void log_event(void), other(void), use(int);\n";
const KEPT = `${PRELUDE}int f(struct c *c) { int t = c->flags; log_event(); return «t¦c->flags»; }`;
const TWO_CALLS = `${PRELUDE}int f(struct c *c) { other(); int t = c->flags; log_event(); use(1); return «t¦c->flags»; }`;

it("tells a declaration that is compared as text in words", () => {
  const code = '#include "missing.h"\nvoid f(void) { void (*g)(void) NEAR; «a¦b»(); }';
  const { steps } = resultsOf(code, { by: "statements" }).f.counterexample;
  expect(steps.map(({ action }) => action)).toEqual(["relies on: automatic void (*)(void) macro(NEAR)"]);
});

describe("provisos", () => {
  it.each([
    ["kept", KEPT, "log_event() does not change c->flags"],
    [
      "apart",
      `${PRELUDE}int f(struct c *c, int *n) { c->len = 1; *n = 2; return «c->len¦1»; }`,
      "*n and c->len do not overlap",
    ],
    [
      "valid",
      "int f(int *p, int a) { «int t = *p; return a ? t : 0;¦return a ? *p : 0;» }",
      "reading through *p does not trap",
    ],
    ["valid", "void f(int *p) { «if (*p)¦» *p = 0; }", "writing through *p does not trap"],
    [
      "valid",
      "void get(int *); int f(void) { int n« = 0¦»; get(&n); return n; }",
      "nothing reads n before it is assigned",
    ],
    ["no-nan", "int f(double d) { return «d < 1¦!(d >= 1)»; }", "d is not NaN"],
  ])("%s: names the one fact, and accepts it only by its kind (%#)", (kind, code, text) => {
    expect(resultsOf(code).f).toMatchObject({ verdict: "different", unless: [{ kind, text }] });
    expect(resultsOf(code, { assume: [kind] }).f).toMatchObject({ verdict: "equivalent", assumed: [{ kind, text }] });
    const others = ["kept", "apart", "valid", "no-nan"].filter((it) => it !== kind);
    expect(resultsOf(code, { assume: others }).f.verdict).toBe("different");
  });

  it.each([
    ["now;", "reading now does not change c->flags"],
    ["now = 1;", "writing now does not change c->flags"],
    ['asm("nop");', "asm does not change c->flags"],
    ["((void (*)(int))hook)(1);", "(void (*)(int))hook() does not change c->flags"],
  ])("names what is observed and is no plain call: %s", (statement, text) => {
    const code = `${PRELUDE}extern volatile int now; void *hook; int f(struct c *c) { int t = c->flags; ${statement} return «t¦c->flags»; }`;
    expect(resultsOf(code).f).toMatchObject({ unless: [{ kind: "kept", text }] });
  });

  it("does not say that an assignment leaves its own target alone", () => {
    const code = "int f(int *p) { int t = *p; *(volatile int *)p = 1; return «t¦*p»; }";
    expect(resultsOf(code).f).toEqual(expect.not.objectContaining({ unless: expect.anything() }));
  });

  it.each([
    ["< 0", "< 0", true],
    ["== -1", "== -1", true],
    ["> 255", ">= 256", true],
    ["!= DONE", "!= DONE", true],
    ["< 0", "<= 0", false],
    ["> 255", ">= 255", false],
    ["> 254", "> 255", false],
    ["< 3", "< 3u", false],
  ])("if an undeclared function returns an int, is r %s the same as its result %s?", (kept, direct, same) => {
    const code = `#include "missing.h"\nint f(void) { «int r = get(); return r ${kept};¦return get() ${direct};» }`;
    const { f } = resultsOf(code);
    expect(f.verdict).toBe("different");
    expect(f.unless?.map(({ text }) => text)).toEqual(same ? ["get() returns an int"] : undefined);
  });

  it("does not excuse an initialiser that is another, and not gone", () => {
    const code = "void get(int *); int f(void) { int n = «0¦1»; get(&n); return n; }";
    expect(resultsOf(code, { assume: ["valid"] }).f.verdict).toBe("different");
  });

  it("gives none under which no run comes to the edit", () => {
    const code = `${PRELUDE}int f(struct c *c) {
      if (c->flags != 1) return -1;
      other();
      if (c->flags != 2) return -1;
      use(«1¦2»);
      return 0;
    }`;
    const { f } = resultsOf(code);
    expect(f.verdict).toBe("different");
    expect(f).not.toHaveProperty("unless");
  });

  it("lists each fact that is needed, and no other", () => {
    const { f } = resultsOf(TWO_CALLS);
    const texts = f.verdict === "different" ? f.unless?.map((it) => it.text).sort() : [];
    expect(texts).toEqual(["log_event() does not change c->flags", "use() does not change c->flags"]);
  });

  it("accepts `kept` for the named functions alone", () => {
    expect(resultsOf(KEPT, { assume: ["kept=log_event"] }).f.verdict).toBe("equivalent");
    expect(resultsOf(KEPT, { assume: ["kept=other"] }).f.verdict).toBe("different");
    expect(resultsOf(TWO_CALLS, { assume: ["kept=log_event"] }).f.verdict).toBe("different");
    expect(resultsOf(TWO_CALLS, { assume: ["kept=log_event", "kept=use"] }).f.verdict).toBe("equivalent");
  });

  it("offers none, and accepts none, for a real change", () => {
    const changed = KEPT.replace("c->flags»", "c->flags + 1»");
    for (const assume of [[], ["kept", "apart", "valid", "no-nan"]]) {
      const { f } = resultsOf(changed, { assume });
      expect(f.verdict).toBe("different");
      expect(f).not.toHaveProperty("unless");
    }
  });

  it("offers none under which an assertion would always fail", () => {
    const code = `#include <assert.h>\n${PRELUDE}void grow(struct c *);
      static void add(struct c *c) { int n = c->len; grow(c); assert(c->len == n + 1); }
      void f(struct c *c) { add(c); «¦use(1);» }`;
    for (const assume of [[], ["kept"]]) {
      const { f } = resultsOf(code, { assume });
      expect(f.verdict).toBe("different");
      expect(f).not.toHaveProperty("unless");
    }
  });

  it("does not rule out a trap by an access that comes after it", () => {
    const { f } = resultsOf(
      `${PRELUDE}int f(struct c *n, struct c *m) { if (n) return 0; «¦other();» m->len; return n->flags; }`,
    );
    expect(f.unless.map(({ text }) => text)).toContain("reading through m->len does not trap");
  });

  it("names an object by its own name, and not by a pointer that once led to it", () => {
    const { f } = resultsOf(`${PRELUDE}int n, *find(int);
      int f(void) { int *r = &n; r = find(*r); int saved = n; other(); return «saved¦n»; }`);
    expect(f.unless.map(({ text }) => text)).toEqual(["other() does not change n"]);
  });

  it("lists none as assumed where the proof needs none", () => {
    const { f } = resultsOf("int g(void); int f(void) { «int r = g(); return r;¦return g();» }", { assume: ["kept"] });
    expect(f).toMatchObject({ verdict: "equivalent", by: "values" });
    expect(f).not.toHaveProperty("assumed");
  });
});

describe("private functions", () => {
  const moved = (storage: string): string =>
    `${storage} int h(int n) { return n«¦ + 1»; }\nint f(int n) { return h(n)« + 1¦»; }\n`;

  it("are proved by their callers", () => {
    expect(resultsOf(moved("static"))).toMatchObject({
      h: { verdict: "equivalent", by: "callers" },
      f: { by: "values" },
    });
  });

  it("may go", () => {
    const code = "«static int h(int n) { return n + 1; }¦»\nint f(int n) { return «h(n)¦n + 1»; }";
    expect(resultsOf(code).h).toMatchObject({ verdict: "equivalent", by: "callers" });
  });

  it.each([
    ["it is exported", moved("")],
    ["its address is taken", `${moved("static")}int (*hook)(int) = h;`],
    ["another caller was left as it was", `${moved("static")}int g(int n) { return h(n); }`],
  ])("do not include one where %s", (_, code) => {
    expect(resultsOf(code).h.verdict).toBe("different");
  });

  it("are all but the entries, where those are named", () => {
    expect(resultsOf(moved(""), { entries: ["f"] }).h).toMatchObject({ verdict: "equivalent", by: "callers" });
    expect(resultsOf(moved(""), { entries: ["f", "h"] }).h.verdict).toBe("different");
  });
});

it("stops at the statements on request", () => {
  const code = "void f(int *p) { «p[0] = 1; p[1] = 2;¦p[1] = 2; p[0] = 1;» }";
  expect(resultsOf(code).f).toMatchObject({ verdict: "equivalent", by: "values" });
  expect(resultsOf(code, { by: "statements" }).f.verdict).toBe("different");
});

it("proves nothing of a function that defines a label twice", () => {
  const code = "void a(void); void f(int x) { goto l; l: «a();¦» l: if (x) a(); }";
  expect(resultsOf(code).f.verdict).toBe("unknown");
});

it("shows a run on which two loads read alike", () => {
  const { f } = resultsOf(`int ask(int);
    int f(unsigned *a) { unsigned *p = a; while (ask(*p) != -1) { if («++p¦p + 1» == a + 2) return 0; } return 1; }`);
  expect(f.counterexample.left.text).toBe("ask(*p), with *p = *(a + 4)");
  expect(f.counterexample.right.text).toBe("ask(*p), with *p = *a");
});

describe("a file in which many functions differ", () => {
  const failing = Array.from({ length: 20 }, (_, i) => `int f${i}(int a) { return a + «1¦2»; }\n`).join("");
  const [left, right] = versionsOf(`${failing}${KEPT}\nint g(int a) { «int t = a + 1; return t;¦return a + 1;» }`);

  it("still has its plain proofs, and says that the rest were cut short", () => {
    const { results, warnings } = compareC(left, right);
    expect(results.at(-1)).toMatchObject({ name: "g", by: "values" });
    expect(results.at(-2)).not.toHaveProperty("unless");
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("from f12 on had no full try")]);
  });

  it("gives a full try to a function that is asked for", () => {
    expect(compareC(left, right, { functions: ["f"] }).results[0]).toHaveProperty("unless");
  });
});

describe("further runs", () => {
  const head = "void say(const char *), a(void), b(void); int ask(void);\n";

  it("show a grave difference behind a harmless one", () => {
    const { f } = resultsOf(`${head}void f(void) { say(«"in"¦"enter"»); if (ask() «>¦>=» 0) a(); b(); }`);
    expect(f.counterexample.left.text).toBe('say("in")');
    expect(f.further).toMatchObject([{ left: { text: "b()" }, right: { text: "a()" } }]);
    expect(f.further[0].steps[0].action).toBe('say("in"), as if its arguments agreed');
  });

  it("do not tell one fault twice", () => {
    const { f } = resultsOf(`${head}void f(int x, int y) { if (y) say("y"); if («¦!»x) a(); else b(); }`);
    expect(f).toMatchObject({ verdict: "different" });
    expect(f).not.toHaveProperty("further");
  });
});

it("finds a run behind many paths that are impossible", () => {
  const { f } = resultsOf(`int get(void), put(void); void ok(void), fail(void);
    int f(unsigned k) { int r = -1;
      if ((k & 0x7f00) != 0x500 || (k & 0x7f00) == 0x300 || (k & 0x7e00) == 0x200 || (k & 0x7f01) == 0x601) goto out;
      r = get();
    out: { int u = put(); «if (!r) r = u;¦» if (!r) { r = u; ok(); } else fail(); } return r; }`);
  expect(f.counterexample.steps.map(({ action }) => action)).toEqual(["r = get()", "int u = put()"]);
});

it.each(["*p < *p", "(unsigned char)*p > 300", "*p ? 0 : 0"])(
  "keeps the trap of %s, whose outcome is plain",
  (test) => {
    const { f } = resultsOf(`int f(int *p) { «int n = ${test}; if (n) return 1;¦» return 0; }`);
    expect(f).toMatchObject({ verdict: "different", unless: [{ kind: "valid" }] });
  },
);

describe("a run by values", () => {
  it.each([
    ["#include <math.h>\ndouble f(double x) { double y = x; return pow(y, «2.5¦3.5»); }", "= pow(x, 3.5)"],
    [
      `#include <stddef.h>
      struct a { char x; double u; }; enum { STEP = offsetof(struct a, u) };
      int f(int n) { int t = n / STEP; return «n¦-t»; }`,
      "= -(n / STEP)",
    ],
  ])("tells a value in the source's words (%#)", (code, words) => {
    expect(resultsOf(code).f).toMatchObject({ counterexample: { right: { text: expect.stringContaining(words) } } });
  });

  it("goes through a loop of a fixed length to a difference after it", () => {
    const code = `${PRELUDE}void f(int e) { «int t = e;¦» for (int n = 1; n < 32; n++) use(n); use(«t¦0»); }`;
    expect(resultsOf(code).f).toMatchObject({ counterexample: { left: { text: expect.stringContaining("use(t)") } } });
  });

  it("prefers a difference that needs no overflow", () => {
    const code = `${PRELUDE}void f(long wide, int n) {
      «¦int narrow = wide;»
      if («wide¦narrow» > n) other();
      log_event();
      use(«1¦2»);
    }`;
    expect(resultsOf(code).f).toMatchObject({ counterexample: { left: { text: expect.stringContaining("use(1)") } } });
  });
});

it("a function may declare __func__ itself", () => {
  const code = (name) =>
    `void say(const char *); void f(void) { static const char *__func__ = «"f"¦"${name}"»; «¦;» say(__func__); }`;
  expect(resultsOf(code("f")).f.verdict).toBe("equivalent");
  expect(resultsOf(code("g")).f.verdict).toBe("different");
});
