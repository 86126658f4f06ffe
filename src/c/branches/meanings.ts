import { SIDES, type Side, type Sides } from "../../base/result.js";
import type { Agenda, Context } from "./agenda.js";
import type { Edits } from "./edits.js";
import { literalOf } from "./goal.js";
import type { Piece } from "./outline.js";
import { isDefault, isEnum, isPrototype } from "./shapes.js";
import type { Sources } from "./sources.js";

/** How far the meaning of a name is followed through macros and typedefs. */
const MOST_DEPTH = 3;

/** Sets goals for the branches that give other meanings to the names in edited code. */
export class Meanings {
  /** The identifiers that the edits do not just move. */
  private readonly changedNames = new Set<number>();
  private readonly dropping = new Map<number, boolean>();

  constructor(
    private readonly sources: Sides<Sources>,
    edits: Edits,
    private readonly agenda: Agenda,
  ) {
    const balance = new Map<number, number>();
    for (const side of SIDES) {
      for (const piece of edits.pieces[side]) {
        for (const name of piece.branch.outline.namesIn(piece)) {
          balance.set(name, (balance.get(name) ?? 0) + (side === "left" ? 1 : -1));
        }
      }
    }
    for (const [name, surplus] of balance) if (surplus !== 0) this.changedNames.add(name);
  }

  /** The definitions of the names in a piece of edited code. `written`: the piece itself was edited. */
  uses(side: Side, piece: Piece, context: Context, written: boolean): void {
    const sources = this.sources[side];
    for (const name of new Set(piece.branch.outline.namesIn(piece))) {
      if (written && sources.lexicon.spellings[name] === "assert") {
        this.agenda.add(side, piece, [...context, { macro: "NDEBUG", on: true }], "flags");
        continue;
      }
      const changed = written && this.changedNames.has(name);
      const own = sources.main.outline.definitions.has(name);
      // A macro that drops its arguments hides text, which may read what the edit writes.
      if (changed || own || this.drops(sources, name, MOST_DEPTH)) this.follow(side, name, context, changed, 0);
    }
  }

  /** The definitions of a function, and of the macros, types and constants in them. Its own callees come by themselves. */
  callee(side: Side, name: number, context: Context): void {
    const sources = this.sources[side];
    if (!this.agenda.isFirstVisit(name, `callee ${side}`, context)) return;
    this.follow(side, name, context, true, 0);
    const isFunction = (inner: number): boolean =>
      sources.definitionsOf(inner).length === 0 &&
      sources.declarationsOf(inner).some((piece) => piece.chunk.isFunction || isPrototype(piece));
    const chunks = new Set(sources.declarationsOf(name).flatMap(({ chunk }) => (chunk.isFunction ? chunk : [])));
    for (const piece of [...chunks].flatMap(({ pieces }) => pieces)) {
      if (piece.directive !== undefined || sources.isDead(piece.branch)) continue;
      for (const inner of new Set(piece.branch.outline.namesIn(piece)))
        if (!isFunction(inner)) this.follow(side, inner, [...context, literalOf(side, piece.branch)], true, 1);
    }
  }

  /** Whether some definition of a macro, or of one that it passes its arguments to, drops them all. */
  private drops(sources: Sources, name: number, depth: number): boolean {
    let drops = this.dropping.get(name);
    drops ??= sources.definitionsOf(name).some((piece) => {
      const { outline } = piece.branch;
      const macro = outline.macroOf(piece);
      if (!macro || macro.arity === 0) return false;
      if (macro.arity && macro.parameterAt.every((parameter) => parameter < 0)) return true;
      return (
        depth > 0 && outline.namesIn(piece).some((inner) => inner !== name && this.drops(sources, inner, depth - 1))
      );
    });
    if (drops || depth === MOST_DEPTH) this.dropping.set(name, drops);
    return drops;
  }

  /** `changed`: the edit brings the name or takes it away, so that its declarations matter too. */
  private follow(side: Side, name: number, context: Context, changed: boolean, depth: number): void {
    const sources = this.sources[side];
    if (depth > MOST_DEPTH || !this.agenda.isFirstVisit(name, `meaning ${side} ${changed}`, context)) return;
    const declarations = changed ? sources.declarationsOf(name) : [];
    for (const piece of [...sources.definitionsOf(name), ...declarations]) {
      const { branch, chunk, directive } = piece;
      const { outline } = branch;
      if (sources.files.get(outline)?.source.origin === "built-in" || sources.isDead(branch)) continue;
      if (directive === "undef" && outline !== sources.main.outline && isOnlyMacro(sources, name)) continue;
      if (
        (isPrototype(piece) && declarations.length === 1) ||
        (directive === undefined && piece.depth > 0 && !isEnum(chunk))
      )
        continue;
      const here = [...context, literalOf(side, branch)];
      const own = outline === sources.main.outline;
      const means = changed && (own || (depth === 0 && directive !== undefined)) ? "flags" : "options";
      const want = (literals: Context): void => this.agenda.add(side, piece, literals, means, own ? "pair" : "meaning");
      want(here);
      const siblings = means === "flags" && isDefault(piece) ? branch.conditional?.branches : undefined;
      for (const other of siblings ?? []) want([...context, literalOf(side, other)]);
      // A callee may be inlined, and an enumerator has its value from those before it.
      const whole = directive === undefined && (chunk.isFunction || isEnum(chunk));
      for (const { conditional } of whole ? chunk.pieces : []) {
        for (const held of conditional?.branches ?? []) want([...here, literalOf(side, held)]);
      }
      if (directive === undefined && (chunk.pieces.length > 1 || isPrototype(piece))) continue;
      this.agenda.later(() => {
        for (const inner of new Set(outline.namesIn(piece))) {
          if (changed || own || this.drops(sources, inner, MOST_DEPTH))
            this.follow(side, inner, here, changed, depth + 1);
        }
      });
    }
  }
}

/** Whether a call of a name in capitals has no function to fall back on. No build that uses it leaves it undefined. */
function isOnlyMacro(sources: Sources, name: number): boolean {
  if (/[a-z]/.test(sources.lexicon.spellings[name])) return false;
  const macros = sources.definitionsOf(name).flatMap((piece) => piece.branch.outline.macroOf(piece) ?? []);
  const isDeclared = sources.declarationsOf(name).length > 0;
  return macros.length > 0 && macros.every(({ arity }) => arity !== undefined) && !isDeclared;
}
