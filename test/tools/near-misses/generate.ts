import type { Random } from "../../decide/random.js";

// Pairs that differ by a tempting rewrite, or in one type, constant or operator. Whether a pair behaves alike depends
// on the types and values that are drawn, and on those that its header gives to names.

// biome-ignore format: a table
const TYPES = [
  "_Bool", "char", "signed char", "unsigned char", "short", "unsigned short", "int", "int", "int", "unsigned", "long",
  "unsigned long", "long long", "float", "double",
];
const INTEGERS = TYPES.slice(0, -2);
// biome-ignore format: a table
const CONSTANTS = [
  "0", "1", "1", "2", "3", "-1", "-1", "127", "128", "255", "256", "65536", "1u", "-1L", "0x7fffffff", "0x80000000",
  "0xffffffff", "4294967295", "0x100000000", "0x100000001UL", "'a'", "'\\xff'", "(char)1", "(short)-1", "(1ULL << 63)",
];
const NAMED = 4;
const each = (make: (i: number) => string): string => Array.from({ length: NAMED }, (_, i) => make(i)).join("\n");

/** What no pair can do without. */
export const PRELUDE = `#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
void use(long double), a(void), b(void); int tick(void); struct odd { char c; unsigned k : 3; };
`;

/** A header that the checker is given once, and is not given once. */
export function header(random: Random): string {
  return `typedef ${random.pick(["_Bool", "char", "int"])} bool;
${each((i) => `typedef ${random.pick(TYPES)} Any${i}; typedef ${random.pick(INTEGERS)} whole${i}_t;`)}
${each((i) => `#define K${i} (${random.pick(CONSTANTS)})`)}
${each((i) => `static inline ${random.pick(TYPES)} get${i}(${random.pick(TYPES)} v) { return v; }`)}
${each((i) => `extern ${random.pick(INTEGERS)} g${i};`)}
enum { ${each((i) => `E${i} = ${random.pick(CONSTANTS.slice(0, -1))},`)} ODD = ${random.pick(["1", "sizeof(struct odd)"])} };
typedef ${random.pick(["char Row[40]", "long Row[1]", "short Row", "char *Row"])};
struct box { Any0 any; whole1_t whole; unsigned low : 3; int signs : 2; };
extern int delta_t, COUNT;
#define TWICE(v) v * 2
#define SIZE(v) sizeof(v)
#define SET(v) ((v) = 5)
#define IGNORE(v) 0
#define BOTH(v) ((v), (v))
#define SUB32(v, w) ((int)(v) - (int)(w))
static inline double pval(int n) { return n / 4.0; }
`;
}

/** Definitions for what `header` declares, and a way to put them back. */
export const GLOBALS = `${each((i) => `__typeof__(g${i}) g${i};`)} int delta_t, COUNT;
static void reset(long v) { ${each((i) => `g${i} = v + ${i};`)} delta_t = 7; COUNT = 3; }`;

// In a template, a capital after `$` is a hole of that sort, and a digit after it tells holes of one sort apart.
// T any type, I an integer type, E an expression, N an integer expression, K a constant, R a relation, O an operator.
// biome-ignore format: a table
const REWRITES: readonly (readonly [string, string])[] = [
  ["$T v = $E; if (v $R $K) a(); else b();", "if (($E) $R $K) a(); else b();"],
  ["$T v = $E; if (v) a();", "if ($E) a();"],
  ["$T v = $K; use(v $O $E);", "use($K $O $E);"],
  ["$T v = $K; if (x) v = $K1; use(v);", "if (x) use($K1); else use($K);"],
  ["$I v = $K; v $O= $K1; if (v $R $K2) a();", "if (($K $O $K1) $R $K2) a();"],
  ["$I v = $K; v++; use(v);", "use($K + 1);"],
  ["bool v = $E; if (v) a();", "if ($E) a();"],
  ["bool v = $E $R $K; if (v == 1) a();", "if ($E $R $K) a();"],
  ["use(x ? $E : $E1);", "if (x) use($E); else use($E1);"],
  ["$T v = x ? $E : $E1; use(v);", "$T v; if (x) v = $E; else v = $E1; use(v);"],
  ["int w = 0; if (x) w = 1; use((w ? $E : $E1) $R $K);", "if (x) use($E $R $K); else use($E1 $R $K);"],
  ["return x ? $E : $K;", "if (x) return $E; return $K;"],
  ["use($E ?: $K);", "if ($E) use($E); else use($K);"],
  ["$T v = $E; return v;", "return $E;"],
  ["switch ($N) { case $K: a(); break; default: b(); }", "if ($N == $K) a(); else b();"],
  ["switch ($N) { case 1 ... $K: a(); }", "if ($N >= 1 && $N <= $K) a();"],
  ["if (!($E $R $E1)) a();", "if ($E $R1 $E1) a();"],
  ["if ($E > $K) a();", "if ($E >= $K + 1) a();"],
  ["if ($E - $K $R 0) a();", "if ($E $R $K) a();"],
  ["if (($T)$E $R $K) a();", "if ($E $R $K) a();"],
  ["use(($T)($T1)$E);", "use(($T)$E);"],
  ["if (__builtin_expect($E, 0)) a();", "if ($E) a();"],
  ["use(__builtin_expect($N, 1) $O $K);", "use($N $O $K);"],
  ["use(sizeof($E));", "use(sizeof($E1));"],
  ["$T v = 1; use(sizeof(x ? v : v));", "$T v = 1; use(sizeof v);"],
  ["$T v = 0; use(__alignof__(v));", "$T1 v = 0; use(__alignof__(v));"],
  ["$T v = 1; __typeof__(v + $E) w = 2.5; use(w);", "$T1 v = 1; __typeof__(v + $E) w = 2.5; use(w);"],
  ["__auto_type v = $E; v = $K; use(v);", "use($K);"],
  ["use(_Generic($E, int: 1, long: 2, unsigned: 3, char: 4, default: 5));", "use($C);"],
  ["use(__builtin_types_compatible_p($T, $T1));", "use($C - 1);"],
  ["use(__builtin_choose_expr($K, $E, $E1));", "use($K ? $E : $E1);"],
  ["use(__builtin_add_overflow_p($N, 1, ($I)0));", "use(__builtin_add_overflow_p($N, 1, ($I1)0));"],
  ["use(TWICE($E + $K));", "use(TWICE(($E + $K)));"],
  ["use(SIZE(($T)1));", "use(SIZE(1));"],
  ["$I v = 0; SET(v); if (v) a();", "$I v = 0; SET(v);"],
  ["int v = 0; IGNORE(v = 1); use(v);", "IGNORE(1); use(1);"],
  ["use(BOTH(({ a(); $E; })));", "a(); use(BOTH($E));"],
  ["use((delta_t) - $K * $N);", "use(((delta_t) - $K) * $N);"],
  ["if (SUB32($N, $N1) < 0) a();", ""],
  ["if (pval($N) > 0) a();", "if (pval($N) >= 1) a();"],
  ["char v[$L]; $S; use(sizeof v);", "$S; char v[$L]; use(sizeof v);"],
  ["typedef int row[$L]; $S; use(sizeof(row));", "$S; use(sizeof(int[$L]));"],
  ["enum { A = $K, B }; use(B $R $K1);", "use($K + 1 $R $K1);"],
  ["enum { A = $K, B = ODD }; use(A);", "enum { A = $K1, B = ODD }; use(A);"],
  ["enum { A = $K, B = $K1 } v = A; if (v $R 0) a();", "if ($K $R 0) a();"],
  ["struct { $I m : 1; } v; v.m = $K; use(v.m);", "use($K);"],
  ["struct { $T m; char c; } v; use(sizeof v);", "struct { $T m; char c; } __attribute__(($A)) v; use(sizeof v);"],
  ["$I v __attribute__((mode(QI))) = $K; use(v);", "$I v = $K; use(v);"],
  ["struct box v; v.low = $N; if (v.low $R $K) a();", "struct box v; v.low = $N; if ($N $R $K) a();"],
  ["$T v; if ((v = $E) $R $K) a();", "$T v; v = $E; if ($E $R $K) a();"],
  ["$T v; use(v = $K);", "use($K);"],
  ["static $I v = $K; v++; use(v);", "$I v = $K; v++; use(v);"],
  ["$T v[] = { [$C] = 1 }; enum { N = sizeof v }; use(N);", "$T v[] = { [$C1] = 1 }; enum { N = sizeof v }; use(N);"],
  ["$T v[2] = {0}, *p = v; void *q = v; use((char *)((x ? p : q) + 1) - (char *)v);", "$T v[2] = {0}, *p = v; void *q = v; use(x ? (char *)(p + 1) - (char *)v : (char *)(q + 1) - (char *)v);"],
  ["$I v = $N; $I1 w = __atomic_load_n(&v, 0); if (w) a();", "$I v = $N; if (__atomic_load_n(&v, 0)) a();"],
  ["use(({ $T v = $E; v; }) $R $K);", "use($E $R $K);"],
  ["$T v = tick() $O $K; if (v) a();", "if (tick() $O $K) a();"],
  ["Row v; use(sizeof((x, v)));", "Row v; use(sizeof v);"],
  ["Row v = {0}; __auto_type w = v; use(sizeof w);", "use(sizeof(Row));"],
  ["use((x, $E));", "use(+$E);"],
  ["use(-$E $R $K);", "use(0 - $E $R $K);"],
  ["if ($N >> $C $R $K) a();", "if ($N / (1 << $C) $R $K) a();"],
  ["if ($N & $K) a();", "if (($N & $K) > 0) a();"],
];

class Filler {
  constructor(private readonly random: Random) {}

  hole(sort: string): string {
    const { random } = this;
    const i = random.below(NAMED);
    switch (sort) {
      case "T":
        return random.chance(30) ? random.pick([`Any${i}`, `whole${i}_t`]) : random.pick(TYPES);
      case "I":
        return random.chance(30) ? `whole${i}_t` : random.pick(INTEGERS);
      case "K":
        return random.chance(30) ? random.pick([`K${i}`, `E${i}`]) : `(${random.pick(CONSTANTS)})`;
      case "C":
        return `${1 + random.below(5)}`;
      case "R":
        return random.pick(["==", "!=", "<", "<=", ">", ">="]);
      case "O":
        return random.pick(["+", "-", "*", "&", "|", "^"]);
      case "A":
        return random.pick(["packed", "unused", "aligned(32)", "deprecated"]);
      case "L":
        return random.pick(["COUNT", "delta_t", "ODD", "3", "sizeof(char[COUNT])", "(x & 3) + 1"]);
      case "S":
        return random.pick(["COUNT++", "delta_t++", "x++", "a()"]);
      case "N":
        return this.fill(random.pick(["x", "x", "n", `g${i}`, "$K", "($I)n", "(x $O $K)", "(n $R $K)", "labs(n)"]));
      default:
        return this.fill(
          random.pick([
            "$N",
            "$N",
            "$N",
            "y",
            "d",
            `get${i}(y)`,
            `get${i}(n)`,
            "($T)y",
            "fabsf(d)",
            "j0(d)",
            'atoll("4294967296")',
          ]),
        );
    }
  }

  fill(template: string, holes = new Map<string, string>()): string {
    return template.replace(/\$([A-Z])\d?/g, (name, sort) => {
      if (!holes.has(name)) holes.set(name, this.hole(sort));
      return holes.get(name) as string;
    });
  }
}

/** Two definitions of `f`, each on one line. */
export function nearMiss(random: Random): [string, string] {
  const filler = new Filler(random);
  const [first, second] = random.pick(REWRITES);
  const holes = new Map<string, string>();
  const head = filler.fill("$T9 f(int x, $I9 n, $T8 y, double d)", holes);
  const left = filler.fill(first, holes);
  const names = first.match(/\$[A-Z]\d?/g) ?? [];
  const redrawn = names.length > 0 && random.chance(25);
  if (redrawn) holes.delete(random.pick(names));
  const right = filler.fill(redrawn ? first : second, holes);
  return [`${head} { ${left} return 0; }`, `${head} { ; ${right} return 0; }`];
}
