import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { invocationOf } from "../../src/inputs/preprocessor-flags.js";
import { scratch } from "./support.js";

function kept(command: string, folder = "/build"): string {
  const { program, flags } = invocationOf(command.split(" "), folder, DEFAULT_LIMITS);
  return [...program, ...flags.flatMap(({ words, path }) => [...words, ...(path ? [path] : [])])].join(" ");
}

test.each([
  "-c -o a.o a.c",
  "-oa.o ../src/a.c b.c --output=a.o --output a.o",
  "-MD -MP -MT a.o -MF .deps/a.Tpo -MFa.d -MMD -MJ a.json",
  "-Wp,-MMD,.a.o.d -Wp,-MD,a.d -Xpreprocessor -MD -Xpreprocessor a.d",
  "-Xclang -dependency-file -Xclang a.d --serialize-diagnostics a.dia",
  "-save-temps -save-temps=obj --coverage -ftest-coverage -fdump-tree-all -ftime-trace -aux-info a.txt",
  "-E -P -C -dM -g3 -fdirectives-only -x c++ -Werror",
  "-mllvm -x86-asm-syntax=intel",
  "-include-pch all.pch -fplugin=./plugin.so",
])("drops %s", (flags) => {
  expect(kept(`cc -DA ${flags} -DB`)).toBe("cc -DA -DB");
});

test.each([
  "-std=gnu11 -O2 -pthread -m32 -fopenmp -funsigned-char -nostdinc -undef",
  "-D NAME=a.c -U OTHER -target arm-none-eabi --sysroot /sdk",
  "-include searched.h",
])("keeps %s", (flags) => {
  expect(kept(`cc ${flags}`)).toBe(`cc ${flags}`);
});

test("finds each folder of headers, from the folder of the build", () => {
  expect(kept("cc -I. -I ../lib -isystem/opt/x -iquote q -idirafter z")).toBe(
    "cc -I /build -I /lib -isystem /opt/x -iquote /build/q -idirafter /build/z",
  );
});

test("the program keeps its subcommand, and is found from the folder of the build", () => {
  expect(kept("../tools/zig cc a.c -DA")).toBe("/tools/zig cc -DA");
});

test("looks through launchers, wrapped flags and response files", () => {
  const folder = scratch({ "flags.rsp": '-DA="1 + 2"\n-o a.o -include config.h', "config.h": "" });
  expect(kept("CCACHE_DIR=/x /usr/bin/ccache gcc -Wp,-D_FORTIFY_SOURCE=2,-MD,a.d @flags.rsp", folder)).toBe(
    `gcc -DA=1 + 2 -include ${join(folder, "config.h")} -D_FORTIFY_SOURCE=2`,
  );
});

test("a response file may name another, but not itself", () => {
  const folder = scratch({ "a.rsp": "-DA @b.rsp", "b.rsp": "-DB", "loop.rsp": "@loop.rsp" });
  expect(kept("cc @a.rsp", folder)).toBe("cc -DA -DB");
  expect(() => kept("cc @loop.rsp", folder)).toThrow("names itself");
});
