import { describe, expect, test } from "vitest";
import { decodeText } from "../../src/c/decode.js";
import { read, syntaxOf, tokensOf } from "./reading.js";

const CLEAN = "// café\n#define N \\\n 2\nint é(void) {\n  return N;\n}\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const string = (content) => syntaxOf(content).body.body[0].value.text;
const returning = (literal) => `char *f(void) { return "${literal}"; }`;

describe("files as editors save them", () => {
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${CLEAN}`)],
    ["UTF-16 LE", utf16(`\ufeff${CLEAN}`)],
    ["UTF-16 BE", utf16(`\ufeff${CLEAN}`).swap16()],
    ["UTF-16 with no mark", utf16(CLEAN)],
    ["UTF-32", new Uint8Array(Uint32Array.from(`\ufeff${CLEAN}`, (c) => c.codePointAt(0)).buffer)],
    ["Latin-1", Buffer.from(CLEAN, "latin1")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["form feeds and no-break spaces", CLEAN.replace("int ", "int\f").replace("return ", "return\u00a0")],
    ["no last newline", CLEAN.trimEnd()],
    ["a last Ctrl-Z", `${CLEAN}\x1a`],
    ["escaped names", CLEAN.replace("é(", "\\u00e9(")],
  ])("%s", (_, content) => {
    expect(tokensOf(content)).toBe("int é ( void ) { return 2 ; }");
    const unit = read(content);
    expect(unit.locate(unit.functions[0].parse().syntax.body.body[0])).toEqual({ file: "a.c", line: 5, column: 3 });
  });

  test("Windows-1252 is shown as its characters", () => {
    expect(decodeText(Buffer.from("\x80 \x93\xe9\x94\r\n", "latin1"), "a")).toBe("€ “é”\n");
    const unit = read(Buffer.from(returning("\x80"), "latin1"));
    expect(unit.quote(unit.functions[0])).toBe(returning("€"));
  });

  test("a string is the bytes that a compiler would see", () => {
    expect(string(Buffer.from(returning("\xe9"), "latin1"))).toBe('"\\351"');
    expect(string(Buffer.from(returning("\x81"), "latin1"))).toBe('"\\201"');
    expect(string(Buffer.from(returning("é")))).toBe('"\\303\\251"');
    expect(string(utf16(`\ufeff${returning("é")}`))).toBe('"\\303\\251"');
    expect(string(Buffer.concat([Buffer.from("/* \xe9 */", "latin1"), Buffer.from(returning("é"))]))).toBe(
      '"\\303\\251"',
    );
  });
});

describe("what is no C", () => {
  test("a binary file", () => {
    expect(() => read(Buffer.from("\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0"))).toThrow("a.c is a binary file");
  });

  test.each([
    "#include <iostream>",
    "namespace app { int f() { return 1; } }",
    "using namespace std;",
    "class Box : public Shape { };",
    "template <typename T> T id(T x) { return x; }",
    'extern "C" int f();',
  ])("%s", (source) => expect(() => read(`int x;\n${source}`)).toThrow(/^a\.c:2:1: this is C\+\+/));

  test("a C++ file by its name", () => expect(() => read("int x;", { path: "a.cpp" })).toThrow("a.cpp is C++"));

  test("C may use C++'s words, and guard its own", () => {
    const unit = read('#ifdef __cplusplus\nextern "C" {\n#endif\nint class, template; struct namespace { int new; };');
    expect([unit.errors, unit.declares("class")]).toEqual([[], true]);
  });
});
