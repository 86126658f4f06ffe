// Finds nodes in a tree, and rebuilds the tree with one of them replaced.
import { type Block, block, type Expression, isExpression, type Node, type Statement, typed } from "./syntax.js";

/** The fields that hold nodes, in an order in which they may run. */
const FIELDS = [
  "test",
  "operand",
  "left",
  "right",
  "operands",
  "target",
  "body",
  "value",
  "step",
  "yes",
  "no",
  "arms",
  "statements",
] as const;

type Fields = Partial<Record<(typeof FIELDS)[number], Node | Node[]>>;

/** A node with the way to it from a root. The same node may stand at several sites. */
export interface Site<N extends Node = Node> {
  node: N;
  parent?: Site;
  /** Its position among the children of its parent. */
  at: number;
}

export function childrenOf(node: Node): Node[] {
  if (node.kind === "constant" || node.kind === "variable") return [];
  const children: Node[] = [];
  for (const field of FIELDS) {
    const held = (node as Fields)[field];
    if (Array.isArray(held)) children.push(...held);
    else if (held) children.push(held);
  }
  return children;
}

function mapChildren(node: Node, change: (child: Node, at: number) => Node): Node {
  if (node.kind === "constant" || node.kind === "variable") return node;
  const copy = { ...node };
  let at = 0;
  for (const field of FIELDS) {
    const held = (node as Fields)[field];
    if (held) (copy as Fields)[field] = Array.isArray(held) ? held.map((it) => change(it, at++)) : change(held, at++);
  }
  return isExpression(copy) ? typed(copy) : copy;
}

/** The site and all below it, parents first. */
export function sitesBelow(site: Site, found: Site[] = []): Site[] {
  found.push(site);
  for (const [at, node] of childrenOf(site.node).entries()) sitesBelow({ node, parent: site, at }, found);
  return found;
}

export const sitesOf = (root: Node): Site[] => sitesBelow({ node: root, at: 0 });
export const nodesOf = (root: Node): Node[] => sitesOf(root).map((site) => site.node);
export const holds = (root: Node, kind: Node["kind"]): boolean => nodesOf(root).some((node) => node.kind === kind);

/** The root, with another node at the site. */
export function replace(site: Site, node: Node): Block {
  if (!site.parent) return node as Block;
  return replace(
    site.parent,
    mapChildren(site.parent.node, (child, at) => (at === site.at ? node : child)),
  );
}

/** The node of an ancestor, with another node at the site. */
export function replaceWithin<N extends Node>(ancestor: Site<N>, site: Site, node: Node): N {
  if (site === ancestor || !site.parent) return node as N;
  return replaceWithin(
    ancestor,
    site.parent,
    mapChildren(site.parent.node, (child, at) => (at === site.at ? node : child)),
  );
}

/** The statements of the block in which a statement stands. */
export function siblingsOf(site: Site): Statement[] {
  return site.parent?.node.kind === "block" ? site.parent.node.statements : [];
}

/** The root, with `count` statements from the site on replaced by others. */
export function splice(site: Site, statements: Statement[], count = 1): Block {
  return replace(site.parent as Site, block(siblingsOf(site).toSpliced(site.at, count, ...statements)));
}

/** Rebuilds a tree from its leaves up. `change` answers undefined for a node that stays. */
export function rewrite<N extends Node>(root: N, change: (node: Node) => Node | undefined): N {
  const rebuilt = mapChildren(root, (child) => rewrite(child, change));
  return (change(rebuilt) ?? rebuilt) as N;
}

/** The statements that hold a site, innermost first. */
export function statementsAround(site: Site): Site<Statement>[] {
  const around: Site<Statement>[] = [];
  for (let it: Site | undefined = site; it; it = it.parent)
    if (it.parent?.node.kind === "block") around.push(it as Site<Statement>);
  return around;
}

/** Whether the site holds an expression whose value is used, and not its place. */
export function isValue(site: Site): site is Site<Expression> {
  const { node, at } = site;
  const parent = site.parent?.node;
  if (!parent || !isExpression(node) || node.kind === "list") return false;
  if (["array", "void", "callback"].includes(node.type.kind)) return false;
  if (parent.kind === "assign") return at === 1;
  if (parent.kind === "loop") return node === parent.test;
  if (parent.kind === "comma" && at === 0) return false;
  return !["address", "member", "step", "evaluate"].includes(parent.kind);
}

/** Whether the expression is evaluated just once in its statement, and nothing there is sequenced before it. */
export function runsFirst(site: Site): boolean {
  const parent = site.parent;
  if (!parent || parent.node.kind === "loop" || parent.node.kind === "braces") return false;
  if (!isExpression(parent.node)) return true;
  return (site.at === 0 || !["logical", "choice", "comma"].includes(parent.node.kind)) && runsFirst(parent);
}

/** Whether a `break` or `continue` in the node leaves it. */
export function leavesBy(node: Node, kind: "break" | "continue"): boolean {
  if (node.kind === "loop" || (node.kind === "switch" && kind === "break")) return false;
  return node.kind === kind || childrenOf(node).some((child) => leavesBy(child, kind));
}
