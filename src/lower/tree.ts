import type { Expression, Initializer, InitializerList, Statement } from "../c/syntax.js";
import type { Type } from "../c/types.js";

// Walks over the syntax tree. They recurse, which the parser's limit on nesting makes safe.

interface Parts {
  readonly expressions: readonly Expression[];
  readonly statements: readonly Statement[];
}

const NONE: readonly never[] = [];
const NO_PARTS: Parts = { expressions: NONE, statements: NONE };

/** The operands that are evaluated with an expression. The body of a statement expression is not one. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "unary":
    case "update":
    case "cast":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "logical":
    case "comma":
    case "special":
      return expression.operands;
    case "assignment":
      return [expression.target, expression.value];
    case "conditional":
      return expression.consequent
        ? [expression.test, expression.consequent, expression.alternative]
        : [expression.test, expression.alternative];
    case "call":
      return [expression.callee, ...expression.arguments];
    case "index":
      return [expression.base, expression.index];
    case "member":
      return [expression.base];
    case "compound":
      return valuesOf(expression.initializer);
    default:
      return NONE;
  }
}

/** The expression with each operand mapped. Undefined for the forms that may skip an operand. */
export function mapOperands(expression: Expression, map: (operand: Expression) => Expression): Expression | undefined {
  switch (expression.kind) {
    case "unary":
    case "update":
    case "cast":
      return { ...expression, operand: map(expression.operand) };
    case "binary":
      return { ...expression, left: map(expression.left), right: map(expression.right) };
    case "assignment":
      return { ...expression, target: map(expression.target), value: map(expression.value) };
    case "call":
      return { ...expression, callee: map(expression.callee), arguments: expression.arguments.map(map) };
    case "index":
      return { ...expression, base: map(expression.base), index: map(expression.index) };
    case "member":
      return { ...expression, base: map(expression.base) };
    case "compound":
      return { ...expression, initializer: mapValues(expression.initializer, map) };
    default:
      return undefined;
  }
}

export function valuesOf(initializer: Initializer): Expression[] {
  return initializer.kind === "list" ? initializer.items.flatMap((item) => valuesOf(item.value)) : [initializer];
}

function mapValues(list: InitializerList, map: (value: Expression) => Expression): InitializerList {
  const items = list.items.map(({ designators, value }) => ({
    designators,
    value: value.kind === "list" ? mapValues(value, map) : map(value),
  }));
  return { ...list, items };
}

/** The array lengths in a type that are expressions. */
export function lengthsOf(type: Type): Expression[] {
  if (type.kind === "pointer") return lengthsOf(type.target);
  if (type.kind === "function") return lengthsOf(type.result);
  if (type.kind !== "array") return [];
  return typeof type.length === "object" ? [type.length, ...lengthsOf(type.element)] : lengthsOf(type.element);
}

/** A statement's own expressions and the statements directly inside it. */
export function partsOf(statement: Statement): Parts {
  switch (statement.kind) {
    case "expression":
      return { expressions: [statement.expression], statements: NONE };
    case "declaration": {
      const { type, initializer } = statement.variable;
      return parts([...lengthsOf(type), ...(initializer ? valuesOf(initializer) : [])]);
    }
    case "typedef":
      return parts(lengthsOf(statement.type));
    case "block":
      return { expressions: NONE, statements: statement.body };
    case "if": {
      const bodies = statement.arms.map((arm) => arm.body);
      if (statement.otherwise) bodies.push(statement.otherwise);
      return { expressions: statement.arms.map((arm) => arm.test), statements: bodies };
    }
    case "while":
    case "do":
      return parts([statement.test], statement.body);
    case "for":
      return parts([statement.test, statement.step], statement.init, statement.body);
    case "switch":
      return parts([statement.subject], statement.body);
    case "computed-goto":
      return parts([statement.target]);
    case "return":
      return parts([statement.value]);
    case "asm":
      return parts([...statement.outputs, ...statement.inputs]);
    default:
      return NO_PARTS;
  }
}

function parts(expressions: (Expression | undefined)[], ...statements: (Statement | undefined)[]): Parts {
  return {
    expressions: expressions.filter((it) => it !== undefined),
    statements: statements.filter((it) => it !== undefined),
  };
}

/** Whether the expression, or any evaluated with it, satisfies `test`. */
export function someExpression(expression: Expression, test: (expression: Expression) => boolean): boolean {
  if (test(expression)) return true;
  const operands = operandsOf(expression);
  for (let i = 0; i < operands.length; i++) if (someExpression(operands[i], test)) return true;
  return false;
}

/** Whether any statement or expression below `root`, inside statement expressions too, satisfies its test. */
export function someNode(
  root: Statement,
  onStatement: (statement: Statement) => boolean,
  onExpression: (expression: Expression) => boolean,
): boolean {
  const inside = (expression: Expression): boolean =>
    onExpression(expression) || (expression.kind === "statements" && below(expression.body));
  const within = (expression: Expression): boolean => someExpression(expression, inside);
  const below = (statement: Statement): boolean => {
    if (onStatement(statement)) return true;
    const { expressions, statements } = partsOf(statement);
    return expressions.some(within) || statements.some(below);
  };
  return below(root);
}
