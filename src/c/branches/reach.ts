import { unpack } from "../preprocess/macros.js";
import { isFeatureMacro } from "../preprocess/offers.js";
import { type Branch, type Chunk, type Conditional, type Piece, subjectOf } from "./outline.js";
import type { Sources } from "./sources.js";

/** Which definitions in headers a file can use under any configuration. It goes by names, and errs towards all. */
export class Reach {
  private names: Set<number> | undefined;
  private readonly conditionals = new Set<Conditional>();

  constructor(private readonly sources: Sources) {}

  has(piece: Piece): boolean {
    const { outline } = piece.branch;
    if (outline === this.sources.main.outline) return true;
    this.names ??= this.closure();
    if (piece.conditional) return this.conditionals.has(piece.conditional);
    if (piece.directive === "define" || piece.directive === "undef") return this.names.has(subjectOf(piece));
    return !needsName(piece.chunk) || declaredBy(piece.chunk).some((name) => this.names?.has(name));
  }

  private closure(): Set<number> {
    const { sources, conditionals } = this;
    const { spellings, kinds } = sources.lexicon;
    const names = new Set<number>();
    const holders = new Map<number, (readonly Piece[])[]>();
    const hold = (name: number, pieces: readonly Piece[]): unknown =>
      holders.get(name)?.push(pieces) ?? holders.set(name, [pieces]);
    const entered = new Set<Branch>();
    // What is used depends on the conditions around it, and around each `#include` of its file.
    const enter = (branch: Branch): void => {
      if (entered.has(branch)) return;
      entered.add(branch);
      const { conditional, outline } = branch;
      if (!conditional) for (const includer of sources.includersOf(outline)) use([includer]);
      else if (!conditionals.has(conditional)) {
        conditionals.add(conditional);
        for (const { line } of conditional.branches) for (const token of line) names.add(unpack(token));
        enter(conditional.parent);
      }
    };
    const use = (pieces: readonly Piece[]): void => {
      for (const piece of pieces) {
        for (const name of piece.branch.outline.namesIn(piece)) names.add(name);
        enter(piece.conditional?.branches[0] ?? piece.branch);
      }
    };
    for (const outline of sources.files.keys()) {
      for (const piece of outline.pieces) {
        const { directive, chunk } = piece;
        if (outline === sources.main.outline || directive === "pragma") use([piece]);
        else if (directive === "define" || directive === "undef") {
          hold(subjectOf(piece), [piece]);
          if (isFeatureMacro(spellings[subjectOf(piece)])) names.add(subjectOf(piece));
        } else if (directive !== undefined || piece !== chunk.pieces[0]) continue;
        else if (needsName(chunk)) for (const name of declaredBy(chunk)) hold(name, chunk.pieces);
        else use(chunk.pieces);
      }
    }
    // Pasting may complete a name that ends in an underscore, or that stands before a `##`.
    const stems = new Set<number>();
    for (const pieces of holders.values()) {
      for (const [piece] of pieces) {
        const macro = piece.line.some((token) => kinds[unpack(token)] === "##") && piece.branch.outline.macroOf(piece);
        for (const [i, token] of macro ? macro.body.entries() : []) {
          if (macro && macro.parameterAt[i] < 0 && kinds[unpack(macro.body[i + 1] ?? 0)] === "##")
            stems.add(unpack(token));
        }
      }
    }
    const done = new Set<readonly Piece[]>();
    // A Set iterates over what is added to it meanwhile.
    for (const name of names) {
      for (const pieces of holders.get(name) ?? []) if (!done.has(pieces) && done.add(pieces)) use(pieces);
      const stem = spellings[name];
      if (!/^[A-Za-z].*_$/.test(stem) && !stems.has(name)) continue;
      for (const held of holders.keys()) if (spellings[held].startsWith(stem)) names.add(held);
    }
    return names;
  }
}

const declared = new WeakMap<Chunk, number[]>();

/** Members are left out: they are reached through their record. */
function declaredBy(chunk: Chunk): number[] {
  const { outline } = chunk.pieces[0].branch;
  const outer = (piece: Piece): boolean => piece.depth === 0 || outline.kind(piece.end - 1) !== ";";
  const names = declared.get(chunk) ?? chunk.pieces.filter(outer).flatMap((piece) => outline.declaredBy(piece));
  declared.set(chunk, names);
  return names;
}

/** Whether a chunk does nothing unless it is named: a type, a prototype, or a plain static or inline definition. */
function needsName({ pieces, isFunction, initialises }: Chunk): boolean {
  const [first] = pieces;
  const { outline } = first.branch;
  if (first.directive !== undefined) return false;
  const words = Array.from(outline.ids.subarray(first.start, first.end), (token) => outline.lexicon.spellings[token]);
  // A name in capitals may be a macro that defines anything.
  if (/^[^a-z]+$/.test(words[0]) && words[1] === "(") return false;
  if (words.some((word) => /(?:con|de)structor|section|alias|^_*(?:asm|used)_*$/i.test(word))) return false;
  if (words.some((word) => /^(?:static|typedef)$|inline/i.test(word))) return true;
  if (isFunction || initialises) return false;
  const last = pieces[pieces.length - 1];
  const onlyType = pieces.length > 1 && last.end - last.start === 1;
  return onlyType || words[0] === "extern" || (pieces.length === 1 && words.at(-2) === ")" && words[1] !== "(");
}
