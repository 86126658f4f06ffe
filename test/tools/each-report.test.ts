import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import schema from "../../schemas/report.schema.json";
import { cfgkat, GOTO, LOOP, ONCE } from "../cli/support.js";
import { expectTexts, expectUsable, useBrowser } from "./browser.js";
import { GIT_ENVIRONMENT, git, repository } from "./repository.js";

const browser = useBrowser();
const KEPT = "void kept(void) { p(); }\n";

/** A good rewrite, a commit of no C, a bad rewrite, and one that changes it back. */
function range() {
  const versions = [LOOP, GOTO, undefined, `\n\n${ONCE}`, LOOP];
  const folder = repository(...versions.map((text) => (text ? { "a.c": KEPT + text } : { NEWS: "text" })));
  const ids = git(folder, "rev-list --reverse HEAD~4..HEAD").split("\n");
  const each = (flags: string) => cfgkat(folder, `git --each HEAD~4..HEAD ${flags}`.trim(), GIT_ENVIRONMENT);
  return { folder, ids, short: ids.map((id) => id.slice(0, 10)), each };
}

test("the text has a line for each commit, on a terminal as in a file", () => {
  const { folder, short, each } = range();
  const { status, stdout } = each("");
  expect(status).toBe(1);
  expect(stdout.replace(/ +/g, " ")).toBe(`✓ ${short[0]} change 1 equivalent
· ${short[1]} change nothing to compare
✗ ${short[2]} change 1 different (f)
✗ ${short[3]} change 1 different (f)

For the details of one, run: cfgkat git ${short[2]}~ ${short[2]}
4 commits: 1 equivalent, 2 different, 1 with nothing to compare
`);
  expect(each("-o report.txt")).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(/^4 commits/) });
  expect(readFileSync(join(folder, "report.txt"), "utf8")).toBe(stdout);
});

test("a commit's line gives a proviso only if provisos are all that it fails by", () => {
  const source = (body: string, value = 1) => ({
    "a.c": `int n, k = ${value}; void log_it(void);\nint f(void) { ${body} }\n`,
  });
  const [early, late] = ["int m = n; log_it(); return m;", "log_it(); return n;"];
  const folder = repository(source(early), source(late), source(early, 2));
  const lines = (flags: string) => cfgkat(folder, `git --each HEAD~2..HEAD${flags}`, GIT_ENVIRONMENT).stdout;
  expect(lines("").match(/\(f.*/g)).toEqual(["(f), unless log_it() does not change n", "(f, k)"]);
  expect(lines(" --format markdown").match(/^- ✗ \w{10} .*unless.*/gm)).toHaveLength(1);
});

test("where many commits differ, the text points to --grep, unless that chose them", () => {
  const folder = repository(...Array.from({ length: 7 }, (_, n) => ({ "a.c": `int n = ${n};\n` })));
  const text = (flags: string) => cfgkat(folder, `git --each HEAD~6..HEAD${flags}`, GIT_ENVIRONMENT).stdout;
  expect(text("")).toContain("--grep");
  expect(text(" --grep change")).not.toContain("--grep");
});

test("the JSON is an ordinary report, whose results name their commits", () => {
  const { ids, each } = range();
  const report = JSON.parse(each("--format json").stdout);
  expect(new Ajv().compile(schema)(report)).toBe(true);
  expect(report.commits).toMatchObject(
    ["equivalent", "empty", "different", "different"].map((verdict, index) => ({ id: ids[index], verdict })),
  );
  expect(report.results.filter((it) => it.verdict === "different").map((it) => it.commit)).toEqual(ids.slice(2));
});

test("SARIF and Markdown tell each difference with its commit, at that commit's lines", () => {
  const { short, each } = range();
  const { results } = JSON.parse(each("--format sarif").stdout).runs[0];
  const told = results.map((it) => [it.message.text.split(":")[0], it.locations[0].physicalLocation.region.startLine]);
  expect(told).toEqual([
    [`f in ${short[2]}`, 5],
    [`f in ${short[3]}`, 3],
  ]);
  const headings = each("--format markdown").stdout.match(/^#### .*/gm);
  expect(headings).toEqual(short.slice(2).map((id) => `#### ${id} \`change\``));
});

test("the page shows each commit's own source", async () => {
  const { ids, short, each } = range();
  const page = await browser.open(each("--format html").stdout);
  await expectTexts(page, "#functions code", ["f", "f", "f"]);
  await expectTexts(page, ".commit code", [short[2]]);
  expect(await page.locator(".listing").last().innerText()).toContain("if (n > 0)");
  await page.getByLabel("Commit").selectOption(ids[3]);
  await expectTexts(page, ".commit code", [short[3]]);
  expect(await page.locator(".listing").last().innerText()).toContain("while (n > 0)");
  await expectUsable(page);
  await page.getByLabel("Commit").selectOption(ids[1]);
  await expectTexts(page, "main .note", ["No result of this commit is listed."]);
});
