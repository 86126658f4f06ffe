import { rejectCxxPath } from "./cxx.js";
import { Mentions } from "./mentions.js";
import { parseFile } from "./parse/external.js";
import { Parser } from "./parse/parser.js";
import { preprocess } from "./preprocess/preprocessor.js";
import type { ReadOptions, SourceFile, TranslationUnit, UnitContents } from "./unit.js";

/** Preprocesses a C file and reads its file-level declarations. Bodies are parsed on demand. */
export function readUnit(file: SourceFile, options: ReadOptions): TranslationUnit {
  rejectCxxPath(file.path);
  const { tokens, warnings, groups, includes, main, incomplete, dependencies } = preprocess(file, options);
  const parser = new Parser(tokens, options.limits, incomplete);
  const { functions, errors } = parseFile(parser);
  const skipped = groups.neverEntered();
  const contents: UnitContents = { tokens, entities: parser.entities, skipped, groups, includes, main, options };
  return {
    path: file.path,
    functions,
    warnings,
    errors,
    incomplete,
    dependencies,
    contents,
    mentions: new Mentions(contents, functions),
    reachable: () => dependencies,
    reread: (configuration) => readUnit(file, { ...options, configuration }),
    declares: (name) => parser.names.atFileScope(tokens.lexicon.intern(name, "identifier")) !== undefined,
    locate: (span) => tokens.locate(span),
    quote: (span) => tokens.quote(span),
    macroAround: (span) => tokens.macroAround(span),
    diagnose: (span, message) => tokens.diagnosticAt(tokens.position(span.start), message),
  };
}
