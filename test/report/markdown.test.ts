import { expect, test } from "vitest";
import { reportOf } from "../../src/base/result.js";
import { toMarkdown } from "../../src/report/markdown.js";
import { cfgkat, LOOP, ONCE, scratch } from "../cli/support.js";
import { at, difference, EVERY_KIND } from "./sample.js";

/** What is left to be read as markup, by CommonMark's rules for fenced blocks and code spans. */
function markup(text: string): string {
  return text.replace(/^( *)(`{3,})text\n(?:\1.*\n)*?\1\2`*$/gm, "").replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, "");
}

test("failures come first, each with its run, and what is unchanged is only counted", () => {
  expect(toMarkdown(reportOf(EVERY_KIND, [{ message: "x.h not found" }])).replaceAll("\u00a0", " ")).toBe(
    `### cfgkat: 5 edited: 2 equivalent, 2 different, 1 unknown; 1 unchanged

- ✗ \`f\`: **different** with \`-DUSE_TLS\`, unless \`start() does not change n\` and \`*p and n do not overlap\`
  \`\`\`text
  both   old.c:2  new.c:3  start()
         when              n <= 0
  left   old.c:7           return
  right           new.c:5  work(n)
  \`\`\`
- ✗ \`g\` (object): **different**
  \`\`\`text
  left   old.c:9  has the initial value 1
  right  new.c:9  has the initial value 2
  \`\`\`
- ? \`start.S\`: **unknown**
  \`\`\`text
  it changed, and is not C
  \`\`\`
- ✓ \`helper\`: **equivalent**, by callers
- ✓ \`scale\`: **equivalent**, by values, assuming \`x is not NaN\`

<details><summary>1 warning</summary>

\`\`\`text
x.h not found
\`\`\`

</details>

_Calls and some statements are not interpreted: what they do may rule out a run shown here._
`,
  );
});

test.each(["<b>", "`<b>", "``` <b>`", "\n```\n<b>", "\r````\r</details><b>", "*a* [b](c) @someone <b>\\"])(
  "%j from an input stays text",
  (text) => {
    const place = at(text, 1);
    const results = [
      { ...difference({ name: text, left: text, action: text }).result, configuration: text, commit: "a1" },
      { file: text, name: "u", verdict: "unknown", reason: { message: text, place, excerpt: text }, commit: "a1" },
      { file: text, name: "m", verdict: "missing", commit: "a1" },
      { ...EVERY_KIND[2], renamed: [{ left: text, right: text }], assumed: [{ text, place }], commit: "a1" },
    ];
    const report = reportOf(results, [{ message: text, place }]);
    const commits = [{ id: "a1", subject: text, verdict: "error", errors: [{ message: text }] }];
    for (const page of [toMarkdown(report, [{ message: text }]), toMarkdown({ ...report, commits })]) {
      expect(page.match(/<b>/g).length).toBeGreaterThan(10);
      expect(markup(page)).not.toMatch(/<b>|`|@|\]\(/);
    }
  },
);

test("a report of any size fits a comment, and says what it left out", () => {
  const results = Array.from({ length: 3000 }, (_, index) => difference({ name: `f${index}` }).result);
  const page = toMarkdown(reportOf(results, []));
  expect(page.length).toBeLessThan(65_536);
  const [, left] = /Left out for room: (\d+) results/.exec(page);
  expect(page.match(/\*\*different\*\*/g).length + Number(left)).toBe(3000);
});

test("the command's exit code is that of any format, and an error is in the report", () => {
  const folder = scratch({ "a/x.c": LOOP, "b/x.c": ONCE, "a/y.c": LOOP, "b/y.c": "\0\0\0\x01" });
  expect(cfgkat(folder, "check a/x.c b/x.c --format markdown").status).toBe(1);
  expect(cfgkat(folder, "check a b --format markdown")).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/\*\*error\*\*: `.*y\.c/),
  });
});
