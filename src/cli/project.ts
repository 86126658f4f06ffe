import { dirname, isAbsolute, join } from "node:path";
import type { ErrorObject } from "ajv";
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../base/place.js";
import { TextSource } from "../base/text.js";
import { decodeText } from "../c/decode.js";
import { fieldError, parseJson } from "../graph/json/text.js";
import type { Flags } from "./options.js";
import { type ListKey, type Project, validate } from "./project-schema.js";
import { nearest } from "./suggest.js";
import { assumptions, macroDefinition, macroName, names } from "./values.js";

// A project file comes with a checkout, so nothing in it may name a program to run or a file to write.

/** Puts a project file's options before those of the command line. */
export function applyProject(path: string, content: Uint8Array, command: Command): void {
  const source = new TextSource(path, decodeText(content, path));
  const project = readProject(source);
  const flags = command.opts<Flags>();
  const field = <T>(key: ListKey, parse: (text: string) => T): T[] =>
    (project[key] ?? []).map((text, index) => {
      try {
        return parse(text);
      } catch (error) {
        if (!(error instanceof InvalidArgumentError)) throw error;
        throw fieldError(source, [key, index], error.message);
      }
    });
  const folders = field("include", (folder) => (isAbsolute(folder) ? folder : join(dirname(path), folder)));
  const defined = field("define", (text) => ({ define: macroDefinition(text) }));
  const removed = field("undefine", (text) => ({ undefine: macroName(text) }));
  const listed = (key: "pure" | "impure" | "noreturn" | "skip", overruled: readonly string[] = []): string[] => [
    ...field(key, names)
      .flat()
      .filter((name) => !overruled.includes(name)),
    ...(flags[key] ?? []),
  ];
  const merged: Flags = {
    config: path,
    // The first folder that has a header wins, and the last word on a macro.
    includePaths: [...(flags.includePaths ?? []), ...folders],
    macros: [...defined, ...removed, ...(flags.macros ?? [])],
    pure: listed("pure", flags.impure),
    impure: listed("impure", flags.pure),
    noreturn: listed("noreturn"),
    skip: listed("skip", flags.function),
    assume: [...field("assume", assumptions).flat(), ...(flags.assume ?? [])],
    dialect: flags.dialect ?? project.dialect,
    abi: flags.abi ?? project.abi,
    unsignedChar: flags.unsignedChar ?? project.unsignedChar,
    standingSkips: field("skip", names).flat(),
  };
  for (const [key, value] of Object.entries(merged)) command.setOptionValue(key, value);
}

function readProject(source: TextSource): Project {
  const project = parseJson(source);
  if (validate(project)) return project;
  const [error] = validate.errors ?? [];
  const field = error.instancePath
    .split("/")
    .slice(1)
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  if (error.keyword === "additionalProperties") field.push(error.params.additionalProperty);
  if (field.length > 0) throw fieldError(source, field, complaint(error));
  throw new InputError(source.diagnose({ start: 0, end: 0 }, "a project file holds one object"));
}

function complaint({ keyword, params, message, parentSchema }: ErrorObject): string {
  if (keyword === "pattern") return "must not be empty";
  if (keyword === "enum") return `must be one of ${params.allowedValues.join(", ")}`;
  if (keyword !== "additionalProperties") return message ?? "breaks the schema";
  const keys = Object.keys(parentSchema?.properties).filter((key) => key !== "$schema");
  const guess = nearest(params.additionalProperty, keys);
  return `no such field; ${guess ? `did you mean "${guess}"?` : `there are ${keys.join(", ")}`}`;
}
