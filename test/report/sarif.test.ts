import { createRequire } from "node:module";
import { join } from "node:path";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { reportOf } from "../../src/base/result.js";
import { toSarif } from "../../src/report/sarif.js";
import { cfgkat, LOOP, ONCE, scratch } from "../cli/support.js";
import { at, difference, EVERY_KIND, longDifference } from "./sample.js";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
// One of the schema's patterns is not valid in Unicode mode.
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

/** The one run of a log made in the folder `src` of a repository. */
function runOf(results, { warnings = [], ...origin } = {}) {
  const urlOf = (file) => new URL(file.replace(/[%#?:]/g, encodeURIComponent), "file:///my%20repo/src/").href;
  const context = { version: "1.2.3", root: "file:///my%20repo", urlOf, ...origin };
  return validRun(toSarif(reportOf(results, warnings), context));
}

function validRun(text) {
  const log = JSON.parse(text);
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

function where({ physicalLocation: { artifactLocation, region } }) {
  return `${artifactLocation.uri}:${region.startLine}`;
}

function flows(result) {
  return result.codeFlows.map((flow) =>
    flow.threadFlows[0].locations.map(({ location }) => `${where(location)} ${location.message.text}`),
  );
}

test("the schema rejects what is not SARIF", () => {
  expect(validate({ version: "2.1.0", runs: [{ results: [] }] })).toBe(false);
});

test("a difference lies on the right side's parting line if no edit is known, with a flow for each side", () => {
  const [result] = runOf([difference().result]).results;
  expect(result.locations.map(where)).toEqual(["src/new.c:5"]);
  expect(result.message.text).toBe("f: when n <= 0, the left side returns, but the right side does work(n).");
  expect(flows(result)).toEqual([
    ["src/new.c:3 both sides do start()", "src/new.c:5 the right side does work(n)"],
    ["src/old.c:2 both sides do start()", "src/old.c:3 when n <= 0", "src/old.c:7 the left side returns"],
  ]);
});

test("the lines of an older revision are named, and never pointed at", () => {
  const [result] = runOf([difference({ left: "a.c", right: "a.c" }).result], { leftRevision: "HEAD" }).results;
  expect(flows(result)[1]).toEqual([
    "src/a.c:3 HEAD:a.c:2: both sides do start()",
    "src/a.c:5 HEAD:a.c:3: when n <= 0",
    "src/a.c:5 HEAD:a.c:7: the left side returns",
  ]);
});

test("a fault in a tool's output lies on the source that went in", () => {
  const [result] = runOf([difference().result], { rightGenerated: true }).results;
  expect(result.locations.map(where)).toEqual(["src/old.c:7"]);
  expect(flows(result)[1]).toEqual([
    "src/old.c:2 new.c:3: both sides do start()",
    "src/old.c:7 new.c:5: the right side does work(n)",
  ]);
});

test.each([
  ["é #1 [50%].c", { uri: "src/%C3%A9%20%231%20%5B50%25%5D.c", uriBaseId: "%SRCROOT%" }],
  ["../a:b|c.c", { uri: "a%3Ab%7Cc.c", uriBaseId: "%SRCROOT%" }],
  ["/my repo2/a.c", { uri: "file:///my%20repo2/a.c" }],
])("the path %s becomes a URI", (right, artifact) => {
  const [result] = runOf([difference({ right }).result]).results;
  expect(result.locations[0].physicalLocation.artifactLocation).toEqual(artifact);
});

test("C in a message makes no placeholder and no link", () => {
  const [result] = runOf([difference({ action: "table[i](1, (T){0})" }).result]).results;
  expect(flows(result)[0][0]).toBe("src/new.c:3 both sides do table\\[i\\](1, (T){{0}})");
});

test("every verdict that fails a run is a result, and warnings are notifications", () => {
  const run = runOf(
    [
      { file: "a.c", name: "same", verdict: "equivalent" },
      { file: "a.c", name: "fresh", verdict: "added" },
      { file: "a.c", name: "gone", verdict: "missing", places: { left: at("a.c", 9) } },
      { file: "a.c", name: "hard", verdict: "unknown", reason: { message: "asm goto", place: at("b.c", 4) } },
      { file: "p.txt", name: "p", verdict: "equivalent", expected: "different" },
      { ...difference().result, expected: "different" },
    ],
    { warnings: [{ message: "x.h not found", place: at("a.c", 1) }, { message: "nothing ends" }] },
  );
  const rules = run.tool.driver.rules;
  expect(run.results.map((each) => [rules[each.ruleIndex].id, each.level, where(each.locations[0])])).toEqual([
    ["missing", "error", "src/a.c:9"],
    ["unknown", "warning", "src/b.c:4"],
    ["unexpectedly-equivalent", "error", "src/p.txt:1"],
    ["different", "note", "src/new.c:5"],
  ]);
  const notifications = run.invocations[0].toolExecutionNotifications;
  expect(notifications.map((each) => each.message.text)).toEqual(["x.h not found", "nothing ends"]);
  expect(run.properties.summary).toEqual({ equivalent: 2, different: 1, unknown: 1, missing: 1, added: 1 });
});

test("the command's paths are relative to the repository, from whichever folder it runs", () => {
  const repository = scratch({ ".git/HEAD": "", "src/old/a b.c": LOOP, "src/new/a b.c": ONCE });
  const [result] = validRun(cfgkat(join(repository, "src"), "check old new --format sarif").stdout).results;
  expect(result.locations.map(where)).toEqual(["src/new/a%20b.c:2"]);
  expect(flows(result)[1].at(-1)).toBe("src/old/a%20b.c:3 the left side does n = step(n)");
});

test("kinds, configurations, ways and provisos are in the messages and the properties", () => {
  const { results, properties } = runOf(EVERY_KIND);
  expect(results.map(({ level, message }) => `${level} ${message.text}`)).toEqual([
    "note scale: equivalent, assuming x is not NaN.",
    "error f with -DUSE_TLS: different, unless start() does not change n and *p and n do not overlap. " +
      "Otherwise, when n <= 0, the left side returns, but the right side does work(n).",
    "error g (object): the left side has the initial value 1, but the right side has the initial value 2.",
    "warning start.S: not decided: it changed, and is not C",
  ]);
  expect(results[1].relatedLocations.map(where)).toEqual(["src/new.c:3", "src/new.c:5"]);
  expect(results[1].properties).toEqual({ kind: "function", configuration: "-DUSE_TLS", unless: EVERY_KIND[3].unless });
  expect(results[2].locations[0].logicalLocations).toEqual([{ name: "g", kind: "variable" }]);
  expect(properties.by).toEqual({ text: 1, callers: 1, values: 1 });
});

test("a long run keeps both ends, within what GitHub shows", () => {
  const [right, left] = flows(runOf([longDifference(5100).result]).results[0]);
  expect(right.length + left.length).toBe(1000);
  expect([right[0], right[100], right.at(-1)]).toEqual([
    "src/long.c:2 both sides do a0()",
    "src/long.c:102 4602 more steps; --format json has them all",
    "src/long.c:5102 the right side does y()",
  ]);
});

test("past GitHub's number of results, errors stay and the rest is counted", () => {
  const results = [...Array(25_000).fill(EVERY_KIND[5]), EVERY_KIND[4]];
  const context = { version: "1", root: "file:///r", urlOf: (file) => `file:///r/${file}` };
  const [run] = JSON.parse(toSarif(reportOf(results, []), context)).runs;
  expect([run.results.length, run.results[0].ruleId]).toEqual([25_000, "different"]);
  expect(run.invocations[0].toolExecutionNotifications[0].message.text).toMatch(/^1 more results/);
});

test("a run with an unreadable input does not say that it succeeded", () => {
  const folder = scratch({ "a/x.c": LOOP, "b/x.c": ONCE, "a/y.c": LOOP, "b/y.c": "\0\0\0\x01" });
  const invocation = (args) => validRun(cfgkat(folder, `check ${args} --format sarif`).stdout).invocations[0];
  expect(invocation("a/x.c b/x.c").executionSuccessful).toBe(true);
  expect(invocation("a b")).toMatchObject({
    executionSuccessful: false,
    toolExecutionNotifications: [{ level: "error" }],
  });
});
