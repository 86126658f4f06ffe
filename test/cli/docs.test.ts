import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { split } from "shlex";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS, LIMIT_FLAGS, type Limits } from "../../src/base/limits.js";
import { blocksOf, PAGES } from "./documents.js";
import { cfgkat, GOTO, LOOP, ROOT, scratch } from "./support.js";

const BLOCKS = PAGES.flatMap(blocksOf);
const CALL = /^(?:cfgkat|node dist\/cfgkat\.js)(?: |$)(.*)/s;

const helps = new Map<string, string[] | undefined>();

/** The flags that a command's help lists, or undefined if there is no such command. */
function flagsOf(command: string): string[] | undefined {
  if (!helps.has(command)) {
    const { status, stdout } = cfgkat(ROOT, ["help", command]);
    const flags = [...stdout.matchAll(/^ {2}(-\w\b)?(?:, )?(--[\w-]+)?/gm)].flatMap((match) => match.slice(1));
    helps.set(command, status === 0 ? flags.filter(Boolean) : undefined);
  }
  return helps.get(command);
}

function pattern(shown: string): RegExp {
  const lines = shown.split("\n").slice(0, -1);
  const literal = (line: string) => line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(
    `^${lines.map((line) => (line.trim() === "..." ? "(?:.*\\n)*?" : `${literal(line)}\\n`)).join("")}$`,
  );
}

describe("a console block prints what it shows", () => {
  test.each(BLOCKS.filter((block) => block.language === "console"))("$page: $heading", ({ text }) => {
    const folder = scratch();
    cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
    const [before, ...sessions] = text.replaceAll(/ \\\n\s*/g, " ").split(/^\$ /m);
    expect(before).toBe("");
    let status: number | null = 0;
    for (const session of sessions) {
      const line = session.slice(0, session.indexOf("\n")).replace(/\s+# .*/, "");
      const shown = session.slice(session.indexOf("\n") + 1);
      const call = CALL.exec(line);
      let printed: string;
      if (call) {
        const run = cfgkat(folder, split(call[1]));
        [printed, status] = [run.stdout + run.stderr, run.status];
      } else if (line === "echo $?") printed = `${status}\n`;
      else if (line.startsWith("cat ")) printed = readFileSync(join(folder, line.slice(4)), "utf8");
      else throw new Error(`a console block cannot hold "${line}"; see docs/contributing.md`);
      if (!pattern(shown).test(printed)) expect(printed, line).toBe(shown);
    }
  });
});

describe("every call in the docs has a real command and real flags", () => {
  test.each(BLOCKS.filter((block) => /^(sh|yaml)$/.test(block.language)))("$page: $heading", ({ text }) => {
    expect(text).not.toMatch(/npx cfgkat|npm i(nstall)? (-g )?cfgkat/);
    const calls = text
      .replaceAll("\\\n", " ")
      .matchAll(/(?:^|run: |["'] ?|&& )(?:cfgkat|node dist\/cfgkat\.js) (\w+)(.*)/gm);
    for (const [, command, rest] of calls) {
      const bare = rest.replace(/"[^"]*"|'[^']*'/g, "").split(/[#|<>]|&&| -- /)[0];
      const flags = [...bare.matchAll(/ (--[a-z-]+|-[A-Za-z])/g)].map((match) => match[1]);
      expect(flagsOf(command), `cfgkat ${command}`).toEqual(expect.arrayContaining(flags));
    }
  });
});

test.each(PAGES)("the links of %s lead to files", (page) => {
  const prose = readFileSync(join(ROOT, page), "utf8").replace(/```.*?```|`[^`\n]*`/gs, "");
  const targets = [...prose.matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map((match) => match[1]);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});

describe("docs/commands.md", () => {
  const page = readFileSync(join(ROOT, "docs/commands.md"), "utf8");

  test.each(["check", "git", "pairs"])("names every flag of %s", (command) => {
    const flags = (flagsOf(command) ?? []).filter((flag) => !["-h", "--output"].includes(flag));
    expect(flags.length).toBeGreaterThan(8);
    expect(flags.filter((flag) => !new RegExp(`[\` ]${flag}\\b`).test(page))).toEqual([]);
  });

  test("gives each limit's default", () => {
    for (const [limit, flag] of Object.entries(LIMIT_FLAGS)) {
      expect(page).toContain(`| \`${flag} N\` | ${DEFAULT_LIMITS[limit as keyof Limits]} |`);
    }
  });

  test("shows a project file that is accepted", () => {
    const [{ text }] = blocksOf("docs/commands.md").filter((block) => block.language === "json");
    const folder = scratch({ "cfgkat.json": text, "a.c": LOOP, "b.c": GOTO });
    expect(cfgkat(folder, "check a.c b.c")).toEqual({ status: 0, stdout: "1 equivalent\n", stderr: "" });
  });
});
