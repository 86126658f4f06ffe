import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/place.js";
import { unitDifferences } from "../../src/c/differences.js";
import { expressionKey, typeKey } from "../../src/c/type-key.js";
import { fuzzing } from "../support/mutation.js";
import { read } from "./reading.js";

const text = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const CASES = readdirSync(new URL("../cases", import.meta.url))
  .filter((name) => !name.includes("."))
  .map((name) => text(`../cases/${name}/left.c`));
const FIXTURES = readdirSync(new URL("fixtures", import.meta.url)).map((name) => text(`fixtures/${name}`));
const split = (source) => source.match(/\w+|\s+|./gs);
const PIECES = [
  ...new Set([...FIXTURES.flatMap(split), "\n#", "##", "/*", "\\\n", "::", "...", "\0", "\xe9", "\\u", "\r"]),
];

const edit = fc.tuple(fc.nat(4), fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.constantFrom(...PIECES));
const mutant = fc
  .tuple(
    fc.oneof(fc.constantFrom(...CASES), fc.constantFrom(...FIXTURES)),
    fc.array(edit, { minLength: 1, maxLength: 8 }),
  )
  .map(([original, edits]) => {
    const pieces = split(original);
    for (const [kind, a, b, piece] of edits) {
      const [at, from] = [a % (pieces.length + 1), b % (pieces.length + 1)];
      if (kind === 0) pieces.splice(at, 1 + (b % 4));
      else if (kind === 1) pieces.splice(at, 0, ...pieces.slice(from, from + (a % 12)));
      else if (kind === 2 && b % 8 === 0) pieces.length = at;
      else pieces.splice(at, kind % 2, piece);
    }
    return [original, pieces.join("")];
  });

function checkPlace({ place, message }) {
  if (!(message && place.line >= 1 && place.column >= 1)) throw new Error(`no place for: ${message}`);
}

/** Does with each node what a report or a lowering would. */
function visit(node, unit, seen = new Set()) {
  if (typeof node !== "object" || node === null || seen.has(node)) return;
  seen.add(node);
  if (node.start !== undefined) {
    if (!(node.start <= node.end)) throw new Error(`a ${node.kind} ends before it starts`);
    checkPlace({ place: unit.locate(node), message: `${node.kind} ${unit.quote(node)}` });
  }
  if (node.type) typeKey(node.type);
  if (node.expression) expressionKey(node.expression);
  for (const [name, child] of Object.entries(node)) if (name !== "type") visit(child, unit, seen);
}

test("the fixtures are read without an error", () => {
  for (const fixture of FIXTURES) {
    const unit = read(fixture);
    expect([...unit.errors, ...unit.functions.flatMap((f) => f.parse().error ?? [])]).toEqual([]);
  }
});

test("a mutated file gives trees, diagnostics or an InputError, and nothing else", { timeout: 0 }, () => {
  const outcomes = new Set();
  const check = ([original, source]) => {
    let unit: ReturnType<typeof read>;
    try {
      unit = read(Buffer.from(source, "latin1"), {
        files: { "self.h": source },
        limits: { macroExpansion: 20_000, includeDepth: 3 },
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.add("refused");
      return;
    }
    for (const diagnostic of [...unit.errors, ...unit.warnings]) checkPlace(diagnostic);
    const left = read(original);
    const { identical } = unitDifferences({ left, right: unit });
    for (const definition of unit.functions) {
      const { syntax, error } = definition.parse();
      if (error?.message.includes("call stack")) throw new Error(error.message);
      if (error) checkPlace(error);
      else visit(syntax, unit);
      outcomes.add(error ? "error" : identical(left.functions[0], definition) ? "identical" : "read");
    }
  };
  fc.assert(fc.property(mutant, check), fuzzing(1000));
  expect([...outcomes].sort()).toEqual(["error", "identical", "read", "refused"]);
});
