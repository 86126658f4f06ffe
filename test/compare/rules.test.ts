import { describe, expect, it } from "vitest";
import { PRELUDE, resultOf } from "./support.js";

const E = "equivalent";
const D = "different";
const U = "unknown";
/** The statements differ, and the values are the same. */
const V = "values";

/** Each row: the verdict, the two bodies, and what stands before the body where that is not the usual. */
function rules(title, head, rows) {
  describe(title, () => {
    it.each(rows.map(([verdict, left, right, own = head, options = {}]) => [left, right, verdict, own, options]))(
      "%s  /  %s",
      (left, right, verdict, own, options) => {
        // The empty statement keeps equal bodies from passing by their tokens.
        const [a, b] = [`${PRELUDE}${own} { ${left} }`, `${PRELUDE}${own} { ; ${right} }`];
        const both = (more) => [resultOf(a, b, more).verdict, resultOf(b, a, more).verdict];
        expect(both({ ...options, by: "statements" })).toEqual(Array(2).fill(verdict === V ? D : verdict));
        if (verdict !== E) expect(both(options)).toEqual(Array(2).fill(verdict === V ? E : verdict));
      },
    );
  });
}

const XY =
  "extern int g, h, v[]; struct s { int n; unsigned k : 2; struct s *next; }; void f(int x, int y, struct s *p)";

rules("control", XY, [
  [E, "x && t();", "if (x) t();"],
  [E, "x || (a(), b(), 0);", "if (!x) { a(); b(); }"],
  [E, "g = x ? t() : u();", "if (x) g = t(); else g = u();"],
  [E, "g += x && y;", "if (x && y) g += 1; else g += 0;"],
  [E, "g = (a(), 3);", "a(); g = 3;"],
  [E, "g = ({ a(); t(); });", "a(); g = t();"],
  [E, "g = x ?: y;", "if (x) g = x; else g = y;"],
  [D, "g = t() ?: y;", "if (t()) g = t(); else g = y;"],
  [E, "if (t() ?: u()) a();", "if (t() || u()) a();"],
  [E, "if ((t() && u()) == 1) a();", "if (t() && u()) a();"],
  [E, "if ((t() || u()) == 0) a();", "if (!t() && !u()) a();"],
  [E, "use(x ? 1 : y);", "use(!x ? y : 1);"],
  [D, "use(x ? 1 : y);", "use(x ? y : 1);"],
  [E, "use(1 + (x ? ({ return; 0; }) : y));", "if (x) return; use(1 + y);"],
  [E, "use(({ t(); }) + ({ u(); }));", "use(({ t(); }) + ({ u(); }));"],
  [D, "use(({ a(); 1; }) + ({ b(); 2; }));", "a(); b(); use(1 + 2);"],
  [D, "use(({ t(); }) - ({ u(); }));", "use(({ u(); }) - ({ t(); }));"],
  [E, "L: goto L;", "for (;;);"],
  [E, "while (x) {}", "if (x) for (;;) {}"],
  [E, "switch (x) { a(); case 1: b(); }", "if (x == 1) b();"],
  [E, "for (;;) { switch (t()) { case 1: continue; } break; }", "while (t() == 1);"],
  [
    E,
    "void *to = x ? &&A : &&B; goto *to; A: a(); B: b();",
    "void *to = !x ? &&B : &&A; goto *to; A: a(); b(); return; B: b();",
  ],
  [D, 'asm goto ("" :::: A, B); A: a(); B: b();', 'asm goto ("" :::: B, A); A: a(); B: b();'],
  [D, 'asm ("nop");', 'asm ("hlt");'],
  [U, "goto nowhere;", "return;"],
  [U, "if (x) break;", ""],
  [E, "if (0) goto nowhere; a();", "a();"],
  [U, "int inner(void) { return 1; } use(inner());", "int inner(void) { return 2; } use(inner());"],
]);

rules("identity", XY, [
  [E, "g += 1;", "g++;"],
  [E, "g = g + x;", "g += x;"],
  [D, "g = g + t();", "g += t();"],
  [D, "use(g++);", "use(++g);"],
  [D, "if (g++) a();", "if (++g) a();"],
  [E, "if (++g > 2) a();", "g++; if (g >= 3) a();"],
  [D, "use(x / 2);", "use(x / 2u);"],
  [D, "use(1 << x);", "use(1L << x);"],
  [V, "use(1);", "use(1L);"],
  [D, "use((char)x);", "use((unsigned char)x);"],
  [D, 'puts("a");', 'puts("b");'],
  [E, 'puts("a" "\\x62");', 'puts("ab");'],
  [D, "use(sizeof(int));", "use(sizeof(long));"],
  [D, "char s[4]; use(sizeof s);", "char s[5]; use(sizeof s);"],
  [D, "int s[] = { 1, 2 }; use(s[x]);", "int s[] = { 1, 3 }; use(s[x]);"],
  [D, "struct s o = { .n = 1 }; use(o.n);", "struct s o = { .k = 1 }; use(o.n);"],
  [D, "{ static int n; use(n++); } { static int n; use(n++); }", "static int n; use(n++); use(n++);"],
  [D, "int s[x]; x++; use(sizeof s);", "x++; int s[x]; use(sizeof s);"],
  [D, "typedef int T[x]; x++; use(sizeof(T));", "typedef int T[x]; x++; use(sizeof(int[x]));"],
  [D, "struct q { int m; } o; use(sizeof o);", "struct q { long m; } o; use(sizeof o);"],
  [D, "int g = t(); use(g);", "g = t(); use(g);"],
  [D, "int s[x]; x++; typeof(s) w; use(sizeof w);", "int s[x]; x++; int w[x]; use(sizeof w);"],
  [
    D,
    "typedef int A[x]; x++; typedef int B[x]; use(sizeof(A));",
    "typedef int A[x]; x++; typedef int B[x]; use(sizeof(B));",
  ],
  [E, "int s[x]; while (t()) use(s[0]);", "int s[x]; for (; t(); ) use(s[0]);"],
  [D, "extern void put(char); put(300);", "extern void put(int); put(300);"],
  [D, "if (&(int){ 0 } == &(int){ 0 }) a();", "a();"],
  [E, "use(((void)0, p)->n);", "use(p->n);"],
  [D, "use((a(), p)->n);", "use(p->n);"],
  [D, "use(sizeof(0, unseen));", "use(sizeof unseen);"],
  [D, "MACRO;", ""],
]);

rules("conversions", "extern long l; extern double r; extern _Bool flag; void f(int x, int y, unsigned w, char k)", [
  [D, "l = x ? y : w;", "if (x) l = y; else l = w;"],
  [E, "l = x ? y : w;", "if (x) l = (unsigned)y; else l = w;"],
  [E, "y = x ? -1 : w;", "if (x) y = -1; else y = w;"],
  [E, "l = x ? k : 0;", "if (x) l = k; else l = 0;"],
  [D, "l = x ? l : 1.0f;", "if (x) l = l; else l = 1.0f;"],
  [E, "r = x ? 1 : 2.5;", "if (x) r = 1; else r = 2.5;"],
  [V, "y /= x ? -2 : 2u;", "if (x) y /= -2; else y /= 2u;"],
  [E, "flag = t();", "if (t()) flag = 1; else flag = 0;"],
  [D, "if (x < 3) a();", "if (x < 3u) a();"],
  [E, "if (x < 3u) a();", "if (x >= 0 && x < 3) a();"],
  [D, "if (x < y) a();", "if (x < (unsigned)y) a();"],
  [E, "if (x < w) a();", "if (w > (unsigned)x) a();"],
  [E, "if (w >= 0) a();", "a();"],
  [E, "if (k == 200) a();", ""],
  [E, "if ((unsigned char)k == 200) a();", "if (k == -56) a();"],
  [D, "if ((char)x == 1) a();", "if (x == 1) a();"],
  [E, "if (5 - w < 2) a();", "if (w == 4 || w == 5) a();"],
  [E, "switch (x) { case 4294967295: a(); }", "if (x == -1) a();"],
  [E, "switch (k) { case 255: a(); }", ""],
  [D, "if (r) a();", "if ((int)r) a();"],
  [D, "if (r > 3) a();", "if (r >= 4) a();"],
  [D, "if (r == r) a();", "a();"],
  [E, "if (r <= l) a();", "if (r < l || r == l) a();"],
  [E, "if (x <= y) a();", "if (x < y || x == y) a();"],
  [E, "if (r != 0) a();", "if (r) a();"],
]);

rules("types that are not known", "#include <absent.h>\nvoid f(T x, T y, U z, int c)", [
  [D, "if (!(x < y)) a();", "if (x >= y) a();"],
  [D, "if (x > 3) a();", "if (x >= 4) a();"],
  [E, "if (x > y) a();", "if (y < x) a();"],
  [E, "if (!(x == 0)) a();", "if (x) a();"],
  [E, "if (x == NULL) a();", "if (!x) a();"],
  [E, "switch (x) { case 1: a(); break; case 2: b(); }", "if (x == 2) b(); else if (x == 1) a();"],
  // A label that is wider than the subject is cut to it.
  [D, "switch (x) { case ONE: a(); break; case TWO: b(); }", "if (x == ONE) a(); else if (x == TWO) b();"],
  [D, "switch (c) { case ONE: a(); }", "if (c == ONE) a();"],
  [E, "switch (c) { case ONE: a(); }", "if (c == (int)ONE) a();"],
  [E, "switch ((long)c) { case ONE: a(); }", "if ((long)c == ONE) a();"],
  [E, "bool on = false; if (t()) on = c > 1; if (on) a();", "if (t() && c > 1) a();"],
  [D, "bool on = c; if (on) a();", "if (c) a();"],
  [D, "bool on = true; on++; if (on == 1) a();", "a();"],
  [D, "use(TWICE(1 + 2));", "use(TWICE(3));"],
  [D, "use(TWICE(c + 2));", "use(TWICE((c + 2)));"],
  [D, "use(SIZE((char)1));", "use(SIZE(1));"],
  [D, "use((delta_t) - 1 * c);", "use(((delta_t) - 1) * c);"],
  [D, "int n = 0; skip(n = 1); use(n);", "skip(1); use(1);"],
  [D, "assert(c); if (!c) a();", "assert(c);"],
  [D, "if (pval(1) > 0) a();", "if (pval(1) >= 1) a();"],
  [D, "abort(x); a();", "abort(x); b();"],
  [V, "x = x + 1;", "x++;"],
  [D, "char v[N]; a(); use(sizeof v);", "a(); char v[N]; use(sizeof v);"],
  [E, "char v[N]; a(); fill(v);", "a(); char v[N]; fill(v);"],
  [D, "switch (x) { case ONE: a(); break; case TWO: b(); }", "switch (x) { case TWO: a(); break; case ONE: b(); }"],
  [D, "switch (x) { case 4294967295: a(); }", "if (x == 4294967295) a();"],
  [D, "if (x == -1 && x == 4294967295u) a();", ""],
  [V, "y = c ? x : z;", "if (c) y = x; else y = z;"],
  [E, "y = c ? x : 0;", "if (c) y = x; else y = 0;"],
  [D, "int r = open(); if (r) a();", "if (open()) a();"],
  [D, "int n = 0; SET(n); if (n) a();", "int n = 0; SET(n);"],
  [E, "CHECK(c); unused: a();", "CHECK(c); a();"],
  [U, "CHECK(c); return; fail: a();", "CHECK(c); return; fail: b();"],
]);

rules(
  "effects and traps",
  `${XY.replace("void f", "extern volatile int reg; int ok(int) __attribute__((const)); void f")}`,
  [
    [E, "if (t()) {}", "t();"],
    [D, "if (t()) a();", "t(); if (result) a();", "int result; void f(void)"],
    [E, "if (t() < u()) a(); else b();", "if (t() >= u()) b(); else a();"],
    [D, "if (t() < u()) a();", "if (u() > t()) a();"],
    [E, "if ((g = t()) < x) a();", "g = t(); if (x > g) a();"],
    [V, "if ((g = t()) < h) a();", "g = t(); if (g < h) a();"],
    [D, "if (t() > 2147483647) a();", ""],
    [D, "use(t() * 0 > 1);", "use(0);"],
    [D, "if (__builtin_expect(t() == 3, 0) + 1 > 1) a();", "if (__builtin_expect(t() == 4, 0) + 1 > 1) a();"],
    [D, "reg;", ""],
    [D, "int n = reg; if (n) if (n) a();", "if (reg) if (reg) a();"],
    [E, "int n = reg; if (n) if (n) a();", "if (reg) a();"],
    [D, "if (y && x / y) a();", "if (x / y && y) a();"],
    [E, "if (y && x / 2) a();", "if (x / 2 && y) a();"],
    [D, "if (x < 3 && v[x]) a();", "if (v[x] && x < 3) a();"],
    [D, "if (x && ok(x)) a();", "if (ok(x) && x) a();"],
    [D, "if (p->n) {}", ""],
    [D, "if ((p ? p->n : 0) > 1) a();", "if (p->n > 1 && p) a();"],
    [E, "if ((p ? p->n : 0) > 1) a();", "if (p && p->n > 1) a();"],
    [E, "switch (p->n) { case 1: a(); break; case 2: b(); }", "if (p->n == 2) b(); else if (p->n == 1) a();"],
    [E, "if (p->k > 2) a();", "if (p->k == 3) a();"],
    [
      D,
      "if (ok(x) && ok(x)) a();",
      "if (ok(x)) a();",
      "int ok(int) __attribute__((pure)); void f(int x)",
      { impure: ["ok"] },
    ],
    [E, "if (p && p->n) a();", "if (p->n && p) a();", undefined, { model: "paper" }],
    [E, "if (x++) {} a();", "a();", undefined, { model: "paper" }],
  ],
);

rules("ends", "_Noreturn void die(void); void f(int x)", [
  [E, "die(); a();", "die();"],
  [E, "abort(); a();", "abort(); b();"],
  [E, "c(); a();", "c(); b();", undefined, { noreturn: ["c"] }],
  [D, "exit(1); a();", "exit(1); b();", "void exit(int n) { } void f(void)"],
  [D, "exit(1); a();", "exit(1); b();", "void f(void (*exit)(int))"],
  [E, "assert(x); if (x) a();", "assert(x != 0); a();"],
  [D, "assert(x);", ""],
  [D, "assert(t());", "t();"],
  [E, "assert(0); a();", "assert(0); b();", undefined, { model: "paper" }],
  [E, "/* WARNING: Subroutine does not return */ c(); a();", "c();"],
  [D, "/* WARNING: Subroutine does not return */ c();", "c(); a();"],
  [E, "JUMPOUT(0x401000); a();", "JUMPOUT(0x401000); b();"],
  [D, "JUMPOUT(0x401000);", "JUMPOUT(0x401008);"],
  [D, "int v = 1; JUMPOUT(0x401000);", "int v = 2; JUMPOUT(0x401000);"],
  [D, "halt_baddata();", ""],
]);

rules("indicators", XY, [
  [E, "int on = 1; while (t()) { if (on) a(); else b(); on = !on; }", "while (t()) { a(); if (!t()) break; b(); }"],
  [E, "int on = 1; while (t()) { if (on) a(); else b(); on = 1 - on; }", "while (t()) { a(); if (!t()) break; b(); }"],
  [E, "_Bool on = 256; if (on) a();", "a();"],
  [E, "signed char k = 127; k++; if (k < 0) a();", "a();"],
  [E, "enum { A, B } e = A; if (t()) e = B; c(); if (e == B) a();", "if (t()) { c(); a(); } else c();"],
  [
    E,
    "int r = t(); a(); if (r > 2) b(); else if (r) c();",
    "int q = t(); if (q >= 3) { a(); b(); } else { a(); if (q != 0) c(); }",
  ],
  [D, "int r = t(); a(); if (r > 2) b();", "if (t() > 3) { a(); b(); } else a();"],
  [E, "int r = x; x = 0; if (r == 4) a();", "if (x == 4) { x = 0; a(); } else x = 0;"],
  [D, "int r = x; x = 0; if (r == 4) a();", "x = 0; if (x == 4) a();"],
  [D, "int r = g; a(); if (r == g) b();", "a(); b();"],
  [D, "int r = g; use(t() + r);", "use(t() + g);"],
  [E, "int r = t(); if (r == 1 || r == 2) use(r);", "switch (t()) { case 1: use(1); break; case 2: use(2); }"],
  [
    E,
    "int r = t(); if (r - 1u < 2) { a(); use(r + 5); }",
    "switch (t()) { case 1: a(); use(6); break; case 2: a(); use(7); }",
  ],
  [
    D,
    "int r = t(); for (a(); r > 0; r = (long)r >> 1 ^ 1) b();",
    "int q = t(); for (a(); q > 1; q = (long)q >> 1 ^ 1) b();",
  ],
  [
    D,
    "unsigned char m = t(), n = t(), k = t(); if (m < 99 && n < 99 && k < 99) { a(); use(m + n + k); b(); }",
    "unsigned char m = t(), n = t(), k = t(); if (m < 99 && n < 99 && k < 99) { a(); use(m + n + k); }",
  ],
  [D, "int r = t(); if (r & 6) a();", "if (t() == 2) a();"],
  [E, "long k = 2; use(k); v[k] = k;", "use(2); v[2] = 2;"],
  [D, 'long k = 2; printf("", k);', 'printf("", 2);'],
  [D, "int k = 0; if (t()) k = 1; use(k++); use(k);", "int k = 0; if (t()) k = 1; use(k); use(k);"],
  [
    D,
    "int n, ok = 0; if (t()) { n = 1; ok = x; } use(ok ? n : 0); a();",
    "int n, ok = 0; if (t()) { n = 1; ok = x; } use(ok ? n : 0); b();",
  ],
  [D, "int n; if (t()) n = 1; else { use(g ? n : 0); a(); }", "int m; if (t()) m = 1; else { use(g ? m : 0); b(); }"],
  [D, "int on = 0; if (setjmp(v)) { if (on) a(); return; } on = 1; b();", "if (setjmp(v)) return; b();"],
  [D, 'int on = 0; asm("" : "+r"(on)); if (on) a();', 'int on = 0; asm("" : "+r"(on));'],
  [D, "int on = 0; LOBYTE(on) = 1; if (on) a();", "int on = 0; LOBYTE(on) = 1;"],
  [D, "int on = 0; on._0_1_ = 1; if (on) a();", "int on = 0; on._0_1_ = 1;"],
  [D, "volatile int on = 0; if (on) a();", "volatile int on = 0;"],
  [D, "int in_EAX; use(in_EAX); a();", "int in_EAX; use(in_EAX); b();"],
  [D, "for (int i = 0; i < 100000; i++) a();", "for (int i = 0; i < 100001; i++) a();"],
  [
    E,
    "int i = 0, j; while (t()) { j = i + 1; i = j + 1; use(i); }",
    "int i = 0, j; for (;;) { if (!t()) break; j = i + 1; i = j + 1; use(i); }",
  ],
  [
    E,
    "int s = 0; for (;;) switch (s) { case 0: a(); s += 7; break; case 7: s -= 7; if (t()) return; }",
    "do a(); while (!t());",
  ],
  [
    E,
    "int i; for (i = 0; i < x; i++) { int stop = 0; if (t()) stop = 1; if (stop) break; }",
    "int j; for (j = 0; j < x; j++) if (t()) break;",
  ],
]);

rules("returned values", "int f(int x, int y)", [
  [E, "return x < y;", "if (y > x) return 1; return 0;"],
  [E, "long r = -1; if (t()) r = 2; a(); return r;", "if (t()) { a(); return 2; } a(); return -1;"],
  [D, "return x;", "return y;"],
  [D, "a();", "a(); return 0;"],
  [E, "return x ? 2 : 0;", "return x;", "_Bool f(int x)"],
  [E, "unsigned r = -1; return r;", "return -1;", "unsigned f(void)"],
  [E, "return a();", "a();", "void f(void)"],
]);

rules("renamed locals", XY, [
  [E, "int m = t(), n = u(); use(m - n);", "int j, i; i = t(); j = u(); use(i - j);"],
  [D, "int m = t(), n = u(); use(m - n);", "int j, i; i = t(); j = u(); use(j - i);"],
  [E, "int m, n; m = t(); n = t(); use(m); use(n);", "int j, i; i = t(); j = t(); use(i); use(j);"],
  [D, "int m = t(), n = u(); use(m + n);", "int i = t(); i = u(); use(i + i);"],
  [D, "int m = t(), n = u(); use(m + n);", "int n = t(); n = u(); use(n + n);"],
  [V, "int m = t(); use(m);", "long i = t(); use(i);"],
  [D, "static int m; use(m++);", "int i; use(i++);"],
  [E, "char *s = gets(); puts(s);", "char *const line = gets(); puts(line);"],
]);

describe("against a blinded function", () => {
  const blinded = (body) => `void pact(int); int pbool(int); int pval(int); void f(void) { ${body} }`;
  it.each([
    [
      E,
      "if (pbool(4)) pact(19); else pact(20);",
      "long f(int p) { char v = (pbool(4) == 0) + 19; pact(v, p); return in_RAX; }",
    ],
    [E, "pact(3);", "int f(void) { return (unsigned long long)pact(3); }"],
    [E, "if (pbool(1) ? pbool(2) : pbool(3)) pact(1);", "void f(void) { if (pbool(3 - pbool(1))) pact(1); }"],
    [
      E,
      "switch (pval(1)) { case 0: pact(5); break; case 1: pact(6); }",
      "void f(void) { if (pval(1) < 2u) pact(pval(1) + 5); }",
    ],
    [E, "if (pval(1) < 2) pact(1);", "void f(void) { int v = pval(1); if (SBORROW4(v, 2) != v + -2 < 0) pact(1); }"],
    [E, "if (pbool(1)) pact(1); else pact(2);", "void f(void) { pact(CONCAT31(0, pbool(1) == 0) + 1); }"],
    [E, "switch (pval(1)) { case 4: case 12: pact(1); }", "void f(void) { if ((pval(1) & 0xfffffff7) == 4) pact(1); }"],
    [E, "switch (pval(1)) { case 8 ... 15: pact(1); }", "void f(void) { int v = pval(1); if (v >> 3 == 1) pact(1); }"],
    [
      E,
      "switch (pval(1)) { case 1: case 5: pact(1); }",
      "void f(void) { if (pval(1) < 6u && (1 << pval(1) & 34)) pact(1); }",
    ],
    [
      D,
      "switch (pval(1)) { case 1: case 5: pact(1); }",
      "void f(void) { if (pval(1) < 6u && (1 << pval(1) & 35)) pact(1); }",
    ],
    [
      E,
      "if (pval(1) < 0) pact(11); else pact(2);",
      "void f(void) { int v = pval(1); v = (v >> 31) * -9 + 2; pact(v); }",
    ],
    [D, "pact(1); if (pbool(1)) pact(2);", "void f(void) { int v = pbool(1); pact(1); if (v) pact(2); }"],
    [D, "pact(1);", "void f(void) { int v; pact(v); }"],
    [D, "pact(1);", "int f(void) { pact(1); return other(); }"],
    [D, "pact(1);", "void f(void) { pact(1); MACRO; }"],
    [U, "pact(1);", "void f(void) { pact(*(int *)0x4000); }"],
    [U, "if (pbool(1)) pact(1);", "void f(void) { if (table[pbool(1)]) pact(1); }"],
    [U, "pact(1);", "void f(void) { int v = pval(1); pact(v); }"],
  ])("%s: %s  /  %s", (verdict, left, right) => {
    expect(resultOf(blinded(left), right).verdict).toBe(verdict);
    expect(resultOf(right, blinded(left)).verdict).toBe(verdict);
  });
});

describe("many shared Booleans", () => {
  const indices = Array.from({ length: 40 }, (_, i) => i);
  const program = (last, wrong = -1) =>
    `${PRELUDE}extern int g[]; void f(void) { ${indices.map((i) => `int v${i} = g[${i}] > 0;`).join(" ")} a();
     ${indices.map((i) => `if (${i === wrong ? "!" : ""}v${i}) use(${i}); else b();`).join(" ")} ${last} }`;

  it("do not hide a difference", () => {
    expect(resultOf(program(""), program("", 30)).verdict).toBe(D);
  });

  it("do not keep one more from being evaluated", () => {
    const [left, right] = ["int r = 0; if (t()) r = 1; use(r);", "int r = 1; if (!t()) r = 0; use(r);"];
    expect(resultOf(program(left), program(right)).verdict).toBe(E);
  });
});

rules("objects and lines", "struct s { int n; }; int set(int *); void keep(void *), note(int); void f(int x)", [
  [E, "int v; while (t()) { v = u(); use(v); }", "while (t()) { int v; v = u(); use(v); }"],
  [E, "int v; while (t()) { set(&v); use(v); }", "while (t()) { int v; set(&v); use(v); }"],
  [D, "int v; while (t()) { if (x) set(&v); keep(&v); }", "while (t()) { int v; if (x) set(&v); keep(&v); }"],
  [D, "struct s v; while (t()) { use(v.n); v.n = u(); }", "while (t()) { struct s v; use(v.n); v.n = u(); }"],
  [E, "while (t()) keep(&(struct s){x});", "again: if (t()) { keep(&(struct s){x}); goto again; }"],
  [E, "if (x) note(__LINE__);\nelse use(__LINE__);", "if (!x) use(__LINE__);\n\nelse note(__LINE__);"],
  [D, "int m = __LINE__;\nint n = __LINE__; if (m == n) a();", "a();"],
  [D, "[[omp::directive(parallel)]] a();", "a();"],
]);

it.each([
  [D, "void put(long);", "void put(double);"],
  [D, "void put(char);", "void put(int);"],
  [D, "void put(double);", ""],
  [E, "void put(int);", ""],
  [E, "void put(int);", "int put(unsigned);"],
])("a call is %s under %s and %s", (verdict, left, right) => {
  const user = "void f(int x) { put(x); }";
  expect(resultOf(left + user, right + user).verdict).toBe(verdict);
});

rules("what no statement names", "#include <absent.h>\nint id(int) __attribute__((const)); void f(void *p)", [
  [U, "CHECK(p); return; fail: a();", "CHECK(p); return; fail: b();"],
  [D, "static DEFINE(rate, FAST); a();", "static DEFINE(rate, SLOW); a();"],
  [D, "LOCKED int guard; a();", "a();"],
  [D, "if (id(__LINE__) ==\nid(__LINE__)) a();", "a();"],
  [D, "struct s { char c; int n; } TIGHT; enum { N = sizeof(struct s) }; use(N);", "use(8);"],
  [D, "typedef T U __attribute__((aligned(64))); use(_Alignof(U));", "use(_Alignof(T));"],
  [D, "typedef void __attribute__((ms_abi)) F(int); ((F *)p)(1);", "typedef void F(int); ((F *)p)(1);"],
]);

it.each([
  ["void f(x) float x; { use(x); }", "void f(float x) { use(x); }"],
  ["void f(void (__attribute__((ms_abi)) *g)(int)) { g(1); }", "void f(void (*g)(int)) { g(1); }"],
  ["double pact(char *); void f(void) {}", "double pact(char *); int f(void) { return 1; }"],
])("%s is not %s", (left, right) => {
  expect(resultOf(PRELUDE + left, PRELUDE + right).verdict).toBe(D);
});
