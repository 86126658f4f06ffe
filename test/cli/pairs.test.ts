import { expect, test } from "vitest";
import { cfgkat, reported, scratch } from "./support.js";

const SAME = "(while b p) (if b (seq p (while b p)) (test 1))";
const UNLIKE = "(seq p q) (seq q p)";

test.each([
  [SAME, "equivalent", 0],
  [UNLIKE, "different", 1],
  [`${SAME} (equiv 1)`, "equivalent", 0],
  [`${UNLIKE} (equiv 0)`, "different", 0],
  [`${SAME} (equiv 0)`, "equivalent", 1],
  [`${UNLIKE} (equiv 1)`, "different", 1],
])("%s is %s, and exits %i", (text, verdict, status) => {
  const run = reported(scratch({ "x.txt": text }), "pairs x.txt");
  expect(run).toMatchObject({ status, results: [{ file: "x.txt", verdict }] });
});

test("a folder gives one result for each pair, by relative path", () => {
  const folder = scratch({
    "set/b/x.txt": `${UNLIKE} (equiv 0)`,
    "set/a/x.txt": `${SAME} (equiv 0)`,
    "set/LICENSE.txt": "MIT",
  });
  expect(reported(folder, "pairs set").verdicts).toEqual(["a/x.txt x equivalent", "b/x.txt x different"]);
  const { stdout } = cfgkat(folder, "pairs set");
  expect(stdout).toContain("✗ a/x.txt: equivalent, but stated to be different");
  expect(stdout).toContain("✓ b/x.txt: different, as stated");
  expect(stdout).toContain("1 of 2 as stated");
});

test("a file that cannot be read does not stop the others", () => {
  const run = reported(scratch({ "bad.txt": "(seq p", "good.txt": SAME }), "pairs bad.txt good.txt");
  expect(run).toMatchObject({
    status: 2,
    summary: { equivalent: 1, unknown: 1 },
    stderr: expect.stringMatching(/^bad\.txt:1:/),
  });
});
