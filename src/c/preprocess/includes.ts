import { limitMessage } from "../../base/limits.js";
import { InputError } from "../../base/place.js";
import { decodeLosslessly } from "../decode.js";
import type { SourceText } from "../lex/source-text.js";
import type { Tokens } from "../lex/tokens.js";
import type { ReadOptions } from "../unit.js";
import { builtInHeader } from "./headers.js";

export interface Header {
  readonly source: SourceText;
  /** Which include path it was found on, or -1: `#include_next` goes on from there. */
  readonly folder: number;
}

const ABSOLUTE = /^(?:[A-Za-z]:)?[\\/]/;

/** A header that many files include comes as the same bytes each time. */
const decoded = new WeakMap<Uint8Array, string>();

/** Finds and loads the files of one translation unit, each once. */
export class Includes {
  /** Every path asked for, with what was there. */
  readonly asked = new Map<string, SourceText | undefined>();
  private readonly builtIn = new Map<string, SourceText>();

  constructor(
    private readonly tokens: Tokens,
    private readonly options: ReadOptions,
  ) {}

  load(path: string, content: Uint8Array | string, origin: SourceText["origin"]): SourceText {
    const { limits } = this.options;
    if (content.length > limits.fileSize) {
      throw new InputError({ message: `${path} is ${limitMessage("fileSize", limits)}` });
    }
    if (typeof content === "string" || origin === "main") {
      return this.tokens.addSource(path, decodeLosslessly(content, path), origin);
    }
    const text = decoded.get(content) ?? decodeLosslessly(content, path);
    decoded.set(content, text);
    return this.tokens.addSource(path, text, origin);
  }

  /** `written` is `"name"` or `<name>`. The search ends at the built-in headers. */
  find(written: string, from: Header, next: boolean): Header | undefined {
    const name = written.slice(1, -1);
    const beside = written[0] === '"' && !next;
    if (beside || ABSOLUTE.test(name)) {
      const source = this.read(ABSOLUTE.test(name) ? name : from.source.path.replace(/[^\\/]*$/, "") + name);
      if (source) return { source, folder: -1 };
      if (ABSOLUTE.test(name)) return undefined;
    }
    const folders = this.options.includePaths ?? [];
    const first = from.source.origin === "built-in" ? folders.length : next ? from.folder + 1 : 0;
    for (let folder = first; folder < folders.length; folder++) {
      const source = this.read(`${folders[folder] || "."}/${name}`);
      if (source) return { source, folder };
    }
    const searches = !next && from.source.origin !== "built-in";
    const path = searches ? this.options.searchHeader?.(written, from.source.path) : undefined;
    const found = path === undefined ? undefined : this.read(path);
    if (found) return { source: found, folder: folders.length };
    const text = builtInHeader(name, this.options);
    if (text === undefined) return undefined;
    const source = this.builtIn.get(name) ?? this.tokens.addSource(`<${name}>`, text, "built-in");
    this.builtIn.set(name, source);
    return { source, folder: folders.length };
  }

  /** The file of an `-include`: at that path, or else wherever `<name>` is found. */
  forced(name: string, main: Header): Header | undefined {
    const source = this.read(name);
    return source ? { source, folder: -1 } : this.find(`<${name}>`, main, false);
  }

  private read(written: string): SourceText | undefined {
    const { readFile, resolveParents } = this.options;
    if (!readFile) return undefined;
    const path = normalize(resolveParents && written.includes("..") ? resolveParents(written) : written);
    if (!this.asked.has(path)) {
      const content = readFile(path);
      this.asked.set(path, content === undefined ? undefined : this.load(path, content, "included"));
    }
    return this.asked.get(path);
  }
}

function normalize(path: string): string {
  const root = /^(?:[A-Za-z]:)?[\\/]{1,2}/.exec(path)?.[0] ?? "";
  const parts: string[] = [];
  for (const part of path.slice(root.length).split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return root + parts.join("/");
}
