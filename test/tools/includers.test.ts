// Under git, each file on which a changed header bears is compared, and no other is opened.
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cfgkat, type Files, LOOP, limit, reported, scratch, USES_HEADER, writeFiles } from "../cli/support.js";
import { commit, git, repository } from "./repository.js";

const A_DIFFERS = { status: 1, verdicts: expect.arrayContaining(["src/a.c f different"]) };

describe("with no flag, a header is found", () => {
  test.each([
    ["in another folder", '"limit.h"', "include/limit.h"],
    ["by the ending of its path", "<lib/limit.h>", "api/public/lib/limit.h"],
    ["in another case", '"Limit.H"', "src/limit.h"],
    ["with a backslash", '"lib\\limit.h"', "include/lib/limit.h"],
    ["in another normal form", '"caf\u00e9.h"', "include/cafe\u0301.h"],
    ["under the name of a system header", "<limits.h>", "include/limits.h"],
    ["through a macro", "NAME", "include/limit.tbl"],
  ])("%s", (_, written, path) => {
    const source = `#define NAME "limit.tbl"\n${USES_HEADER.replace('"limit.h"', written)}`;
    const folder = repository({ "src/a.c": source, [path]: limit(1) }, { [path]: limit(2) });
    expect(reported(folder, "git HEAD^!")).toMatchObject(A_DIFFERS);
  });

  test("nearest first, and a warning names a choice that matters", () => {
    const headers = { "src/include/limit.h": limit(1), "other/limit.h": limit(2) };
    const folder = repository({ "src/a.c": USES_HEADER, ...headers }, { "src/a.c": USES_HEADER.replace("LIMIT", "1") });
    const message = expect.stringContaining("is taken to be src/include/limit.h, not other/limit.h");
    expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 0, warnings: [{ message }] });
    expect(reported(folder, "git HEAD^! -I other").status).toBe(1);
  });

  test("though a namesake is nearer, if it is the one that changed", () => {
    const headers = { "src/unix/limit.h": limit(1), "src/win32/limit.h": limit(1) };
    const folder = repository({ "src/a.c": USES_HEADER, ...headers }, { "src/win32/limit.h": limit(2) });
    expect(reported(folder, "git HEAD^!").results).toMatchObject([
      { verdict: "different", configuration: "-Isrc/win32" },
    ]);
  });

  test("but a project's time.h is not the system's", () => {
    const source = "#include <time.h>\nlong f(void) { return CLOCKS_PER_SEC; }";
    const first = { "a.c": source, "util/time.h": "#define CLOCKS_PER_SEC 1L\n" };
    const folder = repository(first, { "a.c": source.replace("CLOCKS_PER_SEC", "1L") });
    expect(reported(folder, "git HEAD^!").status).toBe(1);
  });

  test.each([
    ["src/time.h", "-Isrc"],
    ["time.h", "-I."],
    ["lib/time.h", "-Ilib"],
  ])("yet a change to %s is tried as if it were", (header, configuration) => {
    const first = { "src/a.c": "#include <time.h>\nint f(void) { return LIMIT; }", [header]: limit(1) };
    const folder = repository(first, { [header]: limit(2) });
    expect(reported(folder, "git HEAD^!").results).toMatchObject([{ verdict: "different", configuration }]);
    writeFiles(folder, { [header]: limit(3) });
    expect(reported(folder, "git").results).toMatchObject([{ verdict: "different", configuration }]);
  });

  test("nor does a far namesake stand in for one that is generated", () => {
    const first = { "src/a.c": USES_HEADER, "src/limit.h.in": "", "deps/z/limit.h": limit(1) };
    const folder = repository(first, { "src/a.c": USES_HEADER.replace("LIMIT", "1") });
    expect(reported(folder, "git HEAD^!").status).not.toBe(0);
    writeFiles(folder, { "build/src/limit.h": limit(1) });
    expect(reported(folder, "git HEAD^!").status).toBe(0);
  });
});

describe("an includer is found", () => {
  const through = { "src/a.c": USES_HEADER.replace("limit.h", "config.h"), "limit.h": limit(1) };

  test("through a generated header", () => {
    const folder = repository({ ...through, ".gitignore": "config.h" });
    writeFiles(folder, { "build/config.h": '#include "../limit.h"', "limit.h": limit(2) });
    expect(reported(folder, "git")).toMatchObject(A_DIFFERS);
  });

  test("through a header that git takes for binary", () => {
    const wide = Buffer.from('\ufeff#include "limit.h"\n', "utf16le");
    const folder = repository({ ...through, ".gitattributes": "*.h -diff", "config.h": wide }, { "limit.h": limit(2) });
    expect(reported(folder, "git HEAD^!")).toMatchObject(A_DIFFERS);
  });

  test("through a submodule's header", () => {
    const folder = repository(through);
    git(
      folder,
      `-c protocol.file.allow=always submodule -q add ${repository({ "inc/config.h": "#include <limit.h>" })} lib`,
    );
    commit(folder);
    commit(folder, { "limit.h": limit(2) });
    expect(reported(folder, "git HEAD^!")).toMatchObject(A_DIFFERS);
  });

  test("outside a sparse checkout", () => {
    const folder = repository({ "src/a.c": USES_HEADER, "inc/limit.h": limit(1) });
    git(folder, "sparse-checkout set inc");
    writeFiles(folder, { "inc/limit.h": limit(2) });
    expect(reported(folder, "git")).toMatchObject(A_DIFFERS);
  });

  test.each(["-I inc", "-I inc --cpp=gcc"])("where a link is pointed elsewhere, with %s", (flags) => {
    const folder = repository({ "src/a.c": USES_HEADER, "v1/limit.h": limit(1), "v2/limit.h": limit(2) });
    for (const target of ["v1", "v2"]) {
      rmSync(join(folder, "inc"), { force: true });
      symlinkSync(target, join(folder, "inc"));
      commit(folder);
    }
    expect(reported(folder, `git HEAD^! ${flags}`)).toMatchObject(A_DIFFERS);
  });

  test("of a C file", () => {
    const first = { "src/a.c": USES_HEADER.replace("limit.h", "limit.c"), "src/limit.c": limit(1) };
    expect(reported(repository(first, { "src/limit.c": limit(2) }), "git HEAD^!")).toMatchObject(A_DIFFERS);
  });
});

describe("a file that does not spell a changed name still depends on it", () => {
  const CAT = "#define CAT(a, b) a##b\n";
  // Each row has what changes, with @ for 1 and then 2, a header that stays, and the function's body.
  test.each([
    ["through a macro", "#define A @", "#define B (A + 1)", "return B;"],
    ["through a type", "enum { A = @ };", "typedef struct { char c[A]; } inner; typedef inner B;", "return sizeof(B);"],
    ["through an enumerator before it", "enum { A = @, B };", "", "return B;"],
    ["through a condition", "#define A @", "#if A == 1\n#define B 3\n#else\n#define B 4\n#endif", "return B;"],
    ["through an object", "#define A @", "extern char (*B)[A], C;", "return sizeof *B;"],
    ["through a tag in a record", "struct outer { struct in { char c[@]; } m; };", "", "return sizeof(struct in);"],
    ["through a macro that names a declaration", "extern char NAME[@];", "", "return sizeof real;"],
    ["by pasting", "#define max_len @", CAT, "return CAT(max_, len);"],
    ["by pasting with a prefix", "#define max_len @", "#define MAX(x) max_##x", "return MAX(len);"],
    [
      "by pasting what macros give",
      "#define ab2 @",
      `${CAT}#define X(p, q) CAT(p, q)\n#define P ab`,
      "return X(P, 2);",
    ],
    ["by a paster that is passed", "#define k_x @", "#define K(n) k_##n\n#define ALL(F) F(x)", "return ALL(K);"],
    ["through a pragma", "#pragma pack(@)", "struct s { char c; int i; };", "return sizeof(struct s);"],
    [
      "through a switch of the system",
      "#if @ == 2\n#define NDEBUG\n#endif",
      "#include <assert.h>",
      "assert(g()); return 0;",
    ],
    ["through a macro that declares", "DECLARE(@)", "", "return sizeof made;"],
  ])("%s", (_, changing, staying, body) => {
    const before = "#define NAME real\n#define DECLARE(n) extern char made[n];\n";
    const source = `#include "0.h"\n#include "1.h"\n#include "2.h"\nint f(void) { ${body} }\n`;
    const version = (value: string): Files => ({ "1.h": `${changing.replace("@", value)}\n` });
    const folder = repository(
      { "src/a.c": source, "0.h": before, "2.h": `${staying}\n`, ...version("1") },
      version("2"),
    );
    const { status, verdicts } = reported(folder, "git HEAD^!");
    expect(verdicts).toContainEqual(expect.stringMatching(/^src\/a.c (f|struct \w+) (different|unknown)/));
    expect(status).not.toBe(0);
  });

  test.each([
    ["a statement", "", "stop(@);"],
    ["a list of values", "int t[] = {", "@, 3"],
    ["a member", "struct {", "char c[@];"],
  ])("where the header is %s", (_, opening, text) => {
    const closing = opening === "" ? "" : opening.includes("=") ? "}; use(t);" : "} s; use(sizeof s);";
    const source = `void f(void) { ${opening}\n#include "part.inc"\n${closing} }`;
    const version = (value: string): Files => ({ "src/part.inc": text.replace("@", value) });
    expect(reported(repository({ "src/a.c": source, ...version("1") }, version("2")), "git HEAD^!")).toMatchObject(
      A_DIFFERS,
    );
  });

  test("where an included file defines a function with it", () => {
    const first = { "a.c": '#include "limit.h"\n#include "f.inc"\n', "f.inc": "int f(void) { return LIMIT; }" };
    const folder = repository({ ...first, "limit.h": limit(1) }, { "limit.h": limit(2) });
    expect(reported(folder, "git HEAD^!").verdicts).toEqual(["a.c f different"]);
  });
});

test.each([
  ["a prototype", "API(size_t) added(const char *name, size_t) __attribute__((nonnull));"],
  ["a macro", "#define ADDED 1"],
  ["a type", "typedef struct added { size_t n; } added_t;"],
  ["a comment", "/* size_t */"],
])("no file is opened for %s that it does not use, and the change passes", (_, line) => {
  const header = "#define API(t) extern t\n#define CAT(a, b) a##b\ntypedef unsigned long size_t;\n";
  const first = { "a.c": '#include "a.h"\nAPI(size_t) f(void) { return CAT(1, 2); }', "a.h": header };
  const folder = repository(first, { "a.h": `${header}${line}\n` });
  expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 0, results: [] });
});

describe("what is not read", () => {
  test.each(["k.S", "parse.y", "scan.l", "a.cpp", "config.h.in"])("%s has a result if it changes", (name) => {
    const folder = repository({ "a.c": LOOP, [name]: "one\ntwo\n" }, { [name]: "one\nthree\n" });
    const result = { name, kind: "text", verdict: "unknown", places: { right: { file: name, line: 2 } } };
    expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 3, results: [result] });
    expect(reported(folder, `git HEAD^! --skip ${name} --allow-empty`).status).toBe(0);
  });

  test("but not for a comment in C++", () => {
    const folder = repository({ "a.cpp": 'auto s = "//"; // a\n' }, { "a.cpp": 'auto  s = "//"; /* b */\n' });
    expect(reported(folder, "git HEAD^!").status).toBe(0);
    commit(folder, { "a.cpp": 'auto s = "// ";\n' });
    expect(reported(folder, "git HEAD^!").status).toBe(3);
  });

  test("or if it uses a macro that changes", () => {
    const folder = repository(
      { "k.S": '#include "limit.h"\nmov $LIMIT, %eax\n', "limit.h": limit(1) },
      { "limit.h": limit(2) },
    );
    expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 3, verdicts: ["k.S k.S unknown"] });
  });

  test("a C++ header counts only if it changes", () => {
    const cxx = '#include <vector>\n#include "limit.h"\ninline int g() { return LIMIT; }\n';
    const folder = repository(
      { "a.c": USES_HEADER, "x.h": cxx, "limit.h": limit(1) },
      { "limit.h": "#define LIMIT (1)\n" },
    );
    expect(reported(folder, "git HEAD^!").status).toBe(0);
    commit(folder, { "x.h": cxx.replace("LIMIT", "2") });
    expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 3, verdicts: ["x.h x.h unknown"] });
  });

  test("a submodule that moved or was edited", () => {
    const folder = repository({ "a.c": LOOP });
    git(folder, `-c protocol.file.allow=always submodule -q add ${repository({ "limit.h": limit(1) })} lib`);
    commit(folder);
    writeFiles(folder, { "lib/stray.txt": "" });
    expect(cfgkat(folder, "git --allow-empty").status).toBe(0);
    writeFiles(folder, { "lib/limit.h": limit(2) });
    expect(reported(folder, "git")).toMatchObject({ status: 3, verdicts: ["lib lib unknown"] });
    commit(join(folder, "lib"));
    commit(folder);
    const reason = { message: expect.stringContaining("moved from") };
    expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 3, results: [{ kind: "text", reason }] });
  });
});

describe("a compile database", () => {
  const database = (directory: string, ...flags: string[]): string =>
    JSON.stringify(flags.map((each) => ({ directory, file: "src/a.c", command: `${each} -c src/a.c` })));

  test.each(["compile_commands.json", "build/compile_commands.json"])("in %s needs no flag, and is not run", (path) => {
    const source = "#include <limit.h>\nvoid f(void) { stop(LIMIT + STEP); }";
    const first = { "src/a.c": source, "src/limit.h": limit(7), "far/away/limit.h": limit(1) };
    const folder = repository(first, { "src/a.c": source.replace("LIMIT + STEP", "1 + 2") });
    expect(reported(folder, "git HEAD^!").status).not.toBe(0);
    writeFiles(folder, { [path]: database(folder, "no-such-compiler -Ifar/away -DSTEP=2") });
    expect(reported(folder, "git HEAD^!")).toMatchObject({ status: 0, warnings: [] });
    writeFiles(folder, { [path]: "[" });
    expect(reported(folder, "git HEAD^!").warnings[0].message).toContain("its flags are not used");
  });

  describe.each([[""], [" -p build"]])("with the flags '%s'", (flag) => {
    test("each entry of a file counts", () => {
      const source = "void f(void) { stop(N); }";
      const folder = repository({ "src/a.c": source }, { "src/a.c": source.replace("N", "1") });
      writeFiles(folder, { "build/compile_commands.json": database(folder, "gcc -DN=1", "gcc -DN=2") });
      expect(reported(folder, `git HEAD^!${flag}`).results).toMatchObject([
        { verdict: "different", configuration: "-DN=2" },
      ]);
    });

    test.each([
      ["-funsigned-char", "char c", "c == 200"],
      ["-m32", "unsigned u", "u + 1L == 0"],
    ])("%s sets the target", (target, parameter, condition) => {
      const source = (body: string): Files => ({ "src/a.c": `int f(${parameter}) { ${body} return 0; }` });
      const folder = repository(source(`if (${condition}) return 1;`), source(""));
      const statusWith = (flags: string): number | null => {
        writeFiles(folder, { "build/compile_commands.json": database(folder, flags) });
        return reported(folder, `git HEAD^!${flag}`).status;
      };
      expect([statusWith("gcc -fsigned-char"), statusWith(`gcc ${target}`)]).toEqual([0, 1]);
    });

    test("a file of -include is a header", () => {
      const folder = repository(
        { "src/a.c": "void f(void) { stop(LIMIT); }", "cfg.inc": limit(1) },
        { "cfg.inc": limit(2) },
      );
      writeFiles(folder, { "build/compile_commands.json": database(folder, "gcc -include cfg.inc") });
      expect(reported(folder, `git HEAD^!${flag}`)).toMatchObject(A_DIFFERS);
    });

    test("each side reads its own copy of what CMake precompiles", () => {
      const header = (value: number): Files => ({ "limit.h": `#ifndef L\n#define L\n${limit(value)}#endif\n` });
      const folder = repository({ "src/a.c": USES_HEADER.replace("limit.h", "../limit.h"), ...header(1) }, header(2));
      const list = `/* generated */\n#pragma GCC system_header\n#include <stdio.h>\n#include "${folder}/limit.h"\n`;
      const command = `gcc -include ${scratch({ "cmake_pch.h": list })}/cmake_pch.h`;
      writeFiles(folder, { "build/compile_commands.json": database(folder, command) });
      expect(reported(folder, `git HEAD^!${flag}`)).toMatchObject(A_DIFFERS);
    });
  });

  test("a compiler that strays into the working tree proves nothing", () => {
    const folder = repository({ "limit.h": limit(1) });
    commit(folder, { "a.c": USES_HEADER.replace("limit.h", `${folder}/limit.h`) });
    commit(folder, { "limit.h": limit(2) });
    const stderr = expect.stringContaining("from the working tree");
    expect(cfgkat(folder, "git HEAD^! --cpp=gcc")).toMatchObject({ status: 2, stderr });
  });
});

test("includers are left only once a difference has settled the exit code", () => {
  const harmless = Array.from({ length: 30 }, (_, i) => [`${i}.c`, USES_HEADER.replace("LIMIT", "LIMIT > 0")]);
  const first = { ...Object.fromEntries(harmless), "z.c": USES_HEADER, "limit.h": limit(1) };
  const folder = repository(first, { "limit.h": limit(2) }, { "limit.h": "#define LIMIT 0\n" });
  expect(reported(folder, "git HEAD~^!")).toMatchObject({ status: 1, warnings: [], summary: { different: 1 } });
  const message = expect.stringContaining("27 more");
  expect(reported(folder, "git HEAD^!")).toMatchObject({
    status: 1,
    warnings: [{ message }],
    summary: { different: 4 },
  });
  expect(reported(folder, "git HEAD^! --all-includers").summary.different).toBe(31);
});

test("includers that would take minutes are unknown, not passed", () => {
  const sources = Array.from({ length: 300 }, (_, i) => [`${i}.c`, USES_HEADER]);
  const padding = `/*${" ".repeat(2 ** 21)}*/\n`;
  const first = { ...Object.fromEntries(sources), "limit.h": padding + limit(1) };
  const { status, verdicts } = reported(
    repository(first, { "limit.h": `${padding}#define LIMIT (1)\n` }),
    "git HEAD^!",
  );
  expect(verdicts).toContainEqual(expect.stringContaining("(includers) unknown"));
  expect(status).toBe(3);
});

test("a function that an included file loses is missing, and is reported once", () => {
  const first = { "a.c": '#include "t.inc"\n', "b.c": '#include "t.inc"\n', "t.inc": LOOP };
  expect(reported(repository(first, { "t.inc": "\n" }), "git HEAD^!")).toMatchObject({
    status: 1,
    verdicts: ["a.c f missing"],
  });
});

test.each(["", " --cpp=gcc"])("a header counts though only a branch that is off includes it%s", (flag) => {
  const source = '#ifdef RARE\n#include "limit.h"\n#else\n#define LIMIT 0\n#endif\nint f(void) { return LIMIT; }\n';
  const folder = repository({ "src/a.c": source, "src/limit.h": limit(1) }, { "src/limit.h": limit(2) });
  expect(reported(folder, `git HEAD^!${flag}`)).toMatchObject(A_DIFFERS);
});
