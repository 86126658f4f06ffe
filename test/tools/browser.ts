import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error("these tests need chromium on PATH");
  return found;
}

/** Starts Chromium for a test file. A test fails if a page that it opened logs an error or asks for anything. */
export function useBrowser() {
  const folder = mkdtempSync(join(tmpdir(), "cfgkat-pages-"));
  let browser: Browser;
  let faults = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    const seen = faults;
    faults = [];
    expect(seen).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });
  async function open(html, { hash = "", ...options } = {}) {
    const file = join(folder, "page.html");
    writeFileSync(file, html);
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
    page.on("console", (message) => faults.push(`console: ${message.text()}`));
    page.on("pageerror", (error) => faults.push(`error: ${error.message}`));
    page.on("request", (request) => {
      if (request.url() !== url && !request.url().startsWith("blob:")) faults.push(`request: ${request.url()}`);
    });
    await page.goto(url + hash);
    return page;
  }
  return { folder, open };
}

/** Waits until the elements that `selector` finds have these texts. */
export function expectTexts(page, selector, texts) {
  const read = async () => (await page.locator(selector).allTextContents()).map((text) => text.trim());
  return expect.poll(read, { timeout: 30_000 }).toEqual(texts);
}

/** Checks that the page fits its window and breaks none of axe's rules of accessibility. */
export async function expectUsable(page) {
  expect(await page.evaluate("document.documentElement.scrollWidth - innerWidth")).toBeLessThanOrEqual(0);
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  const { violations } = await page.evaluate("axe.run({ preload: false, resultTypes: ['violations'] })");
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}
