import { type JSONVisitor, printParseErrorCode, visit } from "jsonc-parser";
import { DEFAULT_LIMITS, type Limits } from "../../base/limits.js";
import { InputError, type Span } from "../../base/place.js";
import { sizeGuard, type TextSource } from "../../base/text.js";
import type { Path } from "./format.js";

/** The scanner and the schema's validator both recurse. `shared` lets a deeper term be written. */
const MAX_DEPTH = 200;

const SYNTAX_ERRORS: Readonly<Record<string, string>> = {
  PropertyNameExpected: "expected a field's name in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "expected the end of the file",
  InvalidCommentToken: "JSON has no comments",
  UnexpectedEndOfString: "this string is not closed",
  InvalidEscapeCharacter: "this string has a wrong escape",
  InvalidCharacter: "this string holds a control character",
};

/** `JSON.parse`, with a place for each error. It also refuses a field given twice, one of which would be lost. */
export function parseJson(source: TextSource, limits: Limits = DEFAULT_LIMITS): unknown {
  const fail = (start: number, message: string): never => {
    throw new InputError(source.diagnose({ start, end: start }, message));
  };
  const count = sizeGuard(source, limits, "values");
  const open: Set<string>[] = [];
  const begin = (offset: number): void => {
    count(offset);
    if (open.push(new Set()) > MAX_DEPTH) fail(offset, `the JSON is nested more than ${MAX_DEPTH} deep`);
  };
  const end = (): void => void open.pop();
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onLiteralValue: (_, offset) => count(offset),
    onObjectProperty(name, offset, _length, _line, _column, path): void {
      const names = open[open.length - 1];
      if (names.has(name)) fail(offset, `${formatPath([...path(), name])}: given twice`);
      names.add(name);
    },
    onError: (code, offset) =>
      fail(offset, `not JSON: ${SYNTAX_ERRORS[printParseErrorCode(code)] ?? "unexpected text"}`),
  };
  visit(source.text, visitor, { disallowComments: true });
  return JSON.parse(source.text);
}

/** Where each value starts whose path `wanted` accepts, in the order of the text. */
export function offsetsOf(source: TextSource, wanted: (path: Path) => boolean): number[] {
  const offsets: number[] = [];
  const note = (offset: number, _length: number, _line: number, _column: number, path: () => Path): void => {
    if (wanted(path())) offsets.push(offset);
  };
  visit(source.text, { onObjectBegin: note, onArrayBegin: note, onLiteralValue: (_, ...rest) => note(...rest) });
  return offsets;
}

/** Where a field starts, or else the nearest field around it that is there. */
export function spanOf(source: TextSource, path: Path): Span {
  const start = offsetsOf(source, (at) => at.every((key, index) => key === path[index])).at(-1) ?? 0;
  return { start, end: start };
}

export function fieldError(source: TextSource, path: Path, message: string): InputError {
  return new InputError(source.diagnose(spanOf(source, path), `${formatPath(path)}: ${message}`));
}

/** As in JavaScript: `nodes[2].next`. */
function formatPath(path: Path): string {
  const steps = path.map((key) =>
    typeof key === "string" && /^[\w$]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  return steps.join("").replace(/^\./, "") || "the graph";
}
