import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { PROTOTYPES } from "../../src/blind/draft.js";
import { blindText, blindVersions } from "../blind/support.js";
import { CASES } from "../support/cases.js";
import { DECLARATIONS, generate, mutate, randomSource, spell } from "./differential/programs.js";

function randomVersions(count) {
  const random = randomSource(6);
  return Array.from({ length: count }, () => {
    const words = generate(random);
    const [left, right] = [words, mutate(words, random)].map((it) => `#define FUEL\n${DECLARATIONS}${spell("f", it)}`);
    return { left, right, options: {} };
  });
}

const functions = [...CASES, ...randomVersions(200)].flatMap(({ left, right, options }) =>
  [...blindVersions(left, right, options), blindText(left, options)].flatMap((unit) => unit.functions),
);

const NAMES =
  `main exit abort printf memcpy strlen alloca vfork setjmp isnan pval unix va_start va_end _mm_pause __rdtsc
  __builtin_expect __sync_synchronize __atomic_load __helper _Exit _start été a$b`.split(/\s+/);

it("declines next to none of the random pairs", () => {
  expect(functions.filter((it) => it.reason).length).toBeLessThan(functions.length / 50);
});

describe.each(["gcc", "clang"])("%s", (compiler) => {
  const compile = (input, ...flags) =>
    spawnSync(compiler, ["-fsyntax-only", ...flags, "-x", "c", "-"], { input, encoding: "utf8" });

  it("reads blinded functions without a warning", () => {
    const texts = functions.flatMap(({ text }, i) => text?.replace(/^void \w+/, `void f${i}`) ?? []);
    expect(compile(PROTOTYPES + texts.join(""))).toMatchObject({ status: 0, stderr: "" });
  });

  it("takes every name that a function or a local is given", () => {
    const definitions = NAMES.map(
      (name) => `int (${name})(void) { int linux = t(), pact = 1; a(); if (linux && pact) b(); }`,
    );
    const { text, functions } = blindText(`#undef linux\n#undef unix\n${definitions.join("\n")}`);
    expect(functions.filter((it) => it.text)).toHaveLength(NAMES.length);
    expect(compile(text, "-w")).toMatchObject({ status: 0, stderr: "" });
  });
});
