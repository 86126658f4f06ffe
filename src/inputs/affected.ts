// Which names an edit of a header bears on, so that a file which uses none of them need not be opened.
import { diffArrays } from "diff";
import type { Sides } from "../base/result.js";
import { declaredNames } from "./declared-names.js";
import type { MacroTable } from "./macro-table.js";
import { type Item, outlineOf } from "./outline.js";
import { wordFinder } from "./source-texts.js";

/** An item, and the header that holds it. */
export interface Edit {
  header: string;
  item: Item;
}

export interface Affected {
  names: Set<string>;
  /** The headers that matter to all that include them, whatever names those use. */
  wholly: Set<string>;
  /** The headers that define an affected function or object. */
  defining: Set<string>;
}

/** Past this many, the search for the fewest edits costs more than it saves. */
const MOST_EDITS = 2000;

/** System headers read these. */
const SWITCH = /^(?:_\w+_(?:SOURCE|BITS|WINNT)|__STDC_\w+|NDEBUG)$/;

/** The items that only one version of a header has, or that moved. */
export function editsOf(header: string, texts: Sides<string>): Edit[] {
  const [left, right] = [outlineOf(texts.left), outlineOf(texts.right)];
  const parts = diffArrays(left, right, { comparator: (a, b) => a.key === b.key, maxEditLength: MOST_EDITS });
  const items = parts?.flatMap((part) => (part.added || part.removed ? part.value : [])) ?? [...left, ...right];
  return items.map((item) => ({ header, item }));
}

/** Follows `edits` to every item of the `headers` that mentions what they declare, and so on. */
export function affectedBy(
  edits: readonly Edit[],
  headers: () => Iterable<[name: string, text: string]>,
  macros: MacroTable,
): Affected {
  const affected: Affected = { names: new Set(), wholly: new Set(), defining: new Set() };
  const outlines = new Map<string, Set<Item>>();
  for (let pending = edits; pending.length > 0; ) {
    const fresh = new Set<string>();
    for (const { header, item } of pending) {
      const names = declaredNames(item, macros);
      if (!names || names.some((name) => SWITCH.test(name))) affected.wholly.add(header);
      if (item.kind === "function" || item.tokens.includes("=")) affected.defining.add(header);
      for (const name of names ?? []) if (!affected.names.has(name)) fresh.add(name);
    }
    for (const name of fresh) {
      affected.names.add(name);
      for (const paster of macros.pastersOf(name)) if (!affected.names.has(paster)) fresh.add(paster);
    }
    const mentioned = wordFinder(fresh);
    const next: Edit[] = [];
    for (const [header, text] of fresh.size > 0 ? headers() : []) {
      if (!mentioned(text)) continue;
      const items = outlines.get(header) ?? new Set(outlineOf(text));
      outlines.set(header, items);
      for (const item of items) {
        if ([...item.words].some((word) => fresh.has(word)) && items.delete(item)) next.push({ header, item });
      }
    }
    pending = next;
  }
  return affected;
}
