import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { InputError } from "../../src/base/place.js";
import type { CompareOptions } from "../../src/compare/options.js";
import { comparePair } from "../../src/compare/pairs/pairs.js";
import { Random, rounds } from "./random.js";

function compare(content: string | Uint8Array, options: Partial<CompareOptions> = {}) {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const { findings, warnings } = comparePair(bytes, "dir/pair.txt", { limits: DEFAULT_LIMITS, ...options });
  return { ...findings[0], warnings };
}

const at = (line: number, column: number) => ({ file: "dir/pair.txt", line, column });

const SWAPPED = `(seq start
  (if (or idle (and a b)) p q))
(seq start
  (if (and b a) p q))
(equiv 0)
`;

describe("verdicts", () => {
  test.each([
    ["(while b p) (if b (seq p (while b p)) (test 1))", "equivalent", "equivalent"],
    ["(if (not (and a b)) p q) (if (or (not b) (not a)) p q)", "equivalent", "equivalent"],
    ["(seq (seq p q) r) (seq p (seq q r))", "equivalent", "equivalent"],
    ["(seq p (if b q r)) (if b (seq p q) (seq p r))", "different", "different"],
    ["(if b (seq p (test 0)) q) (if b (seq r (test 0)) q)", "equivalent", "different"],
    ["(while b (test 1)) (test (not b))", "equivalent", "different"],
    ["a_long_name a_long_nane", "different", "different"],
    ["(if p p q) (if (not p) q p)", "equivalent", "equivalent"],
  ])("%s", (text, paper, c) => {
    for (const engine of ["symbolic", "reference"] as const) {
      expect(compare(text, { engine }).result.verdict).toBe(paper);
      expect(compare(text, { engine, model: "c" }).result.verdict).toBe(c);
    }
  });

  test("the stated answer is passed on, and decides nothing", () => {
    expect(compare("p q (equiv 1)").result).toMatchObject({
      name: "pair",
      verdict: "different",
      expected: "equivalent",
    });
    expect(compare("p p (equiv 0)").result).toMatchObject({ verdict: "equivalent", expected: "different" });
    expect(compare("p p").result).not.toHaveProperty("expected");
  });

  test("two programs that never end get a warning", () => {
    expect(compare("(while 1 p) (test 0)").warnings).toHaveLength(1);
    expect(compare("(while b p) (while b p)").warnings).toEqual([]);
  });

  test("a counterexample has places, and only the tests that matter", () => {
    expect(compare(SWAPPED).result).toHaveProperty("counterexample", {
      steps: [{ when: [], action: "start", left: at(1, 6), right: at(3, 6) }],
      when: [
        { text: "idle", left: at(2, 11) },
        { text: expect.stringMatching(/^not [ab]$/), left: expect.anything(), right: expect.anything() },
      ],
      left: { kind: "action", text: "p", place: at(2, 27) },
      right: { kind: "action", text: "q", place: at(4, 19) },
    });
  });

  test("a program ends at its last bracket", () => {
    const { result } = compare("(seq p (if b q (test 1) )\n) (seq p (if b q r))");
    expect(result).toHaveProperty("counterexample.left", { kind: "return", text: "the program ends", place: at(2, 1) });
  });

  test("a failed assertion is shown where it stands", () => {
    const { result } = compare("(seq (test a)\n  (test b) p) (seq (test a) p)");
    expect(result).toHaveProperty("counterexample.left", {
      kind: "reject",
      text: "fails an assertion",
      place: at(2, 9),
    });
  });

  test("a long chain of tests keeps step with nested ifs", () => {
    const names = Array.from({ length: 2000 }, (_, i) => `b${i}`);
    const nested = `${names.map((name) => `(if ${name} `).join("")}(if c p q)${" q)".repeat(names.length)}`;
    const limits = { ...DEFAULT_LIMITS, solverWork: 200_000 };
    const verdict = (test: string) => compare(`(if ${test} p q) ${nested}`, { limits }).result.verdict;
    expect(verdict(`(and ${names.join(" ")} c)`)).toBe("equivalent");
    expect(verdict(`(not (or (not (and ${names.join(" ")})) (not c)))`)).toBe("equivalent");
    expect(verdict(`(and ${names.join(" ")} (or c d))`)).toBe("different");
  });

  test("graphs are drawn on request", () => {
    const { result, diagrams } = compare(SWAPPED, { diagrams: true });
    expect(result).toEqual(compare(SWAPPED).result);
    expect(diagrams?.left.path).toHaveLength(2);
  });

  test("limits are named", () => {
    const { result } = compare(SWAPPED, { limits: { ...DEFAULT_LIMITS, states: 3 } });
    expect(result).toHaveProperty("reason.message", expect.stringContaining("--max-states"));
    expect(() => compare(SWAPPED, { limits: { ...DEFAULT_LIMITS, fileSize: 9 } })).toThrow("--max-file-size");
  });

  test("depth takes no stack", () => {
    const deep = (open: string, core: string) => open.repeat(30_000) + core + ")".repeat(30_000);
    const text = `(if ${deep("(and a ", "b")} ${deep("(seq p ", "q")} r) (if ${deep("(not ", "(and b a)")} ${deep("(seq p ", "s")} r)`;
    expect(compare(text).result).toHaveProperty("counterexample.steps.length", 30_000);
  });
});

describe("reading", () => {
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${SWAPPED}`)],
    ["CRLF", Buffer.from(SWAPPED.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(SWAPPED.replaceAll("\n", "\r"))],
    ["UTF-16", Buffer.from(`\ufeff${SWAPPED}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(SWAPPED, "utf16le").swap16()],
    ["no last newline", Buffer.from(SWAPPED.trim())],
  ])("%s changes nothing", (_, bytes) => {
    expect(compare(bytes)).toEqual(compare(SWAPPED));
  });

  test.each([
    ["", "1:1: expected a program, but the file ends"],
    ["(seq p q)\n", "1:10: expected a program, but the file ends"],
    ["(seq p q\n", '1:9: expected a program or ")", but the file ends'],
    ["(seq p) q", '1:7: expected a program, found ")"'],
    ["p\n (if b p q r)", '2:12: expected ")", found "r"'],
    ["(loop b p) q", '1:2: expected "seq", "if", "while" or "test", found "loop"'],
    ["(test (seq p q)) q", '1:8: expected "and", "or" or "not", found "seq"'],
    ["(test 2) q", '1:7: expected a test, found "2"'],
    ["(seq while p) q", '1:6: expected a program, found "while"'],
    ["1 q", '1:1: expected a program, found "1"'],
    ["() q", '1:2: expected "seq", "if", "while" or "test", found ")"'],
    ["p) q", '1:2: expected a program, found ")"'],
    ["p é", '1:3: expected a program, found "é"'],
    ["p\u00a0q", "1:2: expected a program, found U+00A0"],
    ["p q r", '1:5: expected "(equiv" or the end of the file, found "r"'],
    ["p q (equiv yes)", '1:12: expected 0 or 1, found "yes"'],
    ["p q (equiv 1) p", '1:15: expected the end of the file, found "p"'],
    ["\0\0\0\0\x01\x02", " is a binary file"],
  ])("%j is an error", (text, message) => {
    expect(() => compare(text)).toThrow(message);
  });

  test("an error shows its line", () => {
    const diagnostic = { place: at(2, 8), excerpt: "  (if b)" };
    expect(() => compare("p\n  (if b)\n")).toThrow(
      expect.objectContaining({ diagnostic: expect.objectContaining(diagnostic) }),
    );
  });
});

function randomTest(random: Random, depth: number): string {
  if (depth === 0) return random.pick(["a", "b", "c", "a", "b", "c", "longer_name", "0", "1"]);
  const part = () => randomTest(random, random.below(depth));
  return random.pick([
    () => `(not ${part()})`,
    () => `(and ${part()} ${part()})`,
    () => `(or ${part()} ${part()} ${part()})`,
  ])();
}

function randomProgram(random: Random, depth: number): string {
  const guard = randomTest(random, random.below(3));
  if (depth === 0) return random.pick(["p", "q", "r", `(test ${guard})`]);
  const part = () => randomProgram(random, random.below(depth));
  return random.pick([
    () => `(seq ${part()}\n${part()})`,
    () => `(if ${guard} ${part()} ${part()})`,
    () => `(while ${guard} ${part()})`,
  ])();
}

/** The grammar once more, as rewriting. Only for text in ASCII. */
function isValid(text: string): boolean {
  const kinds = (text.match(/\w+|\S/g) ?? []).map((word) =>
    /^([()01]|seq|if|while|test|not|and|or|equiv)$/.test(word) ? word : /^[a-z_]/i.test(word) ? "N" : "?",
  );
  let form = kinds
    .join(" ")
    .replace(/ \( equiv [01] \)$/, "")
    .replaceAll("equiv", "N");
  for (let last = ""; last !== form; ) {
    last = form;
    form = form.replace(/\( (not [NT01]|(and|or)( [NT01]){2,}) \)/, "T");
    form = form.replace(/\( (seq( [NP]){2,}|test [NT01]|while [NT01] [NP]|if [NT01] [NP] [NP]) \)/, "P");
  }
  return /^[NP] [NP]$/.test(form);
}

test("a mutated file is an error just when it breaks the grammar, and else both engines agree", { timeout: 0 }, () => {
  const total = rounds(1500);
  const counts: Record<string, number> = { equivalent: 0, different: 0, error: 0 };
  const words = [
    "(",
    ")",
    "",
    "seq",
    "if",
    "while",
    "not",
    "and",
    "equiv",
    "0",
    "1",
    "7up",
    "\r",
    "\t",
    "#",
    "\0",
    "\xff",
  ];
  for (let seed = 0; seed < total; seed++) {
    const random = new Random(seed);
    const program = randomProgram(random, 1 + random.below(6));
    const tokens = `${program} ${program} (equiv 1)`.match(/\w+|\W/g) ?? [];
    for (let i = 1 + random.below(2); i > 0; i--) {
      const index = random.below(tokens.length);
      if (random.chance(30)) tokens[index] = random.pick(words);
      else if (random.chance(3)) tokens.length = index + 1;
      else {
        const name = tokens.findIndex((token, at) => at >= index && /^[abcpqr]$/.test(token));
        if (name >= 0) tokens[name] = random.pick([..."abpq"]);
      }
    }
    const text = tokens.join("");
    const bytes = Buffer.from(text, "latin1");
    if (isValid(text)) {
      const model = random.pick(["paper", "c"] as const);
      // Drawing replays the counterexample on the flow graphs.
      const { verdict } = compare(bytes, { model, diagrams: true }).result;
      expect(verdict, `seed ${seed}`).toBe(compare(bytes, { model, engine: "reference" }).result.verdict);
      counts[verdict]++;
    } else {
      expect(() => compare(bytes), `seed ${seed}`).toThrow(InputError);
      counts.error++;
    }
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(total / 8);
});
