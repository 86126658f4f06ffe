import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { CFGKAT, cfgkat, ENVIRONMENT, scratch } from "../cli/support.js";
import { HEADER, roundtrip } from "./support.js";

const BLINDED = `${HEADER}
void first(void) { pact(1); }
void second(void) {
  while (pbool(2)) {
    if (pbool(3))
      continue;
    pact(4);
  }
  pact(5);
}
static void third(void) { if (pbool(6)) pact(7); }
void main(void) { pact(8); }
`;

const TOOL = ["--transform", `"${process.execPath}" tool.cjs`];

/** A folder with a rewriter in it. `script` has the input as `text`, and may change it before it is printed. */
function withTool(script: string, files = {}): string {
  const tool = `let text = require("fs").readFileSync(process.argv[2], "utf8");\n${script};\nconsole.log(text);`;
  return scratch({ "a.c": BLINDED, "tool.cjs": tool, ...files });
}

const ALL_PROVED = { first: "equivalent", second: "equivalent", third: "equivalent", main: "equivalent" };

describe("--transform", () => {
  test("proves a faithful rewrite", () => {
    const run = roundtrip(withTool('text = text.replace("pact(1);", "{ pact(1); return; }")'), ["a.c", ...TOOL]);
    expect(run).toMatchObject({ status: 0, outcomes: ALL_PROVED });
  });

  test("tells a fault at the lines of the input", () => {
    const run = roundtrip(withTool('text = text.replace("continue", "break")'), ["a.c", ...TOOL]);
    expect(run).toMatchObject({ status: 1, outcomes: { ...ALL_PROVED, second: "different" } });
    expect(run.results[1]).toMatchObject({
      file: "a.c",
      counterexample: {
        when: [{ text: "pbool(2)", left: { file: "a.c", line: 7 } }, { left: { line: 8 } }],
        left: { kind: "spin" },
        right: { text: "pact(5)", place: { file: "a/output.c" } },
      },
    });
  });

  test("blinds other C, and tells a fault in its words and at its lines", () => {
    const source = `int drain(struct queue *q, int limit) {
      q->seen++;
      while (q->count > limit) {
        q->count--;
        if (q->stale)
          continue;
        q->seen++;
      }
      return q->count;
    }
    void broken(void) { if ( }`;
    const folder = withTool('text = text.replace("continue;", ";")', { "a.c": source });
    const run = roundtrip(folder, ["a.c", ...TOOL, "--keep", "kept"]);
    expect(run.outcomes).toEqual({ drain: "different", broken: expect.stringMatching(/^not blinded: /) });
    expect(run.results[0]).toMatchObject({
      places: { left: { file: "a.c", line: 1 } },
      counterexample: {
        steps: [
          { action: "q->seen++", left: { line: 2 } },
          { when: [{ text: "q->count > limit", left: { line: 3 } }], action: "q->count--", left: { line: 4 } },
        ],
        when: expect.arrayContaining([expect.objectContaining({ text: "q->stale" })]),
        right: { text: "q->seen++", place: { file: "kept/a/output.c" } },
      },
    });
    expect(readFileSync(join(folder, "kept/a/primitives.csv"), "utf8")).toContain("q->count--");
  });

  test.each([
    ["crashes", 'console.error("fatal: no luck"); process.exit(4)', /exited with status 4: fatal: no luck$/],
    ["is killed", 'process.kill(process.pid, "SIGKILL")', /was killed by SIGKILL/],
    ["hangs", "for (;;);", /timed out after 2 s/],
    ["prints nothing", 'console.error("gave up"); text = ""', /printed nothing: gave up$/],
    ["prints no C", 'text = "\\0\\1\\2\\0\\0\\0"', /did not print C/],
    ["leaves it out", 'text = text.replace(/void second[^]*?\\n}/, "")', /left this function out/],
  ])("a function on which the tool %s is unknown, and the rest go on", (_, misdeed, reason) => {
    const folder = withTool(`if (text.includes("second")) { ${misdeed} }`);
    const run = roundtrip(folder, ["a.c", ...TOOL, "--timeout=2", "--function=second,third"]);
    expect(run).toMatchObject({ status: 3, outcomes: { second: expect.stringMatching(reason), third: "equivalent" } });
  });

  test("output is not trusted where the tool then fails", () => {
    const run = roundtrip(withTool("process.exitCode = 1"), ["a.c", ...TOOL, "--function", "first"]);
    expect(run.outcomes).toEqual({ first: expect.stringContaining("status 1") });
  });

  test("a run that reads an unset variable is not held against the tool", () => {
    const source = `${HEADER}void f(void) { int v; if (pbool(1)) v = 1; if (v) pact(2); }`;
    const run = roundtrip(withTool('text = text.replace("int v;", "int v = 0;")', { "a.c": source }), ["a.c", ...TOOL]);
    expect(run.outcomes.f).toMatch(/before it is set/);
  });

  test("nor is an argument that it took for a char", () => {
    const source = `${HEADER}void narrowed(void) { pact(183); } void wrong(void) { pact(184); }`;
    const folder = withTool('text = text.replace(/pact\\(18.\\)/g, "char c = -73; pact(c)")', { "a.c": source });
    const run = roundtrip(folder, ["a.c", ...TOOL]);
    expect(run.outcomes).toEqual({ narrowed: expect.stringContaining("183 became -73"), wrong: "different" });
  });

  test("only the selected functions reach the tool", () => {
    const folder = withTool("if (/first|second/.test(text)) process.exit(1)");
    const run = roundtrip(folder, ["a.c", ...TOOL, "--function", "third,main", "--keep", "kept"]);
    expect(run.outcomes).toEqual({ third: "equivalent", main: "equivalent" });
    expect(readdirSync(join(folder, "kept/a"))).toEqual(["blinded.c", "output.c"]);
  });

  test("a file's name is one argument, in place of {}, and no shell reads it", () => {
    const name = "$(touch x); 'y'";
    const folder = withTool('if (process.argv[3] !== "$HOME;") process.exit(1)', { [`${name}.c`]: BLINDED });
    const run = roundtrip(folder, [`${name}.c`, TOOL[0], `${TOOL[1]} {} $HOME;`, "--keep", name]);
    expect(run.outcomes).toEqual(ALL_PROVED);
    expect(existsSync(join(folder, "x"))).toBe(false);
  });

  test("many functions come back in the order of the source", () => {
    const names = Array.from({ length: 150 }, (_, index) => `f${index}`);
    const source = HEADER + names.map((name, index) => `void ${name}(void) { pact(${index}); }\n`).join("");
    const run = roundtrip(withTool('text = text.replace("(99)", "(0)")', { "a.c": source }), ["a.c", ...TOOL]);
    expect(Object.entries(run.outcomes)).toEqual(
      names.map((name) => [name, name === "f99" ? "different" : "equivalent"]),
    );
  });

  test("a huge function gets a file of its own", () => {
    const source = `${HEADER}void a(void) {} void huge(void) { ${"pact(1);".repeat(5000)} } void b(void) {}`;
    const folder = withTool("", { "a.c": source });
    expect(roundtrip(folder, ["a.c", ...TOOL, "--keep", "kept"]).status).toBe(0);
    expect(readdirSync(join(folder, "kept/a"))).toEqual(["part-1", "part-2", "part-3"]);
  });

  test("--keep overwrites nothing", () => {
    const folder = withTool("", { "a/blinded.c": "mine" });
    roundtrip(folder, ["a.c", ...TOOL, "--keep", "."]);
    expect(readFileSync(join(folder, "a/blinded.c"), "utf8")).toBe("mine");
    expect(readFileSync(join(folder, "a-2/output.c"), "utf8")).toContain("void f_main(void)");
  });
});

describe("a wrong call exits 2", () => {
  test.each([
    [["a.c"], "name the tool with --decompiler"],
    [["a.c", "--decompiler", "ida"], "ghidra, angr"],
    [["a.c", "--decompiler", "angr"], "run `cfgkat install angr`"],
    [["a.c", "--decompiler", "angr", "--transform", "cat"], "cannot be used with"],
    [["a.c", "--transform", "./absent"], "cannot run ./absent: not found"],
    [["a.c", "--decompile-with", "cat", "--cc", "./absent"], "cannot run ./absent: not found"],
    [["a.c", ...TOOL, "--timeout", "0"], "seconds above 0"],
    [["a.c", ...TOOL, "--keep", "a.c"], "a.c: not a folder"],
    [["a.c", ...TOOL, "-o", "a.c"], "will not write over a.c"],
    [["a.c", ...TOOL, "--function", "frist"], "did you mean first?"],
    [["absent.c", ...TOOL], "cannot read absent.c"],
    [["empty.c", ...TOOL], "nothing to compare"],
  ])("%j", (args, message) => {
    const folder = withTool("", { "empty.c": "" });
    const run = cfgkat(folder, ["roundtrip", ...args], { HOME: folder, XDG_DATA_HOME: folder, CFGKAT_PYTHON: "" });
    expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("install, with no Python to be found", () => {
    const folder = scratch();
    const env = { HOME: folder, XDG_DATA_HOME: folder, PYENV_ROOT: folder, PATH: folder };
    expect(cfgkat(folder, "install ghidra", env)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no Python 3.13"),
    });
    expect(readdirSync(folder)).toEqual([]);
  });
});

test.each(["SIGINT", "SIGTERM"] as const)("%s leaves no process and no temporary file", async (signal) => {
  // The tool's child holds a socket of this test's open for as long as it lives.
  const child = 'require("net").connect("alive"); require("fs").writeFileSync(process.env.TMPDIR + "/scrap", "")';
  const folder = withTool(`require("child_process").spawnSync(process.execPath, ["-e", ${JSON.stringify(child)}])`);
  const temporary = scratch();
  const server = createServer().listen(join(folder, "alive"));
  onTestFinished(() => void server.close());
  const env = { ...ENVIRONMENT, TMPDIR: temporary };
  const command = spawn(process.execPath, [CFGKAT, "roundtrip", "a.c", ...TOOL], { cwd: folder, env });
  const [socket] = (await once(server, "connection")) as [Socket];
  expect(readdirSync(temporary)).toHaveLength(1);
  const ends = [once(command, "exit"), once(socket.resume(), "close")];
  command.kill(signal);
  expect((await Promise.all(ends))[0]).toEqual([null, signal]);
  expect(readdirSync(temporary)).toEqual([]);
});
