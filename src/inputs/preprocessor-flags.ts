import { basename, resolve } from "node:path";
import type { Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import { decodeText } from "../c/decode.js";
import { readBytes, readIfPresent, statOf } from "./files.js";
import { splitWords } from "./words.js";

/** A compiler's command line, cut down to what bears on preprocessing. */
export interface Invocation {
  /** With the words that select a compiler within it, as in `zig cc`. */
  program: string[];
  flags: Flag[];
}

/** `path` is set, and absolute, where the flag names a folder or a file of headers. */
export interface Flag {
  words: string[];
  path?: string;
}

/** These run the compiler that follows them, and keep files of their own. */
const LAUNCHER = /^(ccache|sccache|distcc|icecc|env)$|^\w+=/;

const PATH_FLAG = /^(-I|-iquote|-isystem|-idirafter|-include|-imacros|--include-directory=?|--include=?)(.*)$/s;

/** Flags whose value is the next word. */
const TAKES_VALUE =
  /^-(o|x|D|U|L|l|B|M[FTQJ]|X\w+|mllvm|arch|target|i(sysroot|prefix|withprefix\w*|nclude-pch)|aux-info|dump(base|base-ext|dir)|-(output|param|sysroot|serialize-diagnostics))$/;

/** Flags that write a file, or that change the form of the output. */
const DROPPED = new RegExp(
  [
    "^-(c|S|E|P|C|CC|H|v|###|pipe|d[A-Z]+)$",
    "^-(o(?!bjc)|x|M|g(?!cc-)|W|Xlinker|Xassembler|mllvm|aux-info|dump|include-pch|-?save-|-?coverage|-output|-write-)",
    "^--(serialize-diagnostics|(user-)?dependencies|analyze|compile$|assemble$)",
    "^-f(dump|opt-info|time-|save-|proc-stat|test-coverage|profile|stack-usage|callgraph|diagnostics|deps-|crash-)",
    "^-f(syntax-only|directives-only|working-directory|pch|modules|plugin|preprocessed|rewrite-|debug-cpp)",
  ].join("|"),
);

const MOST_NESTED = 8;

const INPUT = /^[^-].*\.(c|h|i|cc|cpp|cxx|m|s|o|lo|obj|a|la|so)$/is;

/** Reads a command that was meant to run in `directory`, dropping its inputs and whatever would write a file. */
export function invocationOf(command: readonly string[], directory: string, limits: Limits): Invocation {
  const start = command.findIndex((word) => !LAUNCHER.test(basename(word)) && !LAUNCHER.test(word));
  const [name, ...rest] = command.slice(Math.max(start, 0));
  const program = [/[/\\]/.test(name) ? resolve(directory, name) : name];
  while (/^[a-z]+$/.test(rest[0] ?? "")) program.push(...rest.splice(0, 1));
  const words = unwrapped(rest.flatMap((word) => responseWords(word, directory, limits)));
  const flags: Flag[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const pathFlag = word === "-I-" || word === "-include-pch" ? null : PATH_FLAG.exec(word);
    if (pathFlag) {
      const value = pathFlag[2] || (words[++index] ?? "");
      const flag = pathFlag[1].replace(/=$/, "");
      const path = resolve(directory, value);
      // `-include x.h` searches the include path for a file that is not there.
      flags.push(statOf(path) || !/include$|imacros/.test(flag) ? { words: [flag], path } : { words: [flag, value] });
    } else {
      const flag = TAKES_VALUE.test(word) ? [word, words[++index] ?? ""] : [word];
      if (!DROPPED.test(word) && !INPUT.test(word) && word !== "--") flags.push({ words: flag });
    }
  }
  return { program, flags: flags.flatMap((flag) => withListOpened(flag, limits)) };
}

/** `open` are the response files that this word comes from. */
function responseWords(word: string, directory: string, limits: Limits, open: readonly string[] = []): string[] {
  if (!word.startsWith("@")) return [word];
  const path = resolve(directory, word.slice(1));
  if (open.includes(path)) throw new InputError({ message: `${path}: this response file names itself` });
  if (open.length > MOST_NESTED) throw new InputError({ message: `${path}: response files are nested too deeply` });
  const words = splitWords(decodeText(readBytes(path, limits), path));
  if (!words) throw new InputError({ message: `${path}: a quote is not closed` });
  return words.flatMap((inner) => responseWords(inner, directory, limits, [...open, path]));
}

/**
 * CMake's precompiled header is a list of others, by absolute paths that would lead every version to the same tree.
 * Each becomes a flag of its own, whose path can be moved.
 */
function withListOpened(flag: Flag, limits: Limits): Flag[] {
  const content = flag.path && /^--?include$/.test(flag.words[0]) ? readIfPresent(flag.path, limits) : undefined;
  if (!content) return [flag];
  const text = new TextDecoder().decode(content).replace(/\/\*.*?\*\/|#pragma \w+ system_header/gs, "");
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const names = lines.map((line) => /^#include (?:"((?:\/|\w:).*)"|<(.*)>)\s*$/.exec(line));
  if (names.includes(null) || !names.some((match) => match?.[1])) return [flag];
  return names.map((it) =>
    it?.[1] ? { words: ["-include"], path: resolve(it[1]) } : { words: ["-include", it?.[2] ?? ""] },
  );
}

/** Of the flags that `-Wp,`, `-Xpreprocessor` and `-Xclang` pass down, only those for macros and headers are kept. */
function unwrapped(words: readonly string[]): string[] {
  const plain: string[] = [];
  const inner: string[] = [];
  for (let index = 0; index < words.length; index++) {
    if (words[index].startsWith("-Wp,")) inner.push(...words[index].split(",").slice(1));
    else if (/^-X(preprocessor|clang)$/.test(words[index])) inner.push(words[++index] ?? "");
    else plain.push(words[index]);
  }
  const bare = /^-([DUI]|include|imacros|isystem|iquote)$/;
  const kept = inner.filter(
    (word, index) => /^-[DUI]/.test(word) || bare.test(word) || bare.test(inner[index - 1] ?? ""),
  );
  return [...plain, ...kept];
}
