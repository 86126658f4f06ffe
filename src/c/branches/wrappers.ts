import type { Kind } from "../lex/lexicon.js";
import type { Setting } from "../preprocess/configuration.js";
import { unpack } from "../preprocess/macros.js";
import type { Literal } from "./goal.js";
import type { Piece } from "./outline.js";
import type { Settings } from "./simulation.js";
import type { Sources } from "./sources.js";

// A generated header often defines macros that wrap text, as in `IF_VERBOSE(log(x);)`. Without it, that is not C.

/** Such a name keeps its arguments or drops them, by the option that it ends in. */
const CONDITIONAL = /^(?:IF_NOT|IF|USE|SKIP)_(\w+)$/;
const NEGATIVE = /^(?:IF_NOT|SKIP)_/;
// biome-ignore format: a table
const NEVER_FIRST = new Set<Kind>([
  ",", "||", "&&", "|", "=", "?", ":", "/", "==", "!=", "else", "if", "case", "return", "static", "{", "}",
]);
const NEVER_LAST = new Set<Kind>([",", ";", "||", "&&", "|", "&", "+", "=", "?", ":", "else", "{", "}"]);
const NEVER_BESIDE = new Set<Kind>(["identifier", "string", "number"]);

/** A call of a name in capitals that no file defines. */
interface Invocation {
  readonly piece: Piece;
  readonly name: string;
  /** The indices of its brackets. */
  readonly open: number;
  readonly close: number;
}

/** The macros of a missing header that edited code wraps text in, and how each configuration defines them. */
export class Wrappers {
  /** For each that keeps or drops its arguments, what holds when it keeps them. */
  private readonly conditional = new Map<string, { macro: string; on: boolean }>();
  private readonly others = new Set<string>();

  /** Takes the names that some pieces use as wrappers. */
  adopt(pieces: readonly Piece[], sources: Sources): void {
    const all = pieces.flatMap((piece) => invocationsIn(piece, sources));
    for (const each of all) if (!CONDITIONAL.test(each.name) && holdsStatements(each)) this.others.add(each.name);
    const named = all.filter(({ name }) => CONDITIONAL.test(name));
    const family = (name: string): string => name.slice(0, name.indexOf("_"));
    const shown = new Set([...this.conditional.keys(), ...named.filter(isNoCall).map((it) => it.name)].map(family));
    for (const { name } of named) {
      if (shown.has(family(name)) && !this.conditional.has(name)) this.conditional.set(name, switchOf(name, sources));
    }
  }

  /** For each invocation of a wrapper with a switch, what must hold for it to be reached and to keep its text. */
  usesIn(pieces: readonly Piece[], sources: Sources): { piece: Piece; literals: Literal[] }[] {
    if (this.conditional.size === 0) return [];
    const found = pieces
      .flatMap((piece) => invocationsIn(piece, sources))
      .filter((it) => this.conditional.has(it.name));
    return found.map(({ piece, open }) => ({
      piece,
      literals: found
        .filter((outer) => outer.piece === piece && outer.open <= open && open < outer.close)
        .flatMap(({ name }) => this.conditional.get(name) ?? []),
    }));
  }

  /** Whether a macro only stands for the state of wrappers. */
  isSwitch(name: string): boolean {
    return /^IF_/.test(name) && [...this.conditional.values()].some(({ macro }) => macro === name);
  }

  definitions(settings: Settings): Setting[] {
    const kept = [...this.conditional].map(([name, { macro, on }]) => ({
      name: `${name}(...)`,
      value: isOn(settings, macro) === on ? "__VA_ARGS__" : "",
    }));
    // Of any other, nothing is assumed but that it runs its statements some number of times.
    const run = [...this.others].map((name) => ({ name: `${name}(...)`, value: `while(${name}()){__VA_ARGS__}` }));
    return [...kept, ...run];
  }
}

export function isOn(settings: Settings, macro: string): boolean {
  return (settings.get(macro) ?? "0") !== "0";
}

/** `IF_VERBOSE` and `IF_NOT_VERBOSE` go together, and with an `ENABLE_VERBOSE` or the like that conditions test. */
function switchOf(name: string, sources: Sources): { macro: string; on: boolean } {
  const option = CONDITIONAL.exec(name)?.[1];
  const like = new RegExp(`^(?:ENABLE|CONFIG|CFG)_${option}$`);
  const { pieces } = sources.main.outline;
  const tested = pieces
    .flatMap(({ conditional, line }) => (conditional ? line.map(unpack) : []))
    .find((token) => like.test(sources.lexicon.spellings[token]) && sources.definitionsOf(token).length === 0);
  const macro = tested !== undefined && !sources.initial(tested) ? sources.lexicon.spellings[tested] : `IF_${option}`;
  return { macro, on: !NEGATIVE.test(name) };
}

function invocationsIn(piece: Piece, sources: Sources): Invocation[] {
  const { outline } = piece.branch;
  const found: Invocation[] = [];
  if (piece.directive !== undefined && piece.directive !== "define") return found;
  for (let at = piece.start; at < piece.end; at++) {
    if (outline.kind(at) !== "identifier" || outline.kind(at + 1) !== "(") continue;
    const token = outline.ids[at];
    const name = outline.lexicon.spellings[token];
    if (/[a-z]/.test(name) || sources.initial(token) || sources.definitionsOf(token).length > 0) continue;
    let close = at + 2;
    for (let depth = 1; close < outline.ids.length; close++) {
      depth += outline.kind(close) === "(" ? 1 : outline.kind(close) === ")" ? -1 : 0;
      if (depth === 0) break;
    }
    found.push({ piece, name, open: at + 1, close });
  }
  return found;
}

/** Whether an invocation cannot be the call of a function. */
function isNoCall({ piece, open, close }: Invocation): boolean {
  const { outline } = piece.branch;
  if (NEVER_FIRST.has(outline.kind(open + 1)) || NEVER_LAST.has(outline.kind(close - 1))) return true;
  const before = open - 2 >= piece.start + (piece.directive ? 1 : 0) && NEVER_BESIDE.has(outline.kind(open - 2));
  return before || (close + 1 < piece.end && NEVER_BESIDE.has(outline.kind(close + 1)));
}

/** Whether its one argument is statements that neither leave a loop nor declare anything for later ones. */
function holdsStatements({ piece, open, close }: Invocation): boolean {
  const { outline } = piece.branch;
  if (!piece.chunk.isFunction || piece.depth === 0 || open - 1 !== piece.start) return false;
  if (outline.kind(close - 1) !== ";") return false;
  for (let at = open + 1, depth = 0; at < close; at++) {
    const kind = outline.kind(at);
    if (kind === "break" || kind === "continue" || (kind === "," && depth === 0)) return false;
    const starts = depth === 0 && (at === open + 1 || outline.kind(at - 1) === ";");
    if (starts && outline.lexicon.words[outline.ids[at]] && !/^(?:if|else|for|while|do|return|goto)$/.test(kind)) {
      if (kind !== "identifier" || outline.kind(at + 1) === "identifier" || outline.kind(at + 1) === "*") return false;
    }
    if (kind === "(" || kind === "{") depth++;
    else if (kind === ")" || kind === "}") depth--;
  }
  return true;
}
