import { SIDES, type Side, type Sides } from "../../base/result.js";
import { unpack } from "../preprocess/macros.js";
import type { Edits } from "./edits.js";
import { type Goal, keyOf, type Literal, type Means, type Rank } from "./goal.js";
import { type Branch, type Chunk, type Outline, type Piece, pathOf, subjectOf } from "./outline.js";
import { Reach } from "./reach.js";
import type { Sources } from "./sources.js";
import { Wrappers } from "./wrappers.js";

/** What a piece is compared with: the branches in which the macros that it uses are changed. */
type Context = readonly Literal[];

/** A macro may be changed in any number of branches, and so may each macro that uses it. */
const MOST_CONTEXTS = 6;
/** How far the meaning of a name is followed through macros and typedefs. */
const MOST_DEPTH = 3;

type Subject = Piece | Chunk | number;

/** Says which branches must be on, and together with which, for every edit to be seen. */
export class Goals {
  /** In the order in which they came. A planner takes them away. */
  readonly pending: Goal[] = [];
  /** Whether a condition was edited. Then a macro that others imply is not set by itself. */
  conditionsEdited = false;
  readonly wrappers = new Wrappers();
  private readonly known = new Set<string>();
  private readonly visits = new Map<string, Map<Subject, Set<string>>>();
  private readonly dropping = new Map<number, boolean>();
  private readonly followed = new Set<string>();
  /** The identifiers that the edits do not just move. */
  private readonly changedNames = new Set<number>();
  private readonly touched: Sides<Set<Piece>> = { left: new Set(), right: new Set() };
  private readonly reach: Sides<Reach>;
  private readonly queue: (() => void)[] = [];

  constructor(
    private readonly sources: Sides<Sources>,
    private readonly edits: Edits,
    incomplete: boolean,
    /** Whether each edited header is also compared as a file of its own. */
    private readonly headersApart: boolean,
  ) {
    this.reach = { left: new Reach(sources.left), right: new Reach(sources.right) };
    const balance = new Map<number, number>();
    for (const side of SIDES) {
      for (const piece of edits.pieces[side]) {
        for (const name of piece.branch.outline.namesIn(piece)) {
          balance.set(name, (balance.get(name) ?? 0) + (side === "left" ? 1 : -1));
        }
      }
    }
    for (const [name, surplus] of balance) if (surplus !== 0) this.changedNames.add(name);
    for (const side of SIDES) for (const piece of edits.pieces[side]) this.edited(side, piece, []);
    for (const { left, right } of edits.moved) {
      if (this.reach.left.has(left)) this.apart({ left: left.branch, right: right.branch }, [], "left", left);
    }
    for (const side of SIDES) for (const outline of edits.lone[side]) this.lone(side, outline);
    // Breadth first, so that a piece's few contexts are its shortest.
    for (const work of this.queue) work();
    if (incomplete) for (const side of SIDES) this.wrappers.adopt([...this.touched[side]], sources[side]);
    for (const side of SIDES) this.wrapped(side, this.touched[side]);
  }

  /** Adds the branches that mention names whose declarations differ, together with the edits that may be the cause. */
  follow(names: ReadonlySet<string>, switchedOn: (literal: Literal) => boolean): void {
    const { lexicon } = this.sources.left;
    const causes = SIDES.flatMap((side) => {
      const branches = [...this.touched[side]].flatMap(({ chunk, branch }) => (chunk.isFunction ? [] : branch));
      return [...new Set(branches)]
        .map((branch) => this.on(side, branch))
        .filter(switchedOn)
        .slice(0, MOST_CONTEXTS);
    });
    const fresh = [...names].filter((name) => causes.length > 0 || !this.followed.has(name));
    if (fresh.length === 0) return;
    for (const name of fresh) this.followed.add(name);
    for (const side of SIDES) {
      const tokens = new Set(fresh.map((name) => lexicon.intern(name, "identifier")));
      const reached = new Set<Piece>();
      // A macro that mentions a name passes it on.
      for (let next = tokens; next.size > 0; ) {
        const uses = this.mentions(side, next).filter(
          (piece) => !piece.conditional && !reached.has(piece) && this.reach[side].has(piece),
        );
        for (const piece of uses) reached.add(piece);
        next = new Set(uses.flatMap((piece) => (piece.directive === "define" ? subjectOf(piece) : [])));
      }
      for (const piece of reached) {
        if (isPrototype(piece) || this.sources[side].isDead(piece.branch)) continue;
        const on = this.on(side, piece.branch);
        const { chunk, branch } = piece;
        // A header's types and macros only pass a change on.
        const relays = !chunk.isFunction && !chunk.initialises && branch.outline !== this.sources[side].main.outline;
        this.add(side, piece, [on], this.forcing(), relays ? "meaning" : this.rankOfUse(piece));
        for (const cause of relays ? [] : causes) this.add(side, piece, [cause, on], "flags");
      }
      this.wrapped(side, reached);
    }
  }

  private on(side: Side, branch: Branch, on = true): Literal {
    return { side, branch, on };
  }

  private forcing(): Means {
    return this.conditionsEdited ? "flags" : "force";
  }

  private rankOfUse({ chunk }: Piece): Rank {
    return chunk.isFunction && !this.conditionsEdited ? "edit" : "branch";
  }

  private add(side: Side, piece: Piece, literals: readonly Literal[], means: Means, given?: Rank): void {
    const { outline } = this.sources[side].main;
    const always = (it: Literal): boolean =>
      "branch" in it &&
      it.on &&
      it.branch.outline === outline &&
      pathOf(it.branch).every(({ conditional }) => conditional?.guard);
    const telling = given === "edit" ? literals : literals.filter((literal) => !always(literal));
    // A header that both sides have is switched alike on both, and one simulation will do.
    const shared =
      given === "meaning" && telling.every((it) => "branch" in it && this.sources.left.files.has(it.branch.outline));
    const sided = shared ? telling.map((literal) => ({ ...literal, side: "left" as const })) : telling;
    const distinct = new Map(sided.map((literal) => [keyOf(literal), literal]));
    const rank = given ?? (distinct.size > 1 ? "pair" : "branch");
    const key = `${means} ${rank} ${[...distinct.keys()].sort()}`;
    if (this.known.has(key)) return;
    this.known.add(key);
    this.pending.push({ literals: [...distinct.values()], means, rank, side, piece });
  }

  private isFirstVisit(subject: Subject, purpose: string, context: Context, most = MOST_CONTEXTS): boolean {
    const visits = this.visits.get(purpose) ?? new Map<Subject, Set<string>>();
    const seen = visits.get(subject) ?? new Set<string>();
    const { size } = seen;
    if (size < most) seen.add([...new Set(context.map(keyOf))].sort().join());
    this.visits.set(purpose, visits.set(subject, seen));
    return seen.size > size;
  }

  /** The pieces, of files that both sides have, that hold any of some tokens. */
  private mentions(side: Side, tokens: ReadonlySet<number>): Piece[] {
    return [...this.sources[side].files.values()]
      .filter(({ outline, source }) => source.origin !== "built-in" && !this.edits.lone[side].has(outline))
      .flatMap(({ outline }) => outline.piecesWith(tokens));
  }

  /** A piece that differs: as it is written if there is no context, and otherwise through a macro. */
  private edited(side: Side, piece: Piece, context: Context): void {
    const { branch, directive, conditional } = piece;
    const written = context.length === 0;
    if (!this.reach[side].has(piece)) return;
    if (this.sources[side].isDead(branch)) {
      const cxx = written && !this.sources[side].isDead(branch, true) && directive === undefined;
      if (cxx && !isLinkageBlock(piece)) this.add(side, piece, [this.on(side, branch)], "force", "edit");
      return;
    }
    if (conditional?.guard || !this.isFirstVisit(piece, `edited ${side}`, context)) return;
    const here = [...context, this.on(side, branch)];
    this.touched[side].add(piece);
    if (conditional) {
      this.queue.push(() => this.condition(side, piece, context));
      this.conditionsEdited ||= written;
    } else if (directive === "define" || directive === "undef") {
      this.queue.push(() => {
        this.add(side, piece, here, this.forcing());
        this.changedMacro(side, subjectOf(piece), here);
        this.uses(side, piece, here, written);
      });
      return;
    } else if (written) this.add(side, piece, here, "force", directive === "error" ? "pair" : "edit");
    else {
      this.queue.push(() => {
        this.add(side, piece, [this.on(side, branch)], this.forcing(), this.rankOfUse(piece));
        this.add(side, piece, here, this.forcing());
      });
    }
    const { source } = this.sources[side].files.get(branch.outline) ?? this.sources[side].main;
    if (written && this.headersApart && source.origin === "included" && source.path.endsWith(".h")) return;
    this.queue.push(() => {
      this.holder(side, piece.chunk, here);
      if (written && !conditional) this.uses(side, piece, here, true);
    });
  }

  private condition(side: Side, piece: Piece, context: Context): void {
    const { outline } = piece.branch;
    for (const branch of piece.conditional?.branches ?? []) {
      this.add(side, piece, [...context, this.on(side, branch)], "flags");
      if (context.length === 0) continue;
      // A changed macro may choose another branch, and so change all that the branch holds.
      this.conditionsEdited = true;
      if (SIDES.every((each) => this.sources[each].files.has(outline))) {
        this.apart({ left: branch, right: branch }, context, side, piece);
      }
      const index = outline.pieces.indexOf(piece);
      for (const inner of outline.pieces.slice(index + 1)) {
        if (inner.directive === "endif" && inner.conditional === piece.conditional) break;
        if (inner.branch === branch && inner.conditional === undefined) this.edited(side, inner, context);
        else if (inner.directive === undefined && this.reach[side].has(inner))
          this.add(side, inner, [...context, this.on(side, inner.branch)], "flags");
      }
    }
  }

  /** Each of two branches while the other is off. */
  private apart({ left, right }: Sides<Branch>, context: Context, side: Side, piece: Piece): void {
    this.conditionsEdited = true;
    // The context is about one side, on which the macro may be all that is missing.
    for (const around of [[], context]) {
      this.add(side, piece, [...around, this.on("left", left), this.on("right", right, false)], "flags");
      this.add(side, piece, [...around, this.on("right", right), this.on("left", left, false)], "flags");
    }
  }

  private changedMacro(side: Side, name: number, context: Context): void {
    for (const piece of this.mentions(side, new Set([name]))) {
      if (piece.branch.outline.namesIn(piece).includes(name)) this.edited(side, piece, context);
    }
    // Pasting may make the name of a piece that starts it.
    const { lexicon } = this.sources[side];
    const spelling = lexicon.spellings[name];
    const stems = [...spelling].slice(1).map((_, i) => lexicon.intern(spelling.slice(0, i + 1), "identifier"));
    for (const piece of this.mentions(side, new Set(stems)))
      if (this.pastes(side, piece, 3)) this.edited(side, piece, context);
  }

  private pastes(side: Side, piece: Piece, depth: number): boolean {
    const { outline } = piece.branch;
    if (piece.line.some((token) => outline.lexicon.kinds[unpack(token)] === "##")) return true;
    const inner = (name: number): boolean =>
      this.sources[side].definitionsOf(name).some((each) => each !== piece && this.pastes(side, each, depth - 1));
    return depth > 0 && outline.namesIn(piece).some(inner);
  }

  /** Each branch of a definition that holds an edit, and each definition of the macros in it, together with the edit. */
  private holder(side: Side, chunk: Chunk, context: Context): void {
    if (!this.isFirstVisit(chunk, `holder ${side}`, context, 4 * MOST_CONTEXTS)) return;
    for (const piece of chunk.pieces) {
      if (this.sources[side].isDead(piece.branch)) continue;
      this.touched[side].add(piece);
      for (const branch of piece.conditional?.branches ?? []) {
        if (this.sources[side].isDead(branch)) continue;
        const means = branch.start < 0 ? "flags" : this.forcing();
        this.add(side, piece, [...context, this.on(side, branch)], means);
        this.add(side, piece, [this.on(side, branch)], means);
      }
      if (piece.directive === undefined && (chunk.isFunction || chunk.initialises)) {
        this.uses(side, piece, [...context, this.on(side, piece.branch)], false);
      }
    }
  }

  /** The definitions of the names in a piece of edited code. `written`: the piece itself was edited. */
  private uses(side: Side, piece: Piece, context: Context, written: boolean): void {
    const sources = this.sources[side];
    for (const name of new Set(piece.branch.outline.namesIn(piece))) {
      if (written && sources.lexicon.spellings[name] === "assert") {
        this.add(side, piece, [...context, { macro: "NDEBUG", on: true }], "flags");
        continue;
      }
      const changed = written && this.changedNames.has(name);
      const own = sources.main.outline.definitions.has(name);
      // A macro that drops its arguments hides text, which may read what the edit writes.
      if (changed || own || this.drops(sources, name, MOST_DEPTH)) this.meanings(side, name, context, changed, 0);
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
  private meanings(side: Side, name: number, context: Context, changed: boolean, depth: number): void {
    const sources = this.sources[side];
    if (depth > MOST_DEPTH || !this.isFirstVisit(name, `meaning ${side} ${changed}`, context)) return;
    const declarations = changed ? [...sources.files.keys()].flatMap((outline) => outline.declarationsOf(name)) : [];
    for (const piece of [...sources.definitionsOf(name), ...declarations]) {
      const { branch, chunk, directive } = piece;
      const { outline } = branch;
      if (sources.files.get(outline)?.source.origin === "built-in" || sources.isDead(branch)) continue;
      if (
        (isPrototype(piece) && declarations.length === 1) ||
        (directive === undefined && piece.depth > 0 && !isEnum(chunk))
      )
        continue;
      const here = [...context, this.on(side, branch)];
      const own = outline === sources.main.outline;
      const means = changed && (own || (depth === 0 && directive !== undefined)) ? "flags" : "options";
      const want = (literals: Context): void => this.add(side, piece, literals, means, own ? "pair" : "meaning");
      want(here);
      const siblings = means === "flags" && isDefault(piece) ? branch.conditional?.branches : undefined;
      for (const other of siblings ?? []) want([...context, this.on(side, other)]);
      // A callee may be inlined, and an enumerator has its value from those before it.
      const whole = directive === undefined && (chunk.isFunction || isEnum(chunk));
      for (const { conditional } of whole ? chunk.pieces : []) {
        for (const held of conditional?.branches ?? []) want([...here, this.on(side, held)]);
      }
      if (directive === undefined && (chunk.pieces.length > 1 || isPrototype(piece))) continue;
      this.queue.push(() => {
        for (const inner of new Set(outline.namesIn(piece))) {
          if (changed || own || this.drops(sources, inner, MOST_DEPTH))
            this.meanings(side, inner, here, changed, depth + 1);
        }
      });
    }
  }

  /** A header that only one side includes changes the macros that it defines, and may define things itself. */
  private lone(side: Side, outline: Outline): void {
    if (this.sources[side].files.get(outline)?.source.origin === "built-in") return;
    const used = new Set(
      this.mentions(side, new Set(outline.definitions.keys())).flatMap((piece) => piece.branch.outline.namesIn(piece)),
    );
    for (const piece of outline.pieces) {
      if (piece.directive === "define" || piece.directive === "undef") {
        if (used.has(subjectOf(piece))) this.edited(side, piece, [this.on(side, outline.root)]);
      } else if (
        !piece.conditional &&
        !isPrototype(piece) &&
        this.reach[side].has(piece) &&
        !this.sources[side].isDead(piece.branch)
      ) {
        this.add(side, piece, [this.on(side, piece.branch)], "flags", "meaning");
      }
    }
  }

  /** Each wrapper keeps its text and drops it. Those in edited pieces do so apart from each other. */
  private wrapped(side: Side, pieces: Iterable<Piece>): void {
    const uses = (each: Side, among: Iterable<Piece>): { piece: Piece; literals: Literal[] }[] =>
      this.wrappers.usesIn([...among], this.sources[each]);
    const dropped = (literals: readonly Literal[]): Literal[] =>
      literals.map((literal, i) => (i === literals.length - 1 ? { ...literal, on: !literal.on } : literal));
    const edited = SIDES.flatMap((each) => uses(each, this.edits.pieces[each]));
    for (const { piece, literals } of uses(side, pieces)) {
      const on = this.on(side, piece.branch);
      const isEdited = edited.some((use) => use.piece === piece);
      this.add(side, piece, [on, ...literals], "force", isEdited ? "edit" : undefined);
      this.add(side, piece, [on, ...dropped(literals)], "force");
      for (const other of edited) {
        this.add(side, piece, [on, ...other.literals, ...literals], "force");
        this.add(side, piece, [on, ...other.literals, ...dropped(literals)], "force");
      }
    }
  }
}

/** Whether a piece gives a macro a value that a build may well choose otherwise. None changes `TRUE` or `MAX(a, b)`. */
function isDefault(piece: Piece): boolean {
  const macro = piece.branch.outline.macroOf(piece);
  if (!macro || macro.arity !== undefined || macro.body.length === 0 || piece.branch.conditional?.guard) return false;
  return !/^(?:true|false|null|inline|const)$/i.test(macro.name);
}

function isEnum({ pieces: [first] }: Chunk): boolean {
  const { outline } = first.branch;
  return outline.kind(first.start) === "enum" || outline.kind(first.start + 1) === "enum";
}

/** Whether a piece is a whole declaration that defines nothing. */
function isPrototype(piece: Piece): boolean {
  const { outline } = piece.branch;
  if (piece.directive !== undefined || piece.chunk.pieces.length > 1 || piece.chunk.initialises) return false;
  const first = outline.kind(piece.start);
  const plain = outline.kind(piece.end - 2) === ")" && outline.kind(piece.start + 1) !== "(" && first !== "asm";
  return first === "extern" || (first !== "typedef" && plain);
}

/** A bracket of `extern "C" { ... }`, with any macros before it. */
function isLinkageBlock({ branch: { outline }, end, depth }: Piece): boolean {
  return depth === 0 && (outline.kind(end - 1) === "}" || outline.kind(end - 2) === "string");
}
