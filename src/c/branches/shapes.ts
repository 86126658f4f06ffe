import type { Chunk, Piece } from "./outline.js";

// What a piece is, as far as its tokens tell.

/** Whether a piece gives a macro a value that a build may well choose otherwise. None changes `TRUE` or `MAX(a, b)`. */
export function isDefault(piece: Piece): boolean {
  const macro = piece.branch.outline.macroOf(piece);
  if (!macro || macro.arity !== undefined || macro.body.length === 0 || piece.branch.conditional?.guard) return false;
  return !/^(?:true|false|null|inline|const)$/i.test(macro.name);
}

export function isEnum({ pieces: [first] }: Chunk): boolean {
  const { outline } = first.branch;
  return outline.kind(first.start) === "enum" || outline.kind(first.start + 1) === "enum";
}

/** Whether a piece is a whole declaration that defines nothing. */
export function isPrototype(piece: Piece): boolean {
  const { outline } = piece.branch;
  if (piece.directive !== undefined || piece.chunk.pieces.length > 1 || piece.chunk.initialises) return false;
  const first = outline.kind(piece.start);
  const plain = outline.kind(piece.end - 2) === ")" && outline.kind(piece.start + 1) !== "(" && first !== "asm";
  return first === "extern" || (first !== "typedef" && plain);
}

/** A bracket of `extern "C" { ... }`, with any macros before it. */
export function isLinkageBlock({ branch: { outline }, end, depth }: Piece): boolean {
  return depth === 0 && (outline.kind(end - 1) === "}" || outline.kind(end - 2) === "string");
}
