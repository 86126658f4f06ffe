import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { buildPages } from "../../scripts/build-pages.js";
import { toHtml } from "../../src/report/html.js";
import { cfgkat, scratch } from "../cli/support.js";
import { at, difference, EVERY_KIND, longDifference, SOURCES } from "../report/sample.js";
import { expectTexts, expectUsable, useBrowser } from "./browser.js";

const browser = useBrowser();
beforeAll(() => buildPages(browser.folder));

async function openReport(findings, { warnings = [], sourceText = (side) => SOURCES[side], ...options } = {}) {
  const template = readFileSync(join(browser.folder, "pages/report.html"), "utf8");
  const names = { left: "old", right: "new" };
  return browser.open(await toHtml(findings, warnings, { version: "1.2.3", names, template, sourceText }), options);
}

const MIXED = [
  { result: { file: "a.c", name: "same", verdict: "equivalent", renamed: [{ left: "i", right: "j" }] } },
  { result: { file: "a.c", name: "gone", verdict: "missing", places: { left: at("a.c", 9) } } },
  { result: { file: "b.c", name: "fresh", verdict: "added" } },
  { result: { file: "b.c", name: "hard", verdict: "unknown", reason: { message: "asm goto", place: at("b.c", 4) } } },
  difference(),
];

test("opens on the parting of the first difference, and steps by mouse and by keyboard", async () => {
  const page = await openReport(MIXED);
  const expectStep = async (position, code, nodes) => {
    await expectTexts(page, ".position", [position]);
    await expectTexts(page, ".listing mark", code);
    await expectTexts(page, "svg .target", nodes);
  };
  const first = () => expectStep("Step 1 of 2: both do start()", ["start()", "start()"], ["start()", "start()"]);
  const parting = () => expectStep("Step 2 of 2: the sides part", ["return", "work(n)"], ["return", "work(n)"]);
  await parting();
  await expectTexts(page, ".at-test", ["while (n > 0) {"]);
  await expectTexts(page, ".tok-comment", ["/* a", "comment */"]);
  await expectTexts(page, "svg .node.marked", ["start()", "n > 0 ?", "return", "start()", "work(n)"]);
  await page.getByRole("button", { name: "Previous" }).click();
  await first();
  await page.keyboard.press("ArrowRight");
  await parting();
  await page.keyboard.press("Home");
  await first();
  await page.locator(".run .parting").click();
  await parting();
});

test("filters, searches, and tells what each verdict means", async () => {
  const page = await openReport(MIXED, { warnings: [{ message: "x.h not found", place: at("a.c", 1) }] });
  await expectTexts(page, "#functions code", ["f", "gone", "hard", "fresh", "same"]);
  await page.getByRole("button", { name: "1 unknown" }).click();
  await expectTexts(page, "#functions code", ["hard"]);
  await page.keyboard.press("j");
  await expectTexts(page, "main .diagnostic", ["b.c:4:3: asm goto"]);
  await page.getByRole("button", { name: "1 unknown" }).click();
  await page.keyboard.press("/");
  await page.keyboard.type("A.C sa");
  await expectTexts(page, "#count", ["1 of 5 functions"]);
  await page.keyboard.press("Enter");
  expect(await page.locator("main").textContent()).toContain("i → j");
  await page.reload();
  await expectTexts(page, "h2 code", ["same"]);
  await page.getByText("1 warning").click();
  await expectTexts(page, ".warnings .diagnostic", ["a.c:1:3: x.h not found"]);
});

test("shows markup, control characters and bidirectional marks as text", async () => {
  const text = '</script><!--<script><img src=x onerror="alert(1)">$& &amp; \u001b[31m\u202e';
  const shown = text.replace("\u001b", "U+001B").replace("\u202e", "U+202E");
  const finding = difference({ name: text, left: text, action: text });
  finding.diagrams.left.nodes[3].label = "<b>&amp;</b>";
  const page = await openReport([finding], { sourceText: (side) => SOURCES[side].replace("start();", () => text) });
  await expectTexts(page, "h2 code", [shown]);
  await expectTexts(page, ".step code", [shown]);
  await expectTexts(page, ".at-passed", [shown, shown]);
  await expectTexts(page, "svg .target", ["<b>&amp;</b>", "work(n)"]);
  expect(await page.locator("img, svg b").count()).toBe(0);
  expect(await page.locator("body").innerText()).not.toContain("\u202e");
});

test("makes only the rows and drawings that are looked at, of 5,000 functions", async () => {
  const findings = Array.from({ length: 5000 }, (_, index) =>
    index % 10 === 0
      ? difference({ name: `f${index}` })
      : { result: { file: "old.c", name: `f${index}`, verdict: "equivalent" } },
  );
  const page = await openReport(findings);
  await expectTexts(page, "svg .target", ["return", "work(n)"]);
  expect(await page.locator("*").count()).toBeLessThan(1500);
  const rows = await page.locator("#functions li").count();
  await page.locator("#functions li").last().scrollIntoViewIfNeeded();
  await expect.poll(() => page.locator("#functions li").count()).toBeGreaterThan(rows);
  await page.locator("#search").fill("f4990");
  await page.locator("#functions button").click();
  await page.getByRole("img", { name: "Flow graph of f4990, right" }).waitFor();
});

test("draws the part of a huge graph that the current step is in", async () => {
  const page = await openReport([longDifference(3000)], { sourceText: () => undefined });
  await expectTexts(page, "svg .target", ["a3000()", "a3000()"]);
  expect(await page.locator("svg .node").count()).toBeLessThan(400);
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  await expectTexts(page, "svg .target", ["a1()", "a1()"]);
  await expectTexts(page, ".run [aria-current] code", ["a1()"]);
});

test("the command's report follows a run into an included file, in each side's own encoding", async () => {
  const main = 'void f(void) {\r\n  say("é");\r\n#include "body.inc"\r\n}\r\n';
  const folder = scratch({
    "old/a.c": Buffer.from(main, "latin1"),
    "new/a.c": Buffer.from(main, "latin1"),
    "old/body.inc": "one();\n",
    "new/body.inc": "\n\ttwo();\n",
  });
  const page = await browser.open(cfgkat(folder, "check old new --format html").stdout);
  await expectTexts(page, ".listing mark", ["one()", "two()"]);
  await expectTexts(page, ".path", ["old/body.inc", "new/body.inc"]);
  await page.locator(".listing").first().click();
  await page.keyboard.press("ArrowLeft");
  await expectTexts(page, ".listing mark", ['say("é")', 'say("é")']);
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await expectTexts(page, ".position b", ["Step 1 of 2:"]);
});

test("shows kinds, configurations and provisos, steps through a run with no graphs, and sets the unchanged apart", async () => {
  const page = await openReport(EVERY_KIND.map((result) => ({ result })));
  await expectTexts(page, "#filters button", ["2 different", "1 unknown", "2 equivalent", "1 unchanged"]);
  await expectTexts(page, ".verdict p code, .provisos code", [
    "-DUSE_TLS",
    ...EVERY_KIND[3].unless.map((it) => it.text),
  ]);
  await page.keyboard.press("ArrowLeft");
  await expectTexts(page, ".listing mark", ["start()", "start()"]);
  await expectUsable(page);
  await page.keyboard.press("j");
  await expectTexts(page, ".listing mark", ["g", "g"]);
  await page.reload();
  expect(await page.locator("h2").textContent()).toContain("g (object)");
});

test("says so when there is nothing to show", async () => {
  await expectTexts(await openReport([]), "main", ["Nothing was compared."]);
});

test.each([
  ["light", 1400],
  ["dark", 375],
])("is accessible in %s at a width of %i, and the button changes the theme", async (colorScheme, width) => {
  const page = await openReport(MIXED, { colorScheme, viewport: { width, height: 800 } });
  await expectTexts(page, "svg .target", ["return", "work(n)"]);
  await expectUsable(page);
  expect(
    await page
      .locator("svg polygon")
      .first()
      .evaluate((ground) => getComputedStyle(ground).fill),
  ).toBe("none");
  const isLight = () => page.evaluate("getComputedStyle(document.body).backgroundColor === 'rgb(255, 255, 255)'");
  expect(await isLight()).toBe(colorScheme === "light");
  await page.getByRole("button", { name: "light and dark" }).click();
  expect(await isLight()).toBe(colorScheme === "dark");
});
