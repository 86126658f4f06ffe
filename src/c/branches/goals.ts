import { opposite, SIDES, type Side, type Sides } from "../../base/result.js";
import { unpack } from "../preprocess/macros.js";
import { Agenda, type Context, MOST_CONTEXTS } from "./agenda.js";
import { alteredConditions, conditionsIn, type Edits } from "./edits.js";
import { type Literal, literalOf, type Means, type Rank } from "./goal.js";
import { Meanings } from "./meanings.js";
import { type Branch, type Chunk, type Outline, type Piece, subjectOf } from "./outline.js";
import { Reach } from "./reach.js";
import { isLinkageBlock, isPrototype } from "./shapes.js";
import type { Sources } from "./sources.js";
import { Wrappers } from "./wrappers.js";

/** Says which branches must be on, and together with which, for every edit to be seen. */
export class Goals {
  /** Whether a condition was edited. Then a macro that others imply is not set by itself. */
  conditionsEdited = false;
  readonly agenda: Agenda;
  private readonly meanings: Meanings;
  readonly wrappers = new Wrappers();
  private readonly pasting = new Map<string, boolean>();
  private readonly users: Sides<Map<number, Piece[]>> = { left: new Map(), right: new Map() };
  private readonly followed = new Set<string>();
  /** The pieces that were edited, or use a changed macro, and the rest of their definitions. */
  readonly touched: Sides<Set<Piece>> = { left: new Set(), right: new Set() };
  private readonly reach: Sides<Reach>;

  constructor(
    private readonly sources: Sides<Sources>,
    private readonly edits: Edits,
    incomplete: boolean,
    /** Whether each edited header is also compared as a file of its own. */
    private readonly headersApart: boolean,
  ) {
    this.reach = { left: new Reach(sources.left), right: new Reach(sources.right) };
    this.agenda = new Agenda(sources);
    this.meanings = new Meanings(sources, edits, this.agenda);
    for (const side of SIDES) for (const piece of edits.pieces[side]) this.edited(side, piece, []);
    for (const { left, right } of edits.moved) {
      if (!this.reach.left.has(left)) continue;
      this.apart({ left: left.branch, right: right.branch }, [], "left", left);
      if (left.directive !== "define" && left.directive !== "undef") continue;
      for (const side of SIDES) {
        const alone = [
          literalOf("left", left.branch, side === "left"),
          literalOf("right", right.branch, side === "right"),
        ];
        this.agenda.later(() => this.changedMacro(side, subjectOf(left), alone));
      }
    }
    // The text under a condition may be edited along with it.
    const [left, right] = SIDES.map((side) =>
      edits.pieces[side].filter((it) => it.conditional && this.reach[side].has(it)),
    );
    for (const branches of alteredConditions({ left: conditionsIn(left), right: conditionsIn(right) })) {
      const piece = left.find(({ conditional }) => conditional === branches.left.conditional);
      if (piece) this.apart(branches, [], "left", piece);
    }
    for (const side of SIDES) for (const outline of edits.lone[side]) this.lone(side, outline);
    this.agenda.workOff();
    if (incomplete) for (const side of SIDES) this.wrappers.adopt([...this.touched[side]], sources[side]);
    for (const side of SIDES) this.wrapped(side, this.touched[side]);
  }

  /** Adds the branches that mention names whose declarations differ, together with the edits that may be the cause. */
  follow(names: ReadonlySet<string>, switchedOn: (literal: Literal) => boolean): void {
    const { lexicon } = this.sources.left;
    const causes = SIDES.flatMap((side) => {
      const branches = [...this.touched[side]].flatMap(({ chunk, branch }) => (chunk.isFunction ? [] : branch));
      return [...new Set(branches)]
        .map((branch) => literalOf(side, branch))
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
        const on = literalOf(side, piece.branch);
        const { chunk, branch } = piece;
        // A header's types and macros only pass a change on.
        const relays = !chunk.isFunction && !chunk.initialises && branch.outline !== this.sources[side].main.outline;
        this.agenda.add(side, piece, [on], this.forcing(), relays ? "meaning" : this.rankOfUse(piece));
        for (const cause of relays ? [] : causes) this.agenda.add(side, piece, [cause, on], "flags");
      }
      this.wrapped(side, reached);
    }
  }

  /** Adds the branches that give a callee another meaning, alone and together with the edits that are `switchedOn`. */
  rely(side: Side, callee: string, switchedOn: (literal: Literal) => boolean): void {
    const name = this.sources[side].lexicon.intern(callee, "identifier");
    const branches = new Set([...this.touched[side]].map(({ branch }) => branch));
    const causes = [...branches].map((branch) => literalOf(side, branch)).filter(switchedOn);
    for (const context of [[], ...causes.slice(0, MOST_CONTEXTS).map((cause) => [cause])])
      this.meanings.callee(side, name, context);
    this.agenda.workOff();
  }

  private forcing(): Means {
    return this.conditionsEdited ? "flags" : "force";
  }

  private rankOfUse({ chunk }: Piece): Rank {
    return chunk.isFunction && !this.conditionsEdited ? "edit" : "branch";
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
      if (cxx && !isLinkageBlock(piece)) this.agenda.add(side, piece, [literalOf(side, branch)], "force", "edit");
      return;
    }
    if (conditional?.guard || !this.agenda.isFirstVisit(piece, `edited ${side}`, context)) return;
    const here = [...context, literalOf(side, branch)];
    this.touched[side].add(piece);
    if (conditional) {
      this.agenda.later(() => this.condition(side, piece, context));
      this.conditionsEdited ||= written;
    } else if (directive === "define" || directive === "undef") {
      this.agenda.later(() => {
        this.agenda.add(side, piece, here, this.forcing());
        this.changedMacro(side, subjectOf(piece), here);
        if (written && directive === "undef") this.changedMacro(opposite(side), subjectOf(piece), here);
        this.meanings.uses(side, piece, here, written);
      });
      return;
    } else if (written) this.agenda.add(side, piece, here, "force", directive === "error" ? "pair" : "edit");
    else {
      this.agenda.later(() => {
        this.agenda.add(side, piece, [literalOf(side, branch)], this.forcing(), this.rankOfUse(piece));
        this.agenda.add(side, piece, here, this.forcing());
      });
    }
    const { source } = this.sources[side].files.get(branch.outline) ?? this.sources[side].main;
    if (written && this.headersApart && source.origin === "included" && source.path.endsWith(".h")) return;
    this.agenda.later(() => {
      this.holder(side, piece.chunk, here);
      if (written && !conditional) this.meanings.uses(side, piece, here, true);
    });
  }

  private condition(side: Side, piece: Piece, context: Context): void {
    const { outline } = piece.branch;
    for (const branch of piece.conditional?.branches ?? []) {
      this.agenda.add(side, piece, [...context, literalOf(side, branch)], "flags");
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
          this.agenda.add(side, inner, [...context, literalOf(side, inner.branch)], "flags");
      }
    }
  }

  /** Each of two branches while the other is off. */
  private apart({ left, right }: Sides<Branch>, context: Context, side: Side, piece: Piece): void {
    this.conditionsEdited = true;
    // The context is about one side, on which the macro may be all that is missing.
    const rank = context.length === 0 ? "branch" : undefined;
    for (const around of [[], context]) {
      const add = (...literals: Literal[]): void =>
        this.agenda.add(side, piece, [...around, ...literals], "flags", rank);
      add(literalOf("left", left), literalOf("right", right, false));
      add(literalOf("right", right), literalOf("left", left, false));
    }
  }

  private changedMacro(side: Side, name: number, context: Context): void {
    const users = this.users[side].get(name) ?? this.usersOf(side, name);
    this.users[side].set(name, users);
    for (const piece of users) this.edited(side, piece, context);
  }

  private usersOf(side: Side, name: number): Piece[] {
    const naming = this.mentions(side, new Set([name])).filter((it) => it.branch.outline.namesIn(it).includes(name));
    // Pasting may make the name of a piece that starts it.
    const { lexicon } = this.sources[side];
    const spelling = lexicon.spellings[name];
    const stems = [...spelling].slice(1).map((_, i) => lexicon.intern(spelling.slice(0, i + 1), "identifier"));
    return [...naming, ...this.mentions(side, new Set(stems)).filter((it) => this.pastes(side, it, 3))];
  }

  private pastes(side: Side, piece: Piece, depth: number): boolean {
    const { outline } = piece.branch;
    if (piece.line.some((token) => outline.lexicon.kinds[unpack(token)] === "##")) return true;
    return depth > 0 && outline.namesIn(piece).some((name) => this.mayPaste(side, name, depth - 1));
  }

  /** Whether some definition of a macro pastes. Headers define one name many times over, so this is asked once. */
  private mayPaste(side: Side, name: number, depth: number): boolean {
    const key = `${side} ${name} ${depth}`;
    const known =
      this.pasting.get(key) ?? this.sources[side].definitionsOf(name).some((it) => this.pastes(side, it, depth));
    this.pasting.set(key, known);
    return known;
  }

  /** Each branch of a definition that holds an edit, and each definition of the macros in it, together with the edit. */
  private holder(side: Side, chunk: Chunk, context: Context): void {
    if (!this.agenda.isFirstVisit(chunk, `holder ${side}`, context, 4 * MOST_CONTEXTS)) return;
    for (const piece of chunk.pieces) {
      if (this.sources[side].isDead(piece.branch)) continue;
      this.touched[side].add(piece);
      for (const branch of piece.conditional?.branches ?? []) {
        if (this.sources[side].isDead(branch)) continue;
        const means = branch.start < 0 ? "flags" : this.forcing();
        this.agenda.add(side, piece, [...context, literalOf(side, branch)], means);
        this.agenda.add(side, piece, [literalOf(side, branch)], means);
      }
      if (piece.directive === undefined && (chunk.isFunction || chunk.initialises)) {
        this.meanings.uses(side, piece, [...context, literalOf(side, piece.branch)], false);
      }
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
        if (used.has(subjectOf(piece))) this.edited(side, piece, [literalOf(side, outline.root)]);
      } else if (
        !piece.conditional &&
        !isPrototype(piece) &&
        this.reach[side].has(piece) &&
        !this.sources[side].isDead(piece.branch)
      ) {
        this.agenda.add(side, piece, [literalOf(side, piece.branch)], "flags", "meaning");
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
      const on = literalOf(side, piece.branch);
      const isEdited = edited.some((use) => use.piece === piece);
      this.agenda.add(side, piece, [on, ...literals], "force", isEdited ? "edit" : undefined);
      this.agenda.add(side, piece, [on, ...dropped(literals)], "force");
      for (const other of edited) {
        this.agenda.add(side, piece, [on, ...other.literals, ...literals], "force");
        this.agenda.add(side, piece, [on, ...other.literals, ...dropped(literals)], "force");
      }
    }
  }
}
