import { expect, test } from "vitest";
import { excerptsOf, splitLines } from "../../src/report/html/excerpts.js";
import { neighbourhood } from "../../src/report/html/neighbourhood.js";
import { toHtml } from "../../src/report/html.js";
import { at, difference, longDifference, SOURCES } from "./sample.js";

async function pageData(findings, sourceText) {
  const template = '<script id="data" type="application/json"></script>';
  const html = await toHtml(findings, [], { version: "1", names: { left: "a", right: "b" }, template, sourceText });
  const [, json] = /^<script[^>]*>([^<]*)<\/script>$/.exec(html);
  return JSON.parse(json);
}

async function ranges(files, start, places) {
  const excerpts = await excerptsOf(start, places, async (file) => files[file] && splitLines(files[file]));
  return excerpts.map(({ file, firstLine, lines }) => `${file}:${firstLine}-${firstLine + lines.length - 1}`);
}

test("two revisions of one path each show their own text, read once", async () => {
  const asked = [];
  const finding = difference({ left: "a.c", right: "a.c" });
  const { entries } = await pageData([finding, finding], (side, file) => {
    asked.push(`${side} ${file}`);
    return SOURCES[side];
  });
  expect(asked).toEqual(["left a.c", "right a.c"]);
  expect(entries[1].sources.left[0].lines[2]).toBe("  while (n > 0) {");
  expect(entries[1].sources.right[0].lines[2]).toBe("  do {");
});

test("no text can leave the data's element", async () => {
  const name = "</script><!-- $& $` $'";
  const { entries } = await pageData([difference({ name })], () => undefined);
  expect(entries[0].result.name).toBe(name);
});

test.each(["\n", "\r\n", "\r"])("a function's excerpt runs from its type to its last brace, with %j", async (end) => {
  const lines = ["int g;", "static int", "f(void) {", "  a('}', \"}\"); // }", "  /* } */ { }", "}", "int h;"];
  expect(await ranges({ "a.c": lines.join(end) }, at("a.c", 3), [at("a.c", 4)])).toEqual(["a.c:2-6"]);
});

test("a step in an included file, or in a very long function, gets the lines around it", async () => {
  const files = { "a.c": `void f(void) {\n${"a();\n".repeat(5000)}}`, "b.h": "b();\n".repeat(100) };
  const places = [at("a.c", 20), at("b.h", 95), at("a.c", 3000), at("gone.h", 1)];
  expect(await ranges(files, at("a.c", 1), places)).toEqual(["a.c:1-32", "a.c:2988-3012", "b.h:83-100"]);
});

test("the reason for an unknown shows, however far into its function it lies", async () => {
  const reason = { message: "asm goto", place: at("b.c", 3000) };
  const places = { left: at("a.c", 1), right: at("b.c", 1) };
  const result = { file: "a.c", name: "f", verdict: "unknown", reason, places };
  const { entries } = await pageData([{ result }], () => `void f(void) {\n${"a();\n".repeat(5000)}}`);
  const { left, right } = entries[0].sources;
  expect([left, right].map((side) => side.map((excerpt) => excerpt.firstLine))).toEqual([[1], [1, 2988]]);
});

test("a cut graph keeps its core, and shows where the rest was", () => {
  const { nodes, edges } = neighbourhood(longDifference(100).diagrams.left, [50], 3);
  const label = (id) => nodes.find((node) => node.id === id).label;
  expect(edges.map(({ from, to }) => `${label(from)} ${label(to)}`)).toEqual(["a49() a50()", "a50() a51()", "a51() …"]);
  expect(label(0)).toBe("…");
});

test("the page gets all of a path, but not all of a huge graph", async () => {
  const finding = longDifference(5000);
  finding.diagrams.left = { ...finding.diagrams.left, path: finding.diagrams.left.path.slice(0, 300) };
  const { entries } = await pageData([finding], () => undefined);
  const ids = entries[0].diagrams.left.nodes.map((node) => node.id);
  expect(ids).toEqual(expect.arrayContaining(finding.diagrams.left.path.flat()));
  expect(ids.length).toBeLessThan(400);
});
