import { DEFAULT_LIMITS } from "../../src/base/limits.js";
import { readUnit } from "../../src/c/read.js";
import { expressionKey, typeKey } from "../../src/c/type-key.js";

/** Reads a text as `a.c`. `files` are the headers that exist. */
export function read(content, { files = {}, limits = {}, path = "a.c", ...options } = {}) {
  const readFile = (name) => (Object.hasOwn(files, name) ? files[name] : undefined);
  return readUnit({ path, content }, { readFile, limits: { ...DEFAULT_LIMITS, ...limits }, ...options });
}

/** The tokens after preprocessing, with a space between each two. */
export function tokensOf(content, options) {
  const { tokens } = read(content, options).contents;
  return Array.from({ length: tokens.length }, (_, i) => tokens.spelling(i)).join(" ");
}

/** The last function of a file that has no error. */
export function syntaxOf(content, options) {
  const unit = read(content, options);
  const parsed = unit.errors.length > 0 ? { error: unit.errors[0] } : unit.functions.at(-1).parse();
  if (parsed.error) throw new Error(`${parsed.error.place.line}:${parsed.error.place.column}: ${parsed.error.message}`);
  return parsed.syntax;
}

export function bodyOf(statements, declarations = "") {
  return syntaxOf(`${declarations}\nvoid f(void) { ${statements} }`).body.body;
}

export function expressionOf(text, declarations = "") {
  return bodyOf(`return ${text};`, declarations)[0].value;
}

export const keyOf = (text, declarations) => expressionKey(expressionOf(text, declarations));
export const typeOf = (text, declarations) => typeKey(expressionOf(text, declarations).type);

/** Statements as text that shows their structure. */
export function outline(statements, declarations) {
  return bodyOf(statements, declarations)
    .filter(({ start, end }) => start < end)
    .map(show)
    .join(" ");
}

function show(s) {
  const key = (e) => (e ? expressionKey(e) : "");
  switch (s.kind) {
    case "expression":
      return `${key(s.expression)};`;
    case "declaration": {
      const { name, type, initializer } = s.variable;
      return `${name}: ${typeKey(type)}${initializer ? ` = ${key(initializer)}` : ""};`;
    }
    case "block":
      return `{${s.body.map(show).join(" ")}}`;
    case "if":
      return `if[${s.arms.map((arm) => `${key(arm.test)} -> ${show(arm.body)}`).join(" | ")}${s.otherwise ? ` | ${show(s.otherwise)}` : ""}]`;
    case "while":
    case "do":
      return `${s.kind}(${key(s.test)}) ${show(s.body)}`;
    case "for":
      return `for(${s.init ? show(s.init) : ";"} ${key(s.test)}; ${key(s.step)}) ${show(s.body)}`;
    case "switch":
      return `switch(${key(s.subject)}) ${show(s.body)}`;
    case "case":
      return `case ${key(s.low)}${s.high ? `...${key(s.high)}` : ""}:`;
    case "label":
      return `${s.label}:`;
    case "unsupported":
      return `unsupported(${s.reason})`;
    default:
      return `${[s.kind, s.label ?? key(s.value ?? s.target)].join(" ").trim()};`;
  }
}
