// Joins the chunks that esbuild splits a program into, as one script that runs each when it is first imported.
//
// Unsplit, esbuild defers a module by declaring its names in one place and assigning them in another. V8 then takes
// every constant and class for a variable, and its optimiser can fold none of them. Here each is bound once.
import { basename } from "node:path";
import { init, parse } from "es-module-lexer";

/** The text of a function of `require` and the script's own path, which returns the exports of the chunk `entry`. */
export async function link(chunks, entry) {
  await init();
  const bodies = chunks.map(({ path, text }) => `${JSON.stringify(`./${basename(path)}`)}() {\n${bodyOf(text)}\n}`);
  return `(function (require, file) {
"use strict";
const chunks$ = { ${bodies.join(",\n")} };
const loaded$ = new Map();
const meta$ = { get url() { return require("node:url").pathToFileURL(file).href; } };
function load$(name) {
  if (!loaded$.has(name)) loaded$.set(name, name in chunks$ ? chunks$[name]() : require(name));
  return loaded$.get(name);
}
async function import$(name) {
  return load$(name);
}
return load$(${JSON.stringify(`./${entry}`)});
})`;
}

/** A module as the body of a function that returns its exports. They are copied, so none may be assigned later. */
function bodyOf(text) {
  const [imports, exports] = parse(text);
  let body = "";
  let at = 0;
  for (const { type, specifier, importStart, importEnd, dynamicStart } of imports) {
    body += text.slice(at, importStart);
    at = type === "dynamic" ? dynamicStart : importEnd;
    if (type === "static") body += binding(text.slice(importStart, importEnd), specifier);
    else body += type === "dynamic" ? "import$" : "meta$";
  }
  // esbuild ends a chunk with the one statement that exports.
  const end = exports[0]?.exportStart ?? text.length;
  return `${body}${text.slice(at, end)}return ${exported(text.slice(end))};`;
}

function exported(statement) {
  const [, expression, list = "{}"] = /^export (?:default (.*)|(\{[^}]*\}));\s*$|^$/.exec(statement);
  return expression ? `{ default: ${expression} }` : list.replace(/(\S+) as ([\w$]+)/g, "$2: $1");
}

function binding(statement, name) {
  const module = `load$(${JSON.stringify(name)})`;
  if (statement.startsWith('import "')) return module;
  const names = /^import (?:\* as )?(\{[^}]*\}|\w+) from /.exec(statement)?.[1];
  if (!names) throw new Error(`cannot link ${statement}`);
  return `var ${names.replaceAll(" as ", ": ")} = ${module}`;
}
