import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/place.js";
import type { Finding } from "../../compare/options.js";
import { run } from "../process.js";
import type { Crew } from "./crew.js";

/** The types that decompilers use and never declare, by the C type that each stands for. */
const UNDECLARED_TYPES: Readonly<Record<string, RegExp>> = {
  "signed char": /\b(int1|sbyte|int8_t)\b/g,
  "unsigned char": /\b(uint1|x?unknown1|undefined1?|byte|uchar|_BYTE|uint8_t)\b/g,
  short: /\b(int2|int16_t)\b/g,
  "unsigned short": /\b(uint2|x?unknown2|undefined2|ushort|_WORD|uint16_t)\b/g,
  int: /\b(int4|int32_t)\b/g,
  "unsigned int": /\b(uint4?|x?unknown4|undefined4|_DWORD|uint32_t)\b/g,
  "long long": /\b(int8|longlong|int64_t)\b/g,
  "unsigned long long": /\b(uint8|x?unknown8|undefined8|ulong(long)?|_QWORD|uint64_t)\b/g,
};

/** Words of Microsoft's C, which IDA prints. */
const KEYWORDS: Readonly<Record<string, string>> = {
  __int8: "char",
  __int16: "short",
  __int32: "int",
  __int64: "long long",
  __cdecl: "",
  __fastcall: "",
  __noreturn: "",
};

const RUNTIME = String.raw`
enum ending { GOES_ON, RETURNS, SPINS, CRASHES };
static const char *const ENDINGS[] = {"...", "returns", "loops for ever without an action", "crashes"};
struct trace { int length, actions[STEPS], ending; };

static struct trace *now;
static sigjmp_buf stop;

static void end(int ending) { now->ending = ending; siglongjmp(stop, 1); }
static void on_signal(int number) { end(number == SIGVTALRM ? SPINS : CRASHES); }

static int act(int n) {
  now->actions[now->length++] = n;
  if (now->length == STEPS) end(GOES_ON);
  return 0;
}

static int ask(int test, int n) {
  for (const struct answer *a = ANSWERS; a->test != NO_MORE; a++)
    if (a->after == now->length && a->test == test && a->n == n) return a->value;
  return 0;
}

static void record(const char *side, void (*function)(void), struct trace *trace) {
  /* A fifth of a second of processor time is far more than STEPS actions take. */
  struct itimerval limit = {{0, 0}, {0, 200000}}, off = {{0, 0}, {0, 0}};
  now = trace;
  if (!sigsetjmp(stop, 1)) {
    setitimer(ITIMER_VIRTUAL, &limit, 0);
    function();
    end(RETURNS);
  }
  setitimer(ITIMER_VIRTUAL, &off, 0);
  printf("%s:", side);
  for (int i = 0; i < trace->length; i++) printf(" pact(%d)", trace->actions[i]);
  printf(" %s\n", ENDINGS[trace->ending]);
}

static void compare(void (*source)(void), void (*output)(void)) {
  static struct trace left, right;
  static const int signals[] = {SIGVTALRM, SIGSEGV, SIGBUS, SIGFPE, SIGILL};
  struct sigaction action = {.sa_handler = on_signal};
  for (int i = 0; i < 5; i++) sigaction(signals[i], &action, 0);
  record("source", source, &left);
  record("output", output, &right);
  int same = 0;
  while (same < left.length && same < right.length && left.actions[same] == right.actions[same]) same++;
  int agree = same == left.length && same == right.length && left.ending == right.ending;
  if (agree) puts("the traces agree");
  else printf("the traces differ: they part after %d shared action%s\n", same, same == 1 ? "" : "s");
  exit(!agree);
}

/* A decompiler may guess at surplus arguments. */
#define pact(n, ...) act(n)
#define pbool(n, ...) ask(PBOOL, n)
#define pval(n, ...) ask(PVAL, n)
`;

function declarationsFor(definition: string): string[] {
  const types = Object.entries(UNDECLARED_TYPES).flatMap(([type, pattern]) =>
    [...new Set(definition.match(pattern))].map((name) => [name, type]),
  );
  const keywords = Object.entries(KEYWORDS).filter(([word]) => definition.includes(word));
  // Macros, since a system header may have a typedef of the same name.
  return [...types, ...keywords].map(([name, meaning]) => `#define ${name} ${meaning}`.trimEnd());
}

function renamed(symbol: string, name: string, definition: string): string {
  return definition.replace(new RegExp(String.raw`\b${symbol}(?=\s*\()`), name).trim();
}

/** A whole C program that runs both definitions of `symbol` on the counterexample's answers, and compares the traces. */
export function harnessFor(
  symbol: string,
  source: string,
  output: string,
  atoms: NonNullable<Finding["atoms"]>,
): string {
  const answers = atoms.flatMap((atom, step) =>
    atom.flatMap(({ subject, value }) => {
      const call = /^(pbool|pval)\((-?\d+)\)$/.exec(subject);
      return call ? [`  {${step}, ${call[1].toUpperCase()}, ${call[2]}, ${value}},\n`] : [];
    }),
  );
  return `/* Runs a function and what a tool made of it on the same answers, and prints both traces.
   Build and run: gcc harness.c -o harness && ./harness
   It exits with 1 if the traces differ, and with 0 if they agree. */
#define _XOPEN_SOURCE 700
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

enum { NO_MORE, PBOOL, PVAL, STEPS = ${atoms.length} };

/* After this many actions, this test of n gives this value. Every other answer is 0. */
static const struct answer { int after, test, n, value; } ANSWERS[] = {
${answers.join("")}  {0, NO_MORE, 0, 0},
};
${RUNTIME}
/* The source. */
${renamed(symbol, "source", source)}

/* The tool's output, unchanged but for its name. */
${[...declarationsFor(output), renamed(symbol, "output", output)].join("\n")}

int main(void) { compare(source, (void (*)(void))output); }
`;
}

/** Builds a harness in `folder` with plain gcc, and runs it. `traces` is what it printed, or why it printed nothing. */
export async function runHarness(
  text: string,
  folder: string,
  crew: Crew,
): Promise<{ traces: string; confirmed: boolean }> {
  const [source, program] = ["harness.c", "harness"].map((name) => join(folder, name));
  writeFileSync(source, text);
  const options = { ...crew.options, timeout: 60 };
  try {
    const built = await run(["gcc", "-w", source, "-o", program], options);
    const ran = "failure" in built ? built : await run([program], { ...options, goodStatus: 1 });
    if ("failure" in ran) return { traces: ran.failure.replaceAll(source, "harness.c"), confirmed: false };
    return { traces: ran.output.trim(), confirmed: ran.output.includes("the traces differ") };
  } catch (error) {
    // Nothing else in a round trip needs gcc.
    if (error instanceof InputError) return { traces: error.message, confirmed: false };
    throw error;
  }
}
