// Random C functions that have no undefined behaviour under -fwrapv, as lists of words. A word with a `kind` can be
// swapped for another of that kind and the function stays valid.

const WORDS = {
  type: ["int", "unsigned", "char", "unsigned char", "short", "long", "unsigned long", "_Bool", "int", "int"],
  cast: ["int", "unsigned", "char", "unsigned char", "long", "unsigned long", "_Bool", "float", "short"],
  number: [
    "0",
    "1",
    "2",
    "3",
    "0",
    "1",
    "(-1)",
    "1u",
    "3u",
    "2L",
    "255",
    "256",
    "(-2L)",
    "4294967295u",
    "2147483647",
    "~8",
    "8",
  ],
  count: ["0", "1", "3", "31"],
  local: ["p", "q", "r"],
  input: ["x", "y", "g", "k", "w", "(*at)", "bits.two", "reg"],
  plain: ["x", "y", "g", "k", "w", "(*at)", "bits.two"],
  target: ["g", "k", "w", "x", "(*at)", "bits.two"],
  call: ["t()", "u()", "wide()", "byte()"],
  action: ["a()", "b()"],
  relation: ["==", "!=", "<", "<=", ">", ">="],
  arithmetic: ["+", "-", "&", "|", "^", "*"],
  assignment: ["=", "=", "=", "+=", "|=", "^=", "&=", "-="],
  logic: ["&&", "||"],
  unary: ["!", "-", "~", "!!", "+"],
  step: ["++", "--"],
  jump: ["break", "continue", "goto one", "goto two"],
  sign: ["", "", "!"],
};

export function randomSource(seed) {
  let state = seed * 2654435761 + 1;
  return (bound) => {
    state = (Math.imul(state ^ (state >>> 15), 2246822507) + 374761393) | 0;
    return ((state ^ (state >>> 13)) >>> 0) % bound;
  };
}

export function generate(random) {
  const word = (kind) => ({ kind, text: WORDS[kind][random(WORDS[kind].length)] });
  const one = (...choices) => choices[random(choices.length)]();
  // Operands whose order C leaves open have no effects.
  const pure = (depth) =>
    depth === 0
      ? one(
          () => word("number"),
          () => word("local"),
          () => word("local"),
          () => word("plain"),
        )
      : one(
          () => pure(0),
          () => ["(", pure(depth - 1), word("arithmetic"), word("number"), ")"],
          () => ["(", pure(depth - 1), word("arithmetic"), pure(depth - 1), ")"],
          () => ["(", pure(depth - 1), word("relation"), word("number"), ")"],
          () => ["(", pure(depth - 1), word("relation"), pure(depth - 1), ")"],
          () => ["(", pure(depth - 1), ">>", word("count"), ")"],
          () => ["(", word("unary"), pure(depth - 1), ")"],
          () => ["((", word("type"), ")", pure(depth - 1), ")"],
          () => ["(", pure(depth - 1), word("logic"), pure(depth - 1), ")"],
          () => ["(", pure(depth - 1), "?", pure(depth - 1), ":", pure(depth - 1), ")"],
        );
  const value = (depth) =>
    depth === 0
      ? one(
          () => pure(1),
          () => word("number"),
          () => word("call"),
          () => word("input"),
        )
      : one(
          () => value(0),
          () => pure(2),
          () => ["(", value(depth - 1), word("relation"), word("number"), ")"],
          () => ["(", value(depth - 1), word("arithmetic"), word("number"), ")"],
          () => ["((", word("type"), ")", value(depth - 1), ")"],
          () => ["((", word("cast"), ")", value(depth - 1), word("relation"), word("number"), ")"],
          () => ["(", word("unary"), value(depth - 1), ")"],
          () => ["(", value(depth - 1), word("logic"), value(depth - 1), ")"],
          () => ["(", value(depth - 1), "?", value(depth - 1), ":", value(depth - 1), ")"],
          () => ["(", value(depth - 1), "?:", word("number"), ")"],
          // gcc 12 crashes on a cast to _Bool of a comma between constants.
          () => ["(x,", value(depth - 1), ",", value(depth - 1), ")"],
          () => [
            "(",
            word("local"),
            "=",
            one(
              () => word("call"),
              () => pure(1),
            ),
            ")",
          ],
          () =>
            one(
              () => ["(", word("local"), word("step"), ")"],
              () => ["(", word("step"), word("target"), ")"],
            ),
          () => ["({ if (", pure(1), ")", word("action"), ";", value(depth - 1), "; })"],
          () => ["__builtin_expect(", value(depth - 1), ", 0)"],
        );
  const test = () => ["(", word("sign"), "(", value(random(3)), "))"];
  const simple = () =>
    one(
      () => [word("action"), ";"],
      () => ["use(", value(1), ");"],
      () => ["use(", word("local"), ");"],
      () => [word("local"), "=", word("number"), ";"],
      () => [word("local"), "=", word("call"), ";"],
      () => [word("local"), word("assignment"), pure(random(3)), ";"],
      () => [word("target"), word("assignment"), pure(random(3)), ";"],
      () => [value(2), ";"],
    );
  const statements = (depth, inLoop) => Array.from({ length: 1 + random(2) }, () => statement(depth, inLoop));
  const statement = (depth, inLoop) =>
    depth === 0
      ? one(simple, simple, simple, () => ["if", test(), inLoop ? [word("jump"), ";"] : ["return", value(1), ";"]])
      : one(
          simple,
          () => ["if", test(), "{", statements(depth - 1, inLoop), "} else {", statements(depth - 1, inLoop), "}"],
          () => ["while", test(), "{ FUEL;", statements(depth - 1, true), "}"],
          () => ["do { FUEL;", statements(depth - 1, true), "} while", test(), ";"],
          () => {
            const labels = [
              one(
                () => "case 0",
                () => "case -1",
              ),
              one(
                () => "case 1",
                () => "case 2 ... 255",
              ),
              "default",
            ];
            return [
              "switch (",
              value(1),
              ") {",
              labels.map((label) => [label, ":", statement(0, inLoop), random(2) ? "break;" : ""]),
              "}",
            ];
          },
        );
  const locals = WORDS.local.map((name) => [word("type"), name, "=", word("number"), ";"]);
  const body = [
    statements(random(3), false),
    "one: FUEL;",
    statements(random(2), false),
    "two: return",
    value(random(2)),
    ";",
  ];
  return [locals, body].flat(Number.POSITIVE_INFINITY);
}

/** The function with one or two words changed. */
export function mutate(words, random) {
  const changed = [...words];
  const places = words.flatMap((word, i) => (word.kind ? [i] : []));
  for (let count = 1 + random(2); count > 0; count--) {
    const at = places[random(places.length)];
    const others = WORDS[words[at].kind].filter((text) => text !== words[at].text);
    changed[at] = { text: others[random(others.length)] };
  }
  return changed;
}

export function spell(name, words) {
  return `long ${name}(int x, unsigned y) { ${words.map((word) => word.text ?? word).join(" ")} }\n`;
}

export const DECLARATIONS = `extern int g, *at; extern signed char k; extern unsigned long w; extern volatile int reg;
extern struct bits { unsigned two : 2; } bits;
int t(void), u(void); long wide(void); unsigned char byte(void); void a(void), b(void), use(long);
`;

/** Runs each pair under many seeds, and prints the index of any whose two traces differ. */
export function harness(pairs) {
  return `#include <setjmp.h>
#include <stdio.h>
${DECLARATIONS}
int g, *at, cell; signed char k; unsigned long w; volatile int reg; struct bits bits;
static unsigned long state, trace; static int fuel, actions; static jmp_buf stop;
#define FUEL if (--fuel < 0) longjmp(stop, 1)
static long pick(void) {
  static const long odd[] = { -1, -2, 4, 8, 127, 128, 254, 255, 256, 257, -9, 2147483647, -2147483648L, 4294967295, 4294967296 };
  state = state * 6364136223846793005 + 1442695040888963407;
  return (state >> 60) < 10 ? (state >> 40) % 4 : odd[(state >> 40) % 15];
}
static void note(long value) { trace = (trace ^ trace >> 29) * 1000003 + value; }
static void observe(int id) { note(id); note(g); note(k); note(w); note(cell); note(bits.two); }
static void stir(void) { g = pick(); k = pick(); w = pick(); cell = pick(); reg = pick(); bits.two = pick(); }
static long act(int id) { observe(id); if (++actions > 40) longjmp(stop, 2); stir(); return pick(); }
int t(void) { return act(1); } int u(void) { return act(2); } long wide(void) { return act(3); }
unsigned char byte(void) { return act(4); } void a(void) { act(5); } void b(void) { act(6); }
void use(long value) { note(value); act(7); }
${pairs.map(([left, right], i) => spell(`left${i}`, left) + spell(`right${i}`, right)).join("")}
static long (*const pairs[][2])(int, unsigned) = { ${pairs.map((_, i) => `{ left${i}, right${i} }`).join(", ")} };
/* Zero where the run was cut off in a silent loop. */
static unsigned long run(long (*f)(int, unsigned), int seed) {
  state = seed * 7919 + 1; trace = 1; fuel = 200; actions = 0; at = seed % 2 ? &g : &cell;
  stir();
  int x = pick(); unsigned y = pick();
  switch (setjmp(stop)) { case 1: return 0; case 0: note(f(x, y)); observe(8); }
  return trace;
}
int main(void) {
  for (unsigned i = 0; i < sizeof pairs / sizeof *pairs; i++)
    for (int seed = 0; seed < 400; seed++) {
      unsigned long left = run(pairs[i][0], seed), right = run(pairs[i][1], seed);
      if (left && right && left != right) { printf("%u\\n", i); break; }
    }
}
`;
}
