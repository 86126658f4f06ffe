import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cfgkat, GOTO, LOOP, ONCE } from "../cli/support.js";
import { expectTexts, expectUsable, useBrowser } from "./browser.js";

const browser = useBrowser();

async function openPlayground(options = {}) {
  expect(cfgkat(browser.folder, "playground -o playground.html").status).toBe(0);
  const page = await browser.open(readFileSync(join(browser.folder, "playground.html")), options);
  await expectStatus(page, "1 different, 1 equivalent");
  return page;
}

function expectStatus(page, status) {
  return expectTexts(page, "#status", [status]);
}

async function paste(page, side, text) {
  await page.getByRole("textbox", { name: `${side} version` }).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

test("opens on a counterexample, which steps through the editors and the graphs", async () => {
  const page = await openPlayground();
  const write = "n = write(fd, buf, len)";
  await expectTexts(page, ".editor .at-parting mark", Array(2).fill(write));
  await page.getByLabel("By", { exact: true }).selectOption("statements");
  await expectTexts(page, ".editor mark", [write, "buf += n"]);
  await page.locator("h2").click();
  await page.keyboard.press("ArrowLeft");
  await expectTexts(page, ".editor mark", [write, write]);
  await expectTexts(page, "svg .target", [`12: ${write}`, `9: ${write}`]);
  await page.getByRole("button", { name: "copy_to" }).click();
  await expectTexts(page, "h2 .word", ["equivalent"]);
  await expectTexts(page, ".editor mark", []);
  await page.getByRole("img", { name: "Flow graph of copy_to, right" }).waitFor();
});

test("the verdict follows the typing", async () => {
  const page = await openPlayground();
  await paste(page, "Left", LOOP);
  await paste(page, "Right", GOTO);
  await expectStatus(page, "1 equivalent");
  await paste(page, "Right", ONCE);
  await expectStatus(page, "1 different");
  for (const key of ["ControlOrMeta+Home", "ArrowDown", "Home", "Delete", "Delete"]) await page.keyboard.press(key);
  await expectStatus(page, "1 unknown");
  await page.keyboard.type("while");
  await expectStatus(page, "1 equivalent");
});

test("an invalid program is an error at its place", async () => {
  const page = await openPlayground();
  await page.getByLabel("Language").selectOption("cfgkat");
  await paste(page, "Left", "while b do p");
  await paste(page, "Right", "p;\ngoto nowhere");
  await expectStatus(page, "cannot check");
  await expect.poll(() => page.locator(".diagnostic").textContent()).toMatch(/^right\.cfgkat:2:\d+: .*nowhere/);
  await expectTexts(page, "#right .at-parting", ["goto nowhere"]);
});

test("every example has a verdict and two graphs, and the model can change the verdict", async () => {
  const page = await openPlayground();
  const names = await page.locator("#example option").allTextContents();
  expect(names).toContain("paper: merged loops");
  const differing = ["c: null check moved", "c: switch for if", "c: field kept"];
  for (const name of names.slice(1)) {
    await page.locator("#example").selectOption(name);
    const proved = name === "c: helper extracted" ? "1 equivalent, 1 added" : "1 equivalent";
    await expectStatus(page, differing.includes(name) ? "1 different" : proved);
    await page.locator(".canvas svg").nth(1).waitFor();
  }
  await page.locator("#example").selectOption(differing[0]);
  await page.getByLabel("Model").selectOption("paper");
  await expectStatus(page, "1 equivalent");
});

test("a check that is still running is given up for the newer text", async () => {
  const page = await openPlayground();
  const [first] = page.workers();
  // Keeps the checker's worker busy for good, as a very hard input would.
  await first.evaluate("addEventListener('message', () => { for (;;); }, { capture: true })");
  await paste(page, "Left", LOOP);
  const isStillThere = async () => {
    await paste(page, "Right", ONCE);
    return page.workers().includes(first);
  };
  await expect.poll(isStillThere, { interval: 500, timeout: 30_000 }).toBe(false);
  await paste(page, "Right", GOTO);
  await expectStatus(page, "1 equivalent");
});

test.each([
  ["dark", 1400],
  ["light", 375],
])("is accessible in %s at a width of %i, and gives its libraries' licences", async (colorScheme, width) => {
  const page = await openPlayground({ colorScheme, viewport: { width, height: 800 } });
  await page.locator(".canvas svg").nth(1).waitFor();
  await expectUsable(page);
  await page.getByText("Licences", { exact: true }).click();
  expect(await page.locator("footer pre").innerText()).toMatch(/@codemirror\/view.*Marijn Haverbeke.*Graphviz/s);
});

test("the way to a proof and the accepted provisos change the verdict", async () => {
  const page = await openPlayground();
  await paste(page, "Left", "int g(void);\nint f(void) { int r = g(); return r + 1; }");
  await paste(page, "Right", "int g(void);\nint f(void) { return g() + 1; }");
  await expect.poll(() => page.locator(".verdict p").textContent(), { timeout: 30_000 }).toMatch(/^By values/);
  await page.getByLabel("By", { exact: true }).selectOption("statements");
  await expectStatus(page, "1 different");
  expect(await page.getByLabel("no-nan").isDisabled()).toBe(true);
  await page.getByLabel("By", { exact: true }).selectOption("values");
  await paste(page, "Left", "void f(double x) { if (x <= 1) a(); else b(); }");
  await paste(page, "Right", "void f(double x) { if (x > 1) b(); else a(); }");
  await expectTexts(page, ".provisos b, .provisos code", ["The sides are equivalent if:", "x is not NaN"]);
  await page.getByLabel("no-nan").check();
  await expectTexts(page, ".provisos b, .provisos code", ["The proof assumes:", "x is not NaN"]);
  await expectStatus(page, "1 equivalent");
});
