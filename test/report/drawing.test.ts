import { describe, expect, it } from "vitest";
import { toDot } from "../../src/report/dot.js";
import { MAX_DRAWN_EDGES, toSvg } from "../../src/report/svg.js";

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"' };

function decoded(xml) {
  return xml
    .replace(/&(#?\w+);/g, (_, name) => ENTITIES[name] ?? String.fromCodePoint(Number(name.slice(1))))
    .replaceAll("\u00a0", " ");
}

const texts = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map((match) => decoded(match[1]));

const loopOf = (label) => ({
  name: label,
  entry: 0,
  nodes: [{ id: 0, kind: "action", label }],
  edges: [{ from: 0, to: 0, label }],
});

describe("source text stays text", () => {
  it.each([
    'puts("a\\n")',
    "\\N \\G \\l \\",
    '"]; n9 [label="x',
    "</text><script>alert(1)</script>",
    "a && b &lt; &#60; &amp; &nope; &; &#x3c;",
    "{a|b} <p> --> ]]> é ℓ 😀",
  ])("%s", async (label) => {
    const svg = await toSvg(loopOf(label));
    expect(texts(svg)).toEqual([label, ` ${label}`]);
    expect(svg).not.toMatch(/<script|&(?!(amp|lt|gt|quot|#\d+);)/);
  });

  it("spells out control characters", async () => {
    const diagram = loopOf("a\0\x1b[31m\n\u202e\ud800");
    expect(texts(await toSvg(diagram))[0]).toBe("a\\x00\\x1b[31m\\x0a\\u202e\ufffd");
    expect(toDot(diagram)).toMatch(/^[\n -~\ufffd]*$/);
  });

  it("shortens a long label and keeps it in a tooltip", async () => {
    const label = `printf("\\N\\n\\\\ <b> &lt; &nope; a && b", ${"x, ".repeat(30)}y)`;
    const svg = await toSvg(loopOf(label));
    expect(texts(svg)[0]).toBe(`${label.slice(0, 43)}…`);
    expect(decoded(svg.match(/xlink:title="(printf[^"]*)"/)[1])).toBe(label);
  });
});

it("marks the path of a counterexample, across its steps", async () => {
  const svg = await toSvg({
    name: "f",
    entry: 4,
    nodes: [4, 5, 6, 7].map((id) => ({ id, kind: id === 4 ? "branch" : "action", label: "p", line: id })),
    edges: [
      { from: 4, to: 5 },
      { from: 4, to: 6 },
      { from: 5, to: 7 },
    ],
    path: [[4, 5], [7]],
  });
  const marked = [...decoded(svg).matchAll(/class="\w+ (\S+)[^"]* marked"/g)].map((match) => match[1]);
  expect(marked.sort()).toEqual(["e4-5", "e5-7", "entry", "n4", "n5", "n7"]);
  expect(svg).toContain('class="node n6 action"');
  expect(svg).not.toContain(" id=");
  expect(svg).toMatch(/^<svg[^>]* xmlns=/);
});

it("declines a drawing that is too large", async () => {
  const edges = Array.from({ length: MAX_DRAWN_EDGES + 1 }, () => ({ from: 0, to: 0 }));
  await expect(toSvg({ ...loopOf("f"), edges })).rejects.toThrow(/cannot draw f: it has 1501 edges/);
});
