import type { Span } from "../../base/place.js";
import type { Expression, Statement, Variable } from "../../c/syntax.js";
import { spell, spellType, Unspellable } from "./spell.js";

/**
 * A blinded function as one kind of node, which is all that printing and reducing need. Children, by kind:
 * `if` its arms, then its `else`; `arm`, `while`, `do` and `switch` a test and a body; `for` those, then its start
 * and its step; `declaration` its initialiser; `expression` the expression; `block` and the operators their parts.
 */
export interface Tree {
  readonly kind: StatementKind | "atom" | "!" | "&&" | "||" | "," | "?";
  /** An atom's or a jump's C, a label's name, a case's value, or a declaration's type and name. */
  readonly text: string;
  readonly children: readonly Tree[];
  /** Where it was read. A rewritten node keeps this object, so it also tells the node from all others. */
  readonly origin: Span;
}

type StatementKind =
  | ("block" | "if" | "arm" | "while" | "do" | "for" | "switch")
  | ("expression" | "declaration" | "case" | "label" | "goto" | "jump");

/** No statement, and no expression: a loop without a test never ends. */
export const NOTHING: Tree = { kind: "block", text: "", children: [], origin: { start: 0, end: 0 } };

export function isNothing(tree: Tree): boolean {
  return tree.kind === "block" && tree.children.length === 0;
}

export function node(kind: Tree["kind"], at: Span, children: readonly Tree[], text = ""): Tree {
  return { kind, text, children, origin: { start: at.start, end: at.end } };
}

/** `tree` and all below it, parents first. */
export function nodesOf(tree: Tree, found: Tree[] = []): Tree[] {
  found.push(tree);
  for (const child of tree.children) nodesOf(child, found);
  return found;
}

/** Throws `Unspellable` at what blinded code has no use for. */
export function treeOf(statement: Statement | undefined): Tree {
  if (!statement) return NOTHING;
  switch (statement.kind) {
    case "block":
      return node("block", statement, statement.body.map(treeOf));
    case "expression":
      return node("expression", statement, [operand(statement.expression)]);
    case "declaration":
      return declaration(statement, statement.variable);
    case "if": {
      const arms = statement.arms.map(({ test, body }) => node("arm", test, [operand(test), treeOf(body)]));
      return node("if", statement, [...arms, treeOf(statement.otherwise)]);
    }
    case "while":
    case "do":
      return node(statement.kind, statement, [operand(statement.test), treeOf(statement.body)]);
    case "for": {
      const { init, test, step, body } = statement;
      const loop = (start: Tree): Tree => node("for", statement, [operand(test), treeOf(body), start, operand(step)]);
      if (init?.kind === "expression") return loop(operand(init.expression));
      const declarations = init?.kind === "block" ? init.body : init ? [init] : [];
      return init ? node("block", statement, [...declarations.map(treeOf), loop(NOTHING)]) : loop(NOTHING);
    }
    case "switch":
      return node("switch", statement, [operand(statement.subject), treeOf(statement.body)]);
    case "case":
      return node(
        "case",
        statement,
        [],
        `case ${[statement.low, statement.high ?? []].flat().map(spell).join(" ... ")}`,
      );
    case "default":
      return node("case", statement, [], "default");
    case "label":
    case "goto":
      return node(
        statement.kind,
        statement,
        [],
        statement.label.replace(/\W/g, (c) => `_${c.charCodeAt(0)}`),
      );
    case "break":
    case "continue":
      return node("jump", statement, [], statement.kind);
    case "return": {
      const leave = node("jump", statement, [], "return");
      if (!statement.value) return leave;
      return node("block", statement, [node("expression", statement, [operand(statement.value)]), leave]);
    }
    default:
      throw new Unspellable(statement);
  }
}

function declaration(at: Span, { name, type, storage, initializer }: Variable): Tree {
  if (storage !== "automatic" || initializer?.kind === "list") throw new Unspellable(at);
  return node("declaration", at, [operand(initializer)], `${spellType(type, at)} ${name}`);
}

function operand(expression: Expression | undefined): Tree {
  if (!expression) return NOTHING;
  if (expression.kind === "logical") return node(expression.operator, expression, expression.operands.map(operand));
  if (expression.kind === "comma") return node(",", expression, expression.operands.map(operand));
  if (expression.kind === "unary" && expression.operator === "!") {
    return node("!", expression, [operand(expression.operand)]);
  }
  if (expression.kind === "conditional" && expression.consequent) {
    return node("?", expression, [expression.test, expression.consequent, expression.alternative].map(operand));
  }
  return node("atom", expression, [], spell(expression));
}
