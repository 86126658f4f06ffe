import type { Span } from "../../base/place.js";
import { KnownTypes } from "../../c/known-types.js";
import { isLinked } from "../../c/linked.js";
import { isName } from "../../c/mentions.js";
import { builtInHeader, STAND_INS } from "../../c/preprocess/headers.js";
import { typeKey } from "../../c/type-key.js";
import type { FunctionDefinition, TranslationUnit } from "../../c/unit.js";
import { usedNames } from "../../c/uses.js";
import { someNode } from "../../lower/tree.js";

// Which mentions of a name refer to something outside the function that holds them.

/** A use of a name with linkage, by text that is itself in use. Text that cannot be read is taken for one. */
export function refersTo(unit: TranslationUnit, name: string): Span | undefined {
  const used = usedNames(unit);
  if (!used.has(name)) return undefined;
  const tried = new Set<FunctionDefinition>();
  for (const index of unit.mentions.indicesOf(name)) {
    const holder = unit.mentions.functionAt(index);
    const within = ({ start, end }: Span): boolean => start <= index && index < end;
    const refers = holder
      ? !tried.has(holder) && used.has(holder.name) && mayReferTo(holder, name)
      : unit.contents.entities.some((entity) =>
          isLinked(entity)
            ? entity.initializer && within(entity.initializer)
            : entity.category === "text" && within(entity),
        );
    if (refers) return { start: index, end: index + 1 };
    if (holder) tried.add(holder);
  }
  return undefined;
}

function mayReferTo(definition: FunctionDefinition, name: string): boolean {
  const parsed = definition.parse();
  if ("error" in parsed) return true;
  const { body, variables } = parsed.syntax;
  if (variables.some(({ attributes }) => attributes.includes(`cleanup(${name})`))) return true;
  return someNode(
    body,
    () => false,
    (it) => it.kind === "name" && it.name === name && (it.declaration?.kind ?? "global") === "global",
  );
}

/** The first call of each function whose prototype converts its arguments, if it comes before that prototype. */
export function earlyCalls(unit: TranslationUnit): Map<string, Span> {
  const { tokens } = unit.contents;
  const calls = new Map<string, Span>();
  for (const definition of unit.functions) {
    for (let at = definition.start; at < definition.end && !definition.included; at++) {
      if (tokens.kind(at + 1) !== "(" || !isName(tokens, at)) continue;
      const name = tokens.spelling(at);
      const [first] = unit.mentions.declarationsOf(name);
      if (!first || first.at <= at || calls.has(name)) continue;
      const type = first.type();
      const converts =
        type.kind === "function" && type.parameters?.some((it) => it.kind !== "pointer" && typeKey(it) !== "int");
      const declaresIt = tokens.lexicon.words[tokens.ids[at - 1]] && !/^(?:return|else|do)$/.test(tokens.kind(at - 1));
      if (converts && !declaresIt && mayReferTo(definition, name)) calls.set(name, { start: at, end: at + 1 });
    }
  }
  return calls;
}

let libraryText: string | undefined;

/** Whether a stand-in declares a function of a name, which any other file may then be calling. */
export function isLibraryFunction(name: string): boolean {
  libraryText ??= STAND_INS.map((name) => builtInHeader(name)).join("\n");
  return /^\w+$/.test(name) && new RegExp(`[ *]${name}\\((?!\\*)`).test(libraryText);
}

/** The names in a definition that nothing declares. */
export function undeclaredIn(unit: TranslationUnit, definition: FunctionDefinition): string[] {
  const { tokens, options } = unit.contents;
  const parsed = definition.parse();
  const locals = "error" in parsed ? [] : [...parsed.syntax.variables, ...parsed.syntax.parameters];
  const known = new Set([definition.name, ...[...locals, ...(options.configuration ?? [])].map(({ name }) => name)]);
  const types = new KnownTypes(tokens.dialect, tokens.abi, false, true);
  const names = new Set<string>();
  let listing = false;
  for (let at = definition.start; at < definition.end; at++) {
    const kind = tokens.kind(at);
    // The names in a local enum or record are declared there.
    if (kind === "{") listing = [1, 2].some((back) => /^(?:struct|union|enum)$/.test(tokens.kind(at - back)));
    else if (kind === "}") listing = false;
    if (!isName(tokens, at)) continue;
    const name = tokens.spelling(at);
    if (listing && /^[,;=}[:]$/.test(tokens.kind(at + 1))) known.add(name);
    const isLabel = tokens.kind(at + 1) === ":" && /^[;{}:]$/.test(tokens.kind(at - 1));
    if (isLabel || /^(?:goto|struct|union|enum)$/.test(tokens.kind(at - 1))) continue;
    // Where the locals are not known, only a call or a name in capitals is surely none.
    if ("error" in parsed && /[a-z]/.test(name) && tokens.kind(at + 1) !== "(") continue;
    if (known.has(name) || unit.declares(name) || /^__|^(?:NULL|true|false|assert)$/.test(name)) continue;
    if (!types.has(name)) names.add(name);
  }
  return [...names];
}

/** Whether a macro that was not found, called outside any function, is given a part of the name. */
export function mayBePasted({ contents: { tokens, entities }, errors }: TranslationUnit, name: string): boolean {
  const spans = [...entities.filter(({ category }) => category === "text"), ...errors.map(({ span }) => span)];
  const parts = `_${name}_`;
  return spans.some(({ start, end }) => {
    for (let at = start + 1; at < end; at++)
      if (tokens.kind(at) === "identifier" && parts.includes(`_${tokens.spelling(at)}_`)) return true;
    return false;
  });
}
