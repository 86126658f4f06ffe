import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { resultOf } from "./support.js";

const folder = new URL("../cases/", import.meta.url);
const read = (path) => readFileSync(new URL(path, folder), "utf8");
const rows = read("expected.tsv")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

function optionsOf(flags) {
  const [flag, value] = flags.split(" ");
  return { "": {}, "--model": { model: value }, "--pure": { pure: [value] } }[flag];
}

describe.each(rows)("%s", (name, verdict, flags) => {
  const [left, right] = [read(`${name}/left.c`), read(`${name}/right.c`)];
  const allowed = verdict === "never-equivalent" ? ["different", "unknown"] : [verdict];

  it(`is ${verdict} in both orders`, () => {
    expect(allowed).toContain(resultOf(left, right, optionsOf(flags)).verdict);
    expect(allowed).toContain(resultOf(right, left, optionsOf(flags)).verdict);
  });

  it("has each side equivalent to itself, by proof rather than by its tokens", () => {
    for (const side of [left, right]) {
      const padded = side.replace(/}\s*$/, "; }");
      const unlowered = side.includes("cleanup(");
      expect(resultOf(side, padded, optionsOf(flags)).verdict).toBe(unlowered ? "unknown" : "equivalent");
      expect(resultOf(side, side, optionsOf(flags)).verdict).toBe("equivalent");
    }
  });
});
