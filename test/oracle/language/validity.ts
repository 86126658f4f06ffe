// Tells the trees that are valid C, and whose meaning rests on no unspecified order, from the rest.
import { Analysis, commute, isPure, variableOf } from "./effects.js";
import { EXTERNALS } from "./outside.js";
import { childrenOf, leavesBy, nodesOf } from "./sites.js";
import {
  type Definition,
  type Expression,
  isComparison,
  isPlace,
  type Node,
  type Operator,
  type Program,
  type Statement,
} from "./syntax.js";
import { isArithmetic, isBitField, isInteger, isScalar, isVolatile, type Type, VOID } from "./types.js";

function assignable(to: Type, from: Type): boolean {
  if (to.kind === "pointer" && from.kind === "pointer" && to.to === VOID) return true;
  return isArithmetic(to) ? isArithmetic(from) : to === from && to !== VOID;
}

function operable(left: Type, operator: Operator, right: Type): boolean {
  if (left.kind === "pointer")
    return isComparison(operator) ? left === right : "+-".includes(operator) && isInteger(right);
  const fits = isComparison(operator) || "+-*/".includes(operator) ? isArithmetic : isInteger;
  return fits(left) && fits(right);
}

function isTyped(node: Node, program: Program, definition: Definition): boolean {
  switch (node.kind) {
    case "address":
      return (
        isPlace(node.operand) &&
        !isBitField(node.operand.type) &&
        !isVolatile(node.operand.type) &&
        node.operand.type.kind !== "array"
      );
    case "member":
      return isPlace(node.operand);
    case "deref":
      return node.type !== VOID && node.operand.kind !== "constant";
    case "index":
      return isInteger(node.right.type) && node.left.kind !== "constant";
    case "cast":
      return isArithmetic(node.type)
        ? isArithmetic(node.operand.type)
        : node.type.kind === "pointer" && node.operand.type.kind === "pointer";
    case "unary":
      return { "-": isArithmetic, "~": isInteger, "!": isScalar }[node.operator](node.operand.type);
    case "binary":
      return operable(node.left.type, node.operator, node.right.type);
    case "logical":
      return isScalar(node.left.type) && isScalar(node.right.type);
    case "choice":
      return isScalar(node.test.type) && assignable(node.left.type, node.right.type);
    case "assign":
      if (!node.operator) return isPlace(node.target) && assignable(node.target.type, node.value.type);
      return (
        isPlace(node.target) &&
        !isVolatile(node.target.type) &&
        operable(node.target.type, node.operator, node.value.type)
      );
    case "step":
      return isPlace(node.target) && !isVolatile(node.target.type);
    case "call": {
      const callee = program.slice(0, program.indexOf(definition)).find((it) => it.name === node.name);
      const types = callee?.parameters.map((it) => it.type) ?? EXTERNALS.get(node.name)?.parameters;
      return (
        types?.length === node.operands.length && types.every((type, i) => assignable(type, node.operands[i].type))
      );
    }
    case "callback":
      return program.some((it) => it.name === node.name);
    case "declare":
      if (node.cleanup && !EXTERNALS.has(node.cleanup) && !program.some((it) => it.name === node.cleanup)) return false;
      if (node.variable.storage !== "automatic") return node.value?.kind === "constant";
      return !node.value || assignable(node.variable.type, node.value.type);
    case "if":
    case "loop":
      return isScalar(node.test.type);
    case "switch":
      return isInteger(node.value.type) && new Set(node.labels).size === node.labels.length;
    case "return":
      return node.value ? assignable(definition.result, node.value.type) : definition.result === VOID;
    default:
      return true;
  }
}

function isOrdered(node: Node, analysis: Analysis): boolean {
  let operands = childrenOf(node);
  if (node.kind === "assign") {
    // The store itself comes after the value, but not after the stores that are written within it.
    const own = variableOf(node.target);
    for (const inner of nodesOf(node.value)) {
      if (inner.kind !== "assign" && inner.kind !== "step") continue;
      const variable = variableOf(inner.target);
      if (variable?.name === own?.name || !(analysis.isPrivate(variable) || analysis.isPrivate(own))) return false;
    }
    if (!node.operator) operands = [...analysis.addressing(node.target), node.value];
  } else if (!["binary", "index", "call", "list"].includes(node.kind)) return true;
  if (operands.length < 2) return true;
  const effects = operands.map((it) => analysis.of(it));
  return effects.every(isPure) || effects.every((a, i) => effects.slice(0, i).every((b) => commute(a, b)));
}

/** `names` holds the variables and labels in scope. */
function isScoped(node: Node, names: ReadonlyMap<string, Type | undefined>): boolean {
  if (node.kind === "variable")
    return ["extern", "static"].includes(node.variable.storage) || names.get(node.variable.name) === node.type;
  if (node.kind === "goto") return names.has(node.label);
  if (node.kind !== "block" && node.kind !== "braces") return childrenOf(node).every((it) => isScoped(it, names));
  const items: (Statement | Expression)[] =
    node.kind === "block" ? node.statements : [...node.body.statements, node.value];
  const inner = new Map(names);
  for (const item of items) if (item.kind === "label") inner.set(item.label, undefined);
  // No jump may pass a declaration with a cleanup.
  if (inner.size > names.size && items.some((it) => it.kind === "declare" && it.cleanup)) return false;
  return items.every((item) => {
    if (!isScoped(item, inner) || (item.kind === "declare" && inner.has(item.variable.name))) return false;
    if (item.kind === "declare") inner.set(item.variable.name, item.variable.type);
    return true;
  });
}

export function isValid(program: Program): boolean {
  return program.every((definition) => {
    const { body, parameters, result } = definition;
    const nodes = nodesOf(body);
    const labels = nodes.flatMap((node) => (node.kind === "label" ? [node.label] : []));
    const analysis = new Analysis(program, definition);
    return (
      (result === VOID ||
        body.statements.some((it) => it.kind === "return") ||
        nodesOf(body.statements.at(-1) ?? body).some((it) => it.kind === "return")) &&
      new Set(labels).size === labels.length &&
      !leavesBy(body, "break") &&
      !leavesBy(body, "continue") &&
      isScoped(body, new Map(parameters.map((it) => [it.name, it.type]))) &&
      nodes.every((node) => isTyped(node, program, definition) && isOrdered(node, analysis))
    );
  });
}
