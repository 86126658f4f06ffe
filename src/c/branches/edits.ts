import { unmatched } from "../../base/diff.js";
import { opposite, SIDES, type Side, type Sides } from "../../base/result.js";
import { unpack } from "../preprocess/macros.js";
import type { Branch, Outline, Piece } from "./outline.js";
import type { Included, Sources } from "./sources.js";

const MOST_RELATED = 3;

/** What differs between the two sides' files, as they are written. */
export interface Edits {
  /** The pieces that the other side lacks, or has under other conditions. */
  readonly pieces: Sides<Piece[]>;
  /** Where one text stands on each side under different conditions. */
  readonly moved: Sides<Piece>[];
  /** The files that only one side includes. */
  readonly lone: Sides<Set<Outline>>;
}

export function editsBetween(sources: Sides<Sources>): Edits {
  const changed = (side: Side): Set<Included> =>
    new Set([...sources[side].files.values()].filter(({ outline }) => !sources[opposite(side)].files.has(outline)));
  const rest = { left: changed("left"), right: changed("right") };
  const edits: Edits = { pieces: { left: [], right: [] }, moved: [], lone: { left: new Set(), right: new Set() } };
  const pair = (left: Outline, right: Outline): void => {
    for (const file of rest.left) if (file.outline === left) rest.left.delete(file);
    for (const file of rest.right) if (file.outline === right) rest.right.delete(file);
    if (left !== right) compare({ left, right }, edits);
  };
  pair(sources.left.main.outline, sources.right.main.outline);
  for (const left of [...rest.left]) {
    const likeness = (right: Included): number => sharedEnding(left.source.path, right.source.path);
    const [right] = [...rest.right].filter(likeness).sort((a, b) => likeness(b) - likeness(a));
    if (right) pair(left.outline, right.outline);
  }
  for (const side of SIDES) for (const { outline } of rest[side]) edits.lone[side].add(outline);
  return edits;
}

/** The branches that have a condition, of the `#if`s to which some pieces belong. */
export function conditionsIn(pieces: readonly Piece[]): Branch[] {
  const conditionals = new Set(
    pieces.flatMap(({ conditional }) => (conditional && !conditional.guard ? conditional : [])),
  );
  return [...conditionals].flatMap(({ branches }) => branches.filter(({ line }) => line.length > 0));
}

/** The pairs of conditions of which one may have become the other: they share a macro, and neither has a twin. */
export function alteredConditions(branches: Sides<readonly Branch[]>): Sides<Branch>[] {
  const [left, right] = SIDES.map((side) => {
    const twins = new Set(branches[opposite(side)].map(conditionOf));
    return branches[side].filter((branch) => !twins.has(conditionOf(branch)));
  });
  const macrosOf = (branch: Branch): string[] => conditionOf(branch).match(/\b(?!defined\b)[A-Za-z_]\w*/g) ?? [];
  return left.flatMap((mine) => {
    const macros = macrosOf(mine);
    const related = right.filter((theirs) => macrosOf(theirs).some((name) => macros.includes(name)));
    return related.slice(0, MOST_RELATED).map((theirs) => ({ left: mine, right: theirs }));
  });
}

/** In one spelling for `#ifdef X`, `#if defined X` and `#if defined(X)`. */
function conditionOf({ directive, line, outline }: Branch): string {
  const words = line.map((token) => outline.lexicon.spellings[unpack(token)]).join(" ");
  const asked = directive.endsWith("ndef") ? "! defined " : directive.endsWith("def") ? "defined " : "";
  return asked + words.replace(/\bdefined \( (\w+) \)/g, "defined $1");
}

/** How many names two paths end in alike. Each side may have a root of its own. */
export function sharedEnding(a: string, b: string): number {
  const [mine, theirs] = [a, b].map((path) => path.split(/[\\/]/).reverse());
  const differing = mine.findIndex((name, i) => name !== theirs[i]);
  return differing < 0 ? mine.length : differing;
}

function compare(outlines: Sides<Outline>, edits: Edits): void {
  const contexts = new Map<Branch, number>();
  const numbers = new Map<string, number>([["", 0]]);
  const contextOf = (branch: Branch): number => {
    const { conditional } = branch;
    if (!conditional || conditional.guard) return 0;
    let context = contexts.get(branch);
    if (context === undefined) {
      const tests = conditional.branches.slice(0, conditional.branches.indexOf(branch) + 1);
      const key = `${contextOf(conditional.parent)} ${tests.map((it) => `${it.directive} ${it.line.map(unpack)}`)}`;
      context = numbers.get(key) ?? numbers.size;
      numbers.set(key, context);
      contexts.set(branch, context);
    }
    return context;
  };
  const keysOf = ({ pieces }: Outline): string[] => pieces.map((it) => `${contextOf(it.branch)} ${textOf(it)}`);
  const indices = unmatched({ left: keysOf(outlines.left), right: keysOf(outlines.right) });
  const [left, right] = SIDES.map((side) => indices[side].map((index) => outlines[side].pieces[index]));
  for (const piece of left) edits.pieces.left.push(piece);
  for (const piece of right) edits.pieces.right.push(piece);

  const waiting = new Map<string, Piece[]>();
  for (const piece of right.toReversed()) {
    if (!waiting.get(textOf(piece))?.push(piece)) waiting.set(textOf(piece), [piece]);
  }
  for (const piece of left) {
    const twin = piece.conditional ? undefined : waiting.get(textOf(piece))?.pop();
    if (twin && contextOf(twin.branch) !== contextOf(piece.branch)) {
      edits.moved.push({ left: piece, right: twin });
    }
  }
}

/** In a `#define`, white space tells a bracket from a list of parameters, and `#` shows it. */
function textOf({ directive, line, branch, start, end }: Piece): string {
  if (directive === "define") return `${directive} ${line.join()}`;
  return `${directive ?? ""} ${branch.outline.ids.subarray(start, end).join()}`;
}
