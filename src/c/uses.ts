import type { Span } from "../base/place.js";
import { isLinked } from "./linked.js";
import { isName } from "./mentions.js";
import type { TranslationUnit } from "./unit.js";

const used = new WeakMap<TranslationUnit, ReadonlySet<string>>();

export function isHeader(path: string): boolean {
  return !/\.[ci]$/.test(path) && /\.\w+$/.test(path);
}

/** Whether what an `#include` names, brackets and all, is taken to hold declarations alone. */
export function isHeaderName(written: string): boolean {
  return /^[<"](?:.*\.h|[^.]*)[>"]$/.test(written);
}

/** The names in some definitions, and in the declarations that those names lead to. No other body is entered. */
export function namesBehind(unit: TranslationUnit, definitions: readonly Span[]): Set<string> {
  const { mentions, contents } = unit;
  const names = new Set(definitions.flatMap((definition) => [...mentions.namesIn(definition)]));
  const waiting = new Set(contents.entities);
  for (let size = 0; size < names.size; ) {
    size = names.size;
    for (const entity of waiting) {
      if (!entity.names.some((name) => names.has(name))) continue;
      waiting.delete(entity);
      for (const name of mentions.namesIn(entity)) names.add(name);
    }
  }
  return names;
}

/** The names that can be reached from what a file gives to the linker, or a header to its includers. */
export function usedNames(unit: TranslationUnit): ReadonlySet<string> {
  const known = used.get(unit);
  if (known) return known;
  const { tokens, entities } = unit.contents;
  const { mentions } = unit;
  const spans = new Map<string, Span[]>();
  const names = new Set<string>();
  const declare = (name: string, span: Span): unknown => spans.get(name)?.push(span) ?? spans.set(name, [span]);
  const use = ({ start, end }: Span): void => {
    for (let at = start; at < end; at++) if (isName(tokens, at)) names.add(tokens.spelling(at));
  };
  const offers = isHeader(unit.path);
  for (const definition of unit.functions) {
    const { name, internal, included } = definition;
    const inline = included && mentions.declarationsOf(name).every((it) => it.inline && it.storage !== "extern");
    declare(name, definition);
    if (!(internal || inline) || (offers && !included) || mentions.byLinker(name)) names.add(name);
  }
  for (const entity of entities) {
    if (entity.category === "text") use(entity);
    else for (const name of entity.names) declare(name, entity);
    if (!isLinked(entity) || entity.category === "function") continue;
    const defines = entity.category === "object" && (entity.storage !== "extern" || entity.initializer);
    const visible = entity.storage !== "static" || (offers && !tokens.isIncluded(entity.at));
    if (defines && (visible || mentions.byLinker(entity.label))) names.add(entity.label);
  }
  // A missing file that is no header may use anything.
  if (tokens.notes.some(({ kind, text }) => kind === "missing header" && !isHeaderName(text))) {
    for (const name of spans.keys()) names.add(name);
  }
  // A Set iterates over what is added to it meanwhile.
  for (const name of names) {
    for (const span of spans.get(name) ?? []) use(span);
  }
  used.set(unit, names);
  return names;
}
