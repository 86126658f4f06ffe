import type { Span } from "../../base/place.js";
import { printOperand } from "./print.js";
import { isNothing, NOTHING, node, nodesOf, type Tree } from "./tree.js";

/** One way to make a function smaller. The result need not mean the same: it only has to be valid C. */
export interface Edit {
  /** The same for the same edit of a later, smaller tree. */
  readonly key: string;
  /** What takes the place of each node, by its origin. */
  readonly changes: ReadonlyMap<Span, Tree>;
  /** How many nodes it removes, before tidying. */
  readonly gain: number;
}

export function sizeOf(tree: Tree): number {
  return isNothing(tree) ? 0 : tree.children.reduce((size, child) => size + sizeOf(child), 1);
}

function nameOf(tree: Tree): string {
  return `${tree.kind}${tree.origin.start}-${tree.origin.end}`;
}

function deletion(parts: readonly Tree[]): Edit {
  const trees = parts.filter((tree) => !isNothing(tree));
  const gain = trees.reduce((sum, tree) => sum + sizeOf(tree), 0);
  return { key: trees.map(nameOf).join(), changes: new Map(trees.map((tree) => [tree.origin, NOTHING])), gain };
}

function unwrapping(tree: Tree, part: Tree): Edit {
  const key = `${nameOf(tree)}>${nameOf(part)}`;
  return { key, changes: new Map([[tree.origin, part]]), gain: sizeOf(tree) - sizeOf(part) };
}

/** The halves of a list, their halves, and so on down to each member, as in delta debugging. */
function halves(list: readonly Tree[]): (readonly Tree[])[] {
  if (list.length <= 1) return [list];
  const middle = list.length >> 1;
  return [list, ...halves(list.slice(0, middle)), ...halves(list.slice(middle))];
}

function editsAt(tree: Tree): Edit[] {
  const { children } = tree;
  switch (tree.kind) {
    case "block":
      // A declaration goes when its last use does.
      return halves(children.filter((child) => child.kind !== "declaration")).map(deletion);
    case "if":
      return [
        ...halves(children).map(deletion),
        ...children.map((arm) => unwrapping(tree, arm.kind === "arm" ? arm.children[1] : arm)),
      ];
    case "while":
    case "do":
    case "for":
      return [unwrapping(tree, children[1]), ...children.map((child) => deletion([child]))];
    case "switch":
      return [unwrapping(tree, children[1])];
    case "&&":
    case "||":
    case ",":
      return halves(children).slice(1).map(deletion);
    case "!":
    case "?":
      return children.map((child) => unwrapping(tree, child));
    default:
      return [];
  }
}

/** Every edit of `body`, the greatest gain first, so that whole subtrees go before their parts are tried. */
export function editsOf(body: Tree): Edit[] {
  return nodesOf(body)
    .flatMap(editsAt)
    .filter((edit) => edit.gain > 0)
    .sort((a, b) => b.gain - a.gain);
}

export function applyEdits(body: Tree, edits: readonly Edit[]): Tree {
  const changes = new Map(edits.flatMap((edit) => [...edit.changes]));
  const rewrite = (tree: Tree): Tree => {
    const change = changes.get(tree.origin);
    return change ? rewrite(change) : { ...tree, children: tree.children.map(rewrite) };
  };
  return tidy(rewrite(body));
}

/** What a statement's surroundings let it be. */
interface Context {
  /** Whether a label, a `goto` or a declaration still has a use. */
  wanted(tree: Tree): boolean;
  loop: boolean;
  /** The cases so far of the nearest switch. */
  cases: Set<string> | undefined;
}

function asBlock(tree: Tree): Tree {
  return tree.kind === "block" ? tree : node("block", tree.origin, [tree]);
}

function isOrphan(tree: Tree, { wanted, loop, cases }: Context): boolean {
  if (tree.kind === "jump") return !loop && (tree.text === "continue" || (tree.text === "break" && !cases));
  if (tree.kind !== "case") return !wanted(tree);
  if (!cases || cases.has(tree.text)) return true;
  cases.add(tree.text);
  return false;
}

function prune(tree: Tree, outer: Context): Tree {
  if (isOrphan(tree, outer)) return NOTHING;
  const { kind } = tree;
  const loop = outer.loop || kind === "while" || kind === "do" || kind === "for";
  const context = { ...outer, loop, cases: kind === "switch" ? new Set<string>() : outer.cases };
  const children = tree.children.map((child) => prune(child, context));
  const present = children.filter((child) => !isNothing(child));
  switch (kind) {
    case "block":
      return { ...tree, children: children.flatMap((child) => (child.kind === "block" ? child.children : [child])) };
    case "if": {
      const arms = children.filter((child) => child.kind === "arm");
      const otherwise = present.find((child) => child.kind !== "arm") ?? NOTHING;
      if (arms.length === 0) return otherwise;
      const rest = asBlock(otherwise);
      const chained = rest.children.length === 1 && rest.children[0].kind === "if";
      return { ...tree, children: [...arms, ...(chained ? rest.children[0].children : [rest])] };
    }
    case "arm":
    case "switch":
    case "while":
    case "do":
    case "for": {
      const [test, body, ...rest] = children;
      if (isNothing(test) && (kind === "arm" || kind === "switch")) return NOTHING;
      const plain = kind === "for" && rest.every(isNothing);
      return { ...tree, kind: plain ? "while" : kind, children: [test, asBlock(body), ...(plain ? [] : rest)] };
    }
    case "&&":
    case "||":
    case ",":
      return present.length > 1 ? { ...tree, children: present } : (present[0] ?? NOTHING);
    default:
      return present.length < children.length ? NOTHING : { ...tree, children };
  }
}

function variableOf(declaration: Tree): string {
  return declaration.text.slice(declaration.text.lastIndexOf(" ") + 1);
}

/** Drops what edits left without a meaning or a use: a `break` with no loop, a `goto` with no label, and the like. */
function tidy(body: Tree): Tree {
  const nodes = nodesOf(body);
  const texts = (kind: Tree["kind"]): string[] => nodes.filter((tree) => tree.kind === kind).map((tree) => tree.text);
  const [labels, targets] = [new Set(texts("label")), new Set(texts("goto"))];
  const names = new Set(texts("atom").flatMap((text) => text.split(/[^\p{ID_Continue}$]+/u)));
  const wanted = (tree: Tree): boolean => {
    if (tree.kind === "declaration") return names.has(variableOf(tree));
    return tree.kind === "label" ? targets.has(tree.text) : tree.kind !== "goto" || labels.has(tree.text);
  };
  const pruned = prune(body, { wanted, loop: false, cases: undefined });
  return sizeOf(pruned) < sizeOf(body) ? tidy(pruned) : pruned;
}

/**
 * `body` with every variable declared at the top, as zero. No edit can then leave one undeclared,
 * or read before it is set, which would let the compiler do as it likes.
 */
export function withVariablesHoisted(body: Tree): Tree {
  const declarations = new Map<string, Tree>();
  const rewrite = (tree: Tree): Tree => {
    if (tree.kind !== "declaration") return { ...tree, children: tree.children.map(rewrite) };
    const name = variableOf(tree);
    declarations.set(name, node("declaration", tree.origin, [node("atom", tree.origin, [], "0")], tree.text));
    const [value] = tree.children;
    if (isNothing(value)) return NOTHING;
    return node("expression", tree.origin, [node("atom", tree.origin, [], `${name} = ${printOperand(value)}`)]);
  };
  const { children } = rewrite(body);
  return tidy({ ...body, children: [...declarations.values(), ...children] });
}
