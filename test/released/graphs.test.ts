import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { readUnit } from "../../src/c/read.js";
import { compareWithGraph } from "../../src/compare/graphs/graphs.js";

// fixtures/graphs holds what the first release exported from test/cases/NAME/left.c. Those files are never made anew.

const text = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const options = { limits: DEFAULT_LIMITS };

async function verdict(graph, source, swapped = false) {
  const inputs = [{ path: "graph.json", content: graph }, readUnit({ path: "source.c", content: source }, options)];
  const [left, right] = swapped ? inputs.toReversed() : inputs;
  return (await compareWithGraph({ left, right }, "source.c", options)).findings[0].result.verdict;
}

const rows = text("fixtures/graphs.tsv")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

describe.each(rows)("the released graph of %s", (name, exit) => {
  const graph = text(`fixtures/graphs/${name}.json`);

  it("is equivalent to its source, in both orders", async () => {
    const source = text(`../cases/${name}/left.c`);
    expect([await verdict(graph, source), await verdict(graph, source, true)]).toEqual(["equivalent", "equivalent"]);
  });

  it("has the verdict that it had against the other side", async () => {
    expect(await verdict(graph, text(`../cases/${name}/right.c`))).toBe(exit === "0" ? "equivalent" : "different");
  });
});
