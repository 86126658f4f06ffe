import { expect, test } from "vitest";
import { codeLines, LineEdits } from "../../src/report/edits/lines.js";
import { outline } from "../../src/report/edits/outline.js";
import { cfgkat, scratch } from "../cli/support.js";

/** In each file, a line that starts with "-" is only the left side's, and one with "+" only the right's. */
function alerts(files: Record<string, string>): string[] {
  const version = (side: string, dropped: string): [string, string][] =>
    Object.entries(files).map(([name, text]) => {
      const lines = text.split("\n").filter((line) => !line.startsWith(dropped));
      return [`${side}/${name}`, lines.map((line) => line.replace(/^[-+]/, "")).join("\n")];
    });
  const texts = Object.fromEntries([...version("old", "+"), ...version("new", "-")]);
  const { results } = JSON.parse(cfgkat(scratch(texts), "check old new --format sarif").stdout).runs[0];
  const lines = results.map(({ locations: [{ physicalLocation }] }) => {
    const { artifactLocation, region } = physicalLocation;
    return `${artifactLocation.uri}: ${texts[artifactLocation.uri].split("\n")[region.startLine - 1].trim()}`;
  });
  return [...new Set<string>(lines)];
}

test.each([
  ["a negated condition", "void f(int n) {\n-if (n)\n+if (!n)\n  g();\n}", "if (!n)"],
  ["a later line of a statement", "void f(void) {\n  g(1,\n-2);\n+3);\n}", "3);"],
  ["an earlier assignment", "void f(void) {\n-int x = 1;\n+int x = 2;\n  g();\n  h(x);\n}", "int x = 2;"],
  ["the edit that matters", "void f(int n) {\n-if (n) g();\n+if (n != 0) g();\n  h();\n-k(1);\n+k(2);\n}", "k(2);"],
  ["where a statement was", "void f(void) {\n  g();\n-h();\n  k();\n}", "k();"],
  ["a macro, not a comment", "-#define N 1\n+#define N 2\nvoid f(void) {\n-g(N);\n+g(N); /* new */\n}", "#define N 2"],
  ["a line inside a macro", "#define STEP \\\n  g(); \\\n-h()\n+k()\nvoid f(void) {\n  STEP;\n}", "k()"],
])("an alert lies on %s", (_, text, line) => {
  expect(alerts({ "a.c": text })).toEqual([`new/a.c: ${line}`]);
});

test.each([
  ["a macro behind another", "-#define OTHER 1\n+#define OTHER 2\n-#define N 1\n+#define N 2", "#define N 2"],
  ["an enumerator that moves another", "enum {\n  A,\n+B,\n  N\n};", "B,"],
  ["a type", "-typedef int T;\n+typedef long T;\n#define N sizeof(T)", "typedef long T;"],
  ["a condition", "-#if 1\n+#if 0\n#define N 1\n#else\n#define N 2\n#endif", "#if 0"],
])("an alert lies in a header, on %s", (_, header, line) => {
  const user = '#include "outer.h"\nvoid f(void) {\n  g(LIMIT);\n}\n';
  const files = { "a.c": user, "outer.h": '#include "inner.h"\n#define LIMIT (N + 1)\n', "inner.h": header };
  expect(alerts(files)).toEqual([`new/inner.h: ${line}`]);
});

test("an outline knows what each declaration names, and what it only uses", () => {
  const text = `extern "C" {
    struct s { T a, *b[N]; int (*call)(U u); };
    static T table[] = { ONE, TWO }; /* int hidden; */
    int f(T t) { int local; return "}"; }
    enum { A = B, C };
  }`;
  const names = outline(codeLines(text)).map((definition) => definition.names.join(" "));
  expect(names.filter(Boolean)).toEqual(["s a b int call", "table", "f", "enum A C"]);
});

test("a file that is rewritten whole is still compared", () => {
  const lines = (word: string): string => `same\n${Array.from({ length: 5000 }, (_, i) => word + i).join("\n")}\nsame`;
  const { edited } = new LineEdits(lines("a"), lines("b"));
  expect([edited.size, edited.has(1), edited.has(2), edited.has(5002)]).toEqual([5000, false, true, false]);
});
