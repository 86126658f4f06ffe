// Makes a pair smaller while it keeps some property. An edit is made wherever either side has the same text.
import { functionsOf, textOf } from "./language/print.js";
import { childrenOf, nodesOf, rewrite } from "./language/sites.js";
import { block, constant, isExpression, type Node, type Program } from "./language/syntax.js";
import { isArithmetic } from "./language/types.js";
import { isValid } from "./language/validity.js";
import type { Pair } from "./pairs.js";
import { pruned } from "./programs.js";

const NOTHING = block([]);

function smallerThan(node: Node): Node[] {
  const children = childrenOf(node);
  if (!isExpression(node)) {
    if (node.kind === "declare" && node.value) return [NOTHING, { ...node, value: constant(0), cleanup: undefined }];
    if (node.kind === "switch")
      return [
        NOTHING,
        ...node.arms.map((_, i) => ({ ...node, labels: node.labels.toSpliced(i, 1), arms: node.arms.toSpliced(i, 1) })),
      ];
    return node.kind === "block" ? [NOTHING] : [NOTHING, ...children.filter((it) => !isExpression(it))];
  }
  if (!isArithmetic(node.type) || node.kind === "constant") return [];
  return [constant(0), constant(1), ...children.filter((it) => isExpression(it) && isArithmetic(it.type))];
}

/** Takes away the braces of blocks that declare nothing. */
function flattened(node: Node): Node | undefined {
  if (node.kind !== "block") return undefined;
  return block(
    node.statements.flatMap((it) =>
      it.kind === "block" && it.statements.every(({ kind }) => kind !== "declare") ? it.statements : [it],
    ),
  );
}

function edited(program: Program, old: Node, by: Node): Program {
  const text = textOf(old);
  const edit = (node: Node): Node | undefined => (node.kind === old.kind && textOf(node) === text ? by : undefined);
  return pruned(program.map((it) => ({ ...it, body: rewrite(rewrite(it.body, edit), flattened) })));
}

/** The function under test, without the parameters that neither side uses. */
function withoutSpareParameters({ left, right }: Pair): Pair {
  const used = new Set(
    [left, right]
      .flatMap((it) => nodesOf(it[it.length - 1].body))
      .map((node) => node.kind === "variable" && node.variable.name),
  );
  const trim = (program: Program): Program =>
    program.map((it) =>
      it.name === "f" ? { ...it, parameters: it.parameters.filter(({ name }) => used.has(name)) } : it,
    );
  return { left: trim(left), right: trim(right) };
}

const sizeOf = ({ left, right }: Pair): number => functionsOf(left).length + functionsOf(right).length;

/** With `shared`, only text that both sides have is edited, which most often keeps a safe pair safe. */
export function shrink(start: Pair, keeps: (pair: Pair) => boolean, shared = false): Pair {
  let pair = start;
  const accept = (next: Pair): boolean => {
    if (sizeOf(next) >= sizeOf(pair) || !isValid(next.left) || !isValid(next.right) || !keeps(next)) return false;
    pair = next;
    return true;
  };
  for (let size = Infinity; sizeOf(pair) < size; ) {
    size = sizeOf(pair);
    const [left, right] = [pair.left, pair.right].map(
      (it) => new Map(it.flatMap(({ body }) => nodesOf(body).slice(1)).map((node) => [textOf(node), node])),
    );
    const nodes = [...new Map([...left, ...right])].filter(([text]) => !shared || (left.has(text) && right.has(text)));
    for (const [, node] of nodes) {
      smallerThan(node).some((by) =>
        accept({ left: edited(pair.left, node, by), right: edited(pair.right, node, by) }),
      );
    }
    accept(withoutSpareParameters(pair));
  }
  return pair;
}
