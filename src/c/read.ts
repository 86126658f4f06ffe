import { Outlines } from "./branches/outline.js";
import { Sources } from "./branches/sources.js";
import { rejectCxxPath } from "./cxx.js";
import { adopt, lackingMacros } from "./dialects/adopt.js";
import { dialectFor } from "./dialects/detect.js";
import { Tokens } from "./lex/tokens.js";
import { Mentions } from "./mentions.js";
import { parseFile } from "./parse/external.js";
import { Parser } from "./parse/parser.js";
import { type Preprocessed, preprocess } from "./preprocess/preprocessor.js";
import { abiMacros } from "./stand-ins/abi-macros.js";
import { abiOf } from "./target.js";
import type { ReadOptions, SourceFile, TranslationUnit, UnitContents } from "./unit.js";

/** Preprocesses a C file and reads its file-level declarations. Bodies are parsed on demand. */
export function readUnit(file: SourceFile, options: ReadOptions): TranslationUnit {
  rejectCxxPath(file.path);
  const abi = abiOf(options.abi, options.unsignedChar);
  const sized = abi.mark ? { ...options, presets: [...abiMacros(abi), ...(options.presets ?? [])] } : options;
  const preprocessed = preprocess(file, sized);
  const { tokens, incomplete } = preprocessed;
  const dialect = dialectFor(tokens, incomplete, options.dialect);
  const lacking = lackingMacros(tokens, dialect, options.presets ?? []);
  if (lacking.length > 0 || (dialect.abi && !options.abi)) {
    const presets = [...lacking, ...(options.presets ?? [])];
    return readUnit(file, { ...options, abi: options.abi ?? dialect.abi, dialect: dialect.name, presets });
  }
  tokens.abi = abi;
  adopt(tokens, dialect);
  return unitOf(file, preprocessed, sized);
}

function unitOf(file: SourceFile, preprocessed: Preprocessed, options: ReadOptions): TranslationUnit {
  const { tokens, warnings, groups, includes, main, offers, incomplete, dependencies } = preprocessed;
  const parser = new Parser(tokens, options.limits, incomplete);
  const { functions, errors } = parseFile(parser);
  const { entities } = parser;
  const skipped = groups.neverEntered();
  const contents: UnitContents = { tokens, entities, skipped, groups, includes, main, offers, options };
  return {
    path: file.path,
    functions,
    warnings,
    errors,
    incomplete,
    dependencies,
    contents,
    mentions: new Mentions(contents, functions),
    reachable() {
      // Visiting the sources asks for every header.
      if (skipped.length > 0) new Sources(contents, Outlines.shared());
      return [...includes.asked.keys()];
    },
    reread: (configuration) => readUnit(file, { ...options, configuration }),
    respelled: (spellings) => unitOf(file, { ...preprocessed, tokens: respelled(tokens, spellings) }, options),
    declares: (name) => parser.names.atFileScope(tokens.lexicon.intern(name, "identifier")) !== undefined,
    locate: (span) => tokens.locate(span),
    quote: (span) => tokens.quote(span),
    macroAround: (span) => tokens.macroAround(span),
    diagnose: (span, message) => tokens.diagnosticAt(tokens.position(span.start), message),
  };
}

/** The copy shares all but its tokens' numbers. */
function respelled(tokens: Tokens, spellings: ReadonlyMap<number, string>): Tokens {
  const ids = tokens.ids.slice();
  for (const [index, spelling] of spellings) ids[index] = tokens.lexicon.intern(spelling, "identifier");
  return Object.assign(Object.create(Tokens.prototype), tokens, { ids });
}
