import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  cfgkat,
  type Files,
  GOTO,
  LOOP,
  limit,
  ONCE,
  reported,
  scratch,
  USES_HEADER,
  writeFiles,
} from "../cli/support.js";
import { snapshot } from "./repository.js";

describe.each(["gcc", "clang"])("%s", (compiler) => {
  const cpp = `--cpp=${compiler}`;

  /** `project/` is built in `project/build`, which holds its database and a generated header. */
  function project(files: Files): string {
    const folder = scratch({
      "project/src/a.c": USES_HEADER,
      "project/include/limit.h": limit(1),
      "project/build/config.h": "#define ONE 1\n",
      ...files,
    });
    const command = `${compiler} -I. -I../include -include config.h -DWORDS='"a b"' -Wall -Werror -MD -MF a.d -save-temps -c -o a.o ../src/a.c`;
    const entry = { directory: join(folder, "project/build"), file: "../src/a.c", command };
    writeFiles(folder, { "project/build/compile_commands.json": JSON.stringify([entry]) });
    return folder;
  }

  test("reads system headers, and code that only moved is unchanged", () => {
    const source =
      '#include <assert.h>\n#include <stdio.h>\nvoid f(int n) { assert(n); printf(__FILE__ "%d" __TIME__, __LINE__); }\n';
    const folder = scratch({ "a.c": source, "dir/b.c": `\n\n${source.replace("{", "{\n;")}` });
    expect(reported(folder, `check ${cpp} a.c dir/b.c`)).toMatchObject({
      status: 0,
      verdicts: ["a.c f equivalent"],
      warnings: [],
    });
  });

  test("the time of day stays a symbol", () => {
    const folder = scratch({
      "a.c": "void f(void) { puts(__TIME__); }\n",
      "b.c": "void f(void) { puts(__DATE__); }\n",
    });
    const [{ counterexample }] = JSON.parse(
      cfgkat(folder, ["check", cpp, "--format", "json", "a.c", "b.c"]).stdout,
    ).results;
    expect([counterexample.left.text, counterexample.right.text]).toEqual(["puts(__TIME__)", "puts(__DATE__)"]);
  });

  test("places are the user's own, whatever the name, and no shell reads it", () => {
    const name = 'é "$(touch x)" \\.c';
    const folder = scratch({ [name]: `#include <stdio.h>\n${LOOP}`, "-b.c": ONCE });
    const before = snapshot(folder);
    const { results } = JSON.parse(cfgkat(folder, ["check", cpp, "--format", "json", "--", name, "-b.c"]).stdout);
    expect(results).toMatchObject([
      { verdict: "different", places: { left: { file: name, line: 2 }, right: { file: "-b.c", line: 1 } } },
    ]);
    expect(snapshot(folder)).toEqual(before);
  });

  test("encodings keep their verdicts", () => {
    const saying = (byte: string) => Buffer.from(`void f(void) { puts("${byte}"); }\n`, "latin1");
    const folder = scratch({
      "wide.c": Buffer.from(`\ufeff${LOOP}`, "utf16le"),
      "b.c": GOTO,
      "e9.c": saying("\xe9"),
      "e8.c": saying("\xe8"),
    });
    expect(cfgkat(folder, `check wide.c b.c ${cpp}`).status).toBe(0);
    expect(cfgkat(folder, `check e9.c e8.c ${cpp}`).status).toBe(1);
  });

  test.each(["-I include", "-I old/include"])("each tree has its own headers with %s", (flag) => {
    const folder = scratch({
      "old/a.c": USES_HEADER,
      "new/a.c": USES_HEADER,
      "old/include/limit.h": limit(1),
      "new/include/limit.h": limit(2),
    });
    expect(reported(folder, `check old new ${cpp} ${flag}`).verdicts).toEqual(["a.c f different"]);
  });

  test("a file that the compiler rejects is an error in the compiler's words", () => {
    const run = cfgkat(scratch({ "a.c": USES_HEADER }), `check a.c a.c ${cpp}`);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/cannot preprocess a\.c: .*limit\.h/) });
  });

  test("a copy of the tree gets the entry's flags and its own headers, and nothing is written", () => {
    const folder = project({ "copy/src/a.c": USES_HEADER, "copy/include/limit.h": "#define LIMIT (ONE + ONE)\n" });
    const before = snapshot(folder);
    for (const paths of ["project copy", "copy/src project/src", "project/src/a.c copy/src/a.c"]) {
      expect(reported(folder, `check ${paths} -p project/build`).summary).toMatchObject({
        different: 1,
        equivalent: 0,
      });
    }
    expect(snapshot(folder)).toEqual(before);
  });

  test("a copy of one file is planned with the headers that the compiler found for it", () => {
    const source = '#include "own.h"\n#ifdef RARE\nint g(void) { return @; }\n#endif\n';
    const own = "#ifdef WIDE\n#define N 1\n#else\n#define N 2\n#endif\n";
    const folder = project({
      "project/src/a.c": source.replace("@", "N"),
      "project/src/own.h": own,
      "a.c": source.replace("@", "N + 0"),
    });
    expect(reported(folder, "check project/src/a.c a.c -p project/build").status).toBe(0);
  });

  test("two copies of a tree that is neither of them have their own headers", () => {
    const folder = project({
      "x/src/a.c": USES_HEADER,
      "x/include/limit.h": limit(1),
      "y/src/a.c": USES_HEADER,
      "y/include/limit.h": limit(2),
    });
    expect(reported(folder, "check x y -p project/build").verdicts).toEqual(["src/a.c f different"]);
  });

  test("a lone copy borrows the original's headers, and a warning says so", () => {
    const folder = project({
      "project/src/a.c": '#include "limit.h"\n#include "own.h"\nvoid f(void) { stop(LIMIT, WORDS); }',
      "project/src/own.h": "",
      "elsewhere/new.c": '#include "limit.h"\n#include "own.h"\nvoid f(void) { stop(ONE, "a b"); }',
    });
    const { status, warnings } = reported(folder, "check project/src/a.c elsewhere/new.c -p project/build");
    expect(status).toBe(0);
    expect(warnings.map((warning) => warning.place?.file).sort()).toEqual([
      "project/build/config.h",
      "project/include/limit.h",
      "project/src/own.h",
    ]);
  });

  test("a source with no entry is still compared, with a warning", () => {
    const run = reported(project({ "b.c": LOOP, "c.c": GOTO }), "check b.c c.c -p project/build/compile_commands.json");
    expect(run).toMatchObject({
      status: 0,
      warnings: [{ message: expect.stringContaining("not in the compile database") }],
    });
  });
});

test("--cpp alone takes $CC, even one that refuses to redefine __LINE__", () => {
  const strict = '#!/bin/sh\ncase "$*" in *-D__LINE__*) echo "error: no" >&2; exit 1;; esac\nexec gcc -DN=1 "$@"\n';
  const folder = scratch({ strict, "a.c": "void f(void) { p(N); }", "b.c": "void f(void) { p(1); }" });
  chmodSync(join(folder, "strict"), 0o755);
  expect(cfgkat(folder, "check --cpp a.c b.c", { CC: "./strict" }).status).toBe(0);
  expect(cfgkat(folder, "check --cpp a.c b.c").status).toBe(1);
});

test("a program that is no compiler proves nothing", () => {
  expect(cfgkat(scratch({ "a.c": LOOP }), "check a.c a.c --cpp=true")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no line markers"),
  });
});
