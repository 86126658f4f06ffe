// Laws of arithmetic, applied at every type whether or not they hold there, and slips of one token.
import { isPure, isTotal } from "../language/effects.js";
import { OPAQUE } from "../language/outside.js";
import { nodesOf, replace, siblingsOf, splice } from "../language/sites.js";
import {
  assign,
  binary,
  COMPARISONS,
  call,
  cast,
  choice,
  constant,
  deref,
  type Expression,
  index,
  isComparison,
  isExpression,
  isPlace,
  logical,
  member,
  not,
  type Of,
  type Operator,
  typed,
  unary,
} from "../language/syntax.js";
import {
  BOOL,
  common,
  declarable,
  FLOAT,
  INT,
  INTEGERS,
  isArithmetic,
  isInteger,
  LONG,
  promoted,
  UCHAR,
  UINT,
  ULONG,
} from "../language/types.js";
import { opposite } from "./conditions.js";
import type { Refactoring, Rewrite, Subject } from "./subject.js";

/** A rewritten expression, and whether the law holds at its types. */
type Instance = [Expression, boolean];

const MIRRORS: Partial<Record<Operator, Operator>> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=" };
const [ZERO, ONE, TWO] = [0, 1, 2].map((value) => constant(value));

/** Whether all are integers that are promoted to one type. */
const alike = (...all: Expression[]): boolean =>
  all.every(({ type }) => isInteger(type) && promoted(type) === promoted(all[0].type));
const isUnsigned = ({ type }: Expression): boolean => type === UINT || type === ULONG;

/** The operand at its own width and the other sign, or a double as a float. */
function resigned(operand: Expression): Expression {
  const { type } = operand;
  const other = INTEGERS.find(
    (it) => it !== BOOL && isInteger(it) && isInteger(type) && it.size === type.size && it.signed !== type.signed,
  );
  return cast(other ?? FLOAT, operand);
}

function regroupings({ left, operator, right }: Of<"binary">): Instance[] {
  if (left.kind !== "binary") return [];
  const [a, b, c] = [left.left, left.right, right];
  const exact = alike(a, b, c);
  const inverse = left.operator === "+" ? "-" : "+";
  const additive = left.operator === "+" || left.operator === "-";
  if (additive && isComparison(operator))
    return [[binary(a, operator, binary(c, inverse, b)), exact && (operator === "==" || operator === "!=")]];
  if (additive && (operator === "+" || operator === "-"))
    return [
      [binary(binary(a, operator, c), left.operator, b), exact],
      [binary(a, left.operator, binary(b, left.operator === operator ? "+" : "-", c)), exact],
    ];
  if (additive)
    return [[binary(binary(a, operator, c), left.operator, binary(b, operator, c)), exact && operator === "*"]];
  if (left.operator === operator && "*&|^".includes(operator))
    return [[binary(a, operator, binary(b, operator, c)), exact]];
  if (left.operator === operator) return [[binary(a, operator, binary(b, operator === "/" ? "*" : "+", c)), false]];
  return [
    [binary(binary(a, operator, c), left.operator, b), false],
    [binary(a, left.operator, binary(b, operator, c)), false],
  ];
}

function comparisons(node: Of<"binary">): Instance[] {
  const { left, operator, right } = node;
  const equality = operator === "==" || operator === "!=";
  const [negation, exact] = opposite(node);
  const strict = operator === "<" || operator === ">=";
  const neighbour =
    ({ "<": "<=", "<=": "<", ">": ">=", ">=": ">" } as Partial<Record<Operator, Operator>>)[operator] ?? operator;
  const small = right.kind === "constant" && right.value > 0 && right.value < 1000;
  return [
    [not(negation), exact],
    [binary(binary(left, "-", right), operator, ZERO), equality && alike(left, right)],
    [binary(binary(left, "^", right), operator, ZERO), equality && alike(left, right)],
    [binary(binary(left, "+", ONE), operator, binary(right, "+", ONE)), equality && alike(left, right)],
    [binary(binary(left, "*", TWO), operator, binary(right, "*", TWO)), false],
    [binary(unary("-", right), operator, unary("-", left)), equality && alike(left, right)],
    [
      binary(left, neighbour, binary(right, strict ? "-" : "+", ONE)),
      !equality && small && isInteger(left.type) && isInteger(right.type),
    ],
    [binary(cast(UINT, left), operator, cast(UINT, right)), equality && alike(left, right, ZERO)],
    [binary(cast(LONG, left), operator, cast(LONG, right)), alike(left, right, ZERO)],
    [binary(resigned(left), operator, resigned(right)), false],
    [binary(resigned(left), operator, right), false],
  ];
}

function operations(node: Of<"binary">): Instance[] {
  const { left, operator, right } = node;
  const found: Instance[] = [
    [binary(right, MIRRORS[operator] ?? operator, left), !["-", "/", "%", "<<", ">>"].includes(operator)],
  ];
  found.push(...regroupings(node), ...regroupings(node), ...(isComparison(operator) ? comparisons(node) : []));
  if (operator === "-")
    found.push(
      [binary(left, "+", unary("-", right)), alike(left, right)],
      [unary("-", binary(right, "-", left)), alike(left, right)],
    );
  if (operator === "+")
    found.push([binary(left, "|", right), false], [binary(left, "-", unary("-", right)), alike(left, right)]);
  if (operator === "%") found.push([binary(left, "-", binary(binary(left, "/", right), "*", right)), false]);
  if (operator === "/" && !isInteger(node.type))
    found.push([binary(left, "*", binary(cast(node.type, ONE), "/", right)), false]);
  if (right.kind !== "constant" || typeof right.value !== "bigint") return found;
  const power = Math.log2(Number(right.value));
  if (operator === "<<" || operator === ">>")
    found.push([
      binary(left, operator === "<<" ? "*" : "/", constant(2 ** Math.min(Number(right.value), 30))),
      right.value < 30 && (operator === "<<" || isUnsigned(left)),
    ]);
  if (!Number.isInteger(power) || right.type !== INT) return found;
  if (operator === "*") found.push([binary(left, "<<", constant(power)), true]);
  if (operator === "/") found.push([binary(left, ">>", constant(power)), isUnsigned(left)]);
  if (operator === "%") found.push([binary(left, "&", constant(right.value - 1n)), isUnsigned(left)]);
  return found;
}

/** Ways to say the same at greater length. */
function paddings(it: Subject, e: Expression): Instance[] {
  const k = constant(it.random.pick([1, 2, 3, 4, 8, 24]));
  const exact = isInteger(e.type);
  const other = it.value((node) => isArithmetic(node.type) && isTotal(it.effects(node)))?.node ?? k;
  const through = it.perhapsOther(e.type, 100);
  return [
    [binary(e, "+", ZERO), exact],
    [binary(e, "*", ONE), exact],
    [binary(binary(e, "+", k), "-", k), exact],
    [binary(binary(e, "+", other), "-", other), false],
    [binary(e, "+", binary(other, "*", ZERO)), false],
    [binary(e, "*", binary(other, "/", other)), false],
    [binary(e, "*", binary(other, "==", other)), false],
    [binary(binary(e, "*", k), "/", k), false],
    [binary(binary(e, "<<", k), ">>", k), false],
    [binary(binary(e, ">>", k), "<<", k), false],
    [binary(e, "&", constant(it.random.pick([1, 15, 127, 255, 65535, 2147483647]))), false],
    [binary(e, "%", constant(it.random.pick([2, 16, 256]))), false],
    [binary(binary(e, "^", k), "^", k), exact],
    [unary("-", unary("-", e)), true],
    [binary(unary("~", unary("-", e)), "+", ONE), exact],
    [not(not(e)), false],
    [binary(e, it.random.pick(["&", "|", "^"]), e), false],
    [cast(it.perhapsOther(e.type, 100), cast(through, e)), false],
    [cast(declarable(e.type), cast(through, e)), exact && e.type.size < through.size && isInteger(through)],
    [cast(through, e), false],
    [choice(binary(e, it.random.pick(COMPARISONS), k), k, e), false],
    [choice(binary(e, "==", ZERO), ZERO, e), exact],
    [choice(binary(e, it.random.pick(["<", ">"]), constant(it.random.pick([0, 1, 15, 127, 255]))), ZERO, e), false],
  ];
}

function instances(it: Subject, node: Expression): Instance[] {
  switch (node.kind) {
    case "binary":
      return operations(node);
    case "cast": {
      const { type, operand } = node;
      const inward = operand.kind === "binary" && isArithmetic(type);
      const pushed: Instance[] = inward
        ? [[cast(type, binary(cast(type, operand.left), operand.operator, cast(type, operand.right))), false]]
        : [];
      return [
        [operand, operand.type === type],
        ...pushed,
        ...pushed,
        [binary(operand, "&", constant(255)), type === UCHAR && promoted(operand.type) === INT],
      ];
    }
    case "logical": {
      const [left, right] = [node.left, node.right].map(opposite);
      const dual = node.operator === "&&" ? "||" : "&&";
      const strict = binary(not(not(node.left)), node.operator === "&&" ? "&" : "|", not(not(node.right)));
      return [
        [not(logical(left[0], dual, right[0])), left[1] && right[1]],
        [strict, false],
        [binary(node.left, node.operator === "&&" ? "&" : "|", node.right), false],
      ];
    }
    case "unary":
      return node.operator === "!"
        ? [opposite(node.operand), [binary(node.operand, "==", ZERO), true]]
        : [[binary(node.operator === "-" ? ZERO : constant(-1), "-", node.operand), isInteger(node.type)]];
    case "choice": {
      const [negation, exact] = opposite(node.test);
      return [[choice(negation, node.right, node.left), exact]];
    }
    case "deref":
      return [[index(node.operand, ZERO), true]];
    case "index":
      return node.left.type.kind === "pointer" ? [[deref(binary(node.left, "+", node.right)), true]] : [];
    default:
      return isArithmetic(node.type) ? paddings(it, node) : [];
  }
}

function algebra(it: Subject): Rewrite | undefined {
  const site = it.value((node) => (node.kind === "constant" || isPlace(node) ? it.random.chance(25) : true));
  if (!site) return undefined;
  const { node } = site;
  const instance = it.any(isArithmetic(node.type) && it.random.chance(20) ? paddings(it, node) : instances(it, node));
  if (!instance) return undefined;
  const [rewritten, holds] = instance;
  return it.with(
    replace(site, rewritten),
    holds && isPure(it.effects(node)) && promoted(rewritten.type) === promoted(node.type),
  );
}

function truthTest(it: Subject): Rewrite | undefined {
  const site = it.value((node, { parent }) => parent && "test" in parent.node && parent.node.test === node);
  if (!site) return undefined;
  const { node } = site;
  const mask =
    node.kind === "binary" && node.operator === "&" && node.right.kind === "constant" ? node.right : undefined;
  const [rewritten, safe] = it.random.pick<Instance>([
    [binary(node, "!=", constant(0, node.type.kind === "pointer" ? node.type : INT)), true],
    [binary(node, ">", ZERO), isUnsigned(node)],
    [binary(node, "==", mask ?? ONE), !!mask && Number.isInteger(Math.log2(Number(mask.value)))],
    [cast(it.random.pick(INTEGERS), node), false],
  ]);
  return it.with(replace(site, rewritten), safe);
}

function compoundAssignment(it: Subject): Rewrite | undefined {
  const site = it.any(
    [it.find("assign", (node) => node.operator), it.find("step")].filter((found) => found !== undefined),
  );
  if (!site?.node.operator) return undefined;
  const { node } = site;
  const value = node.kind === "assign" ? node.value : ONE;
  const narrowed = it.random.chance(20) && isArithmetic(node.type) && common(node.type, value.type) !== node.type;
  const rewritten = assign(
    node.target,
    binary(node.target, site.node.operator, narrowed ? cast(node.type, value) : value),
  );
  const unused = site.parent?.node.kind === "evaluate" || node.kind === "assign" || !node.postfix;
  return it.with(replace(site, rewritten), !narrowed && unused && isPure(it.effects(node.target)));
}

function slipped(it: Subject, node: Expression): Expression | undefined {
  const { random } = it;
  switch (node.kind) {
    case "constant":
      if (random.chance(25) && isInteger(node.type))
        return constant(node.value, random.pick(node.value < 0 ? [LONG] : [UINT, LONG]));
      return isArithmetic(node.type) && node.value < 2147483647
        ? constant(Number(node.value) + 1, node.type)
        : undefined;
    case "binary":
      return binary(
        node.left,
        random.pick<Operator>(isComparison(node.operator) ? COMPARISONS : ["+", "-", "*", "/", "%", "&", "|", "^"]),
        node.right,
      );
    case "logical":
      return random.pick([node.left, node.right, logical(node.left, node.operator === "&&" ? "||" : "&&", node.right)]);
    case "cast":
      return cast(it.perhapsOther(node.type, 100), node.operand);
    case "step":
      return typed({ ...node, postfix: !node.postfix });
    case "call": {
      const others = OPAQUE.filter(
        ({ parameters, result }) =>
          parameters.length === node.operands.length && isArithmetic(result) === isArithmetic(node.type),
      );
      return others.length > 0 && random.chance(60)
        ? call(random.pick(others), ...node.operands)
        : typed({ ...node, operands: node.operands.toReversed() });
    }
    case "member":
      return node.operand.type.kind === "record"
        ? member(node.operand, random.pick(node.operand.type.members).name)
        : undefined;
    default:
      return it.any(
        nodesOf(it.definition.body).filter(
          (other): other is Expression => isExpression(other) && other.type === node.type && isPlace(other),
        ),
      );
  }
}

function mutation(it: Subject): Rewrite | undefined {
  if (it.random.chance(20)) {
    const site = it.statement((node) => node.kind !== "declare");
    return (
      site &&
      it.with(
        splice(site, it.random.pick([[], [site.node, site.node], [it.random.pick(siblingsOf(site)), site.node]])),
        false,
      )
    );
  }
  const site = it.random.pick(it.sites);
  if (!isExpression(site.node)) return undefined;
  const { type } = site.node;
  const node = slipped(it, site.node);
  const fits = node && (node.type === type || (isArithmetic(node.type) && isArithmetic(type)));
  return fits ? it.with(replace(site, node), false) : undefined;
}

export const ALGEBRA: Refactoring[] = [
  { name: "algebra", weight: 8, apply: algebra },
  { name: "algebra", weight: 12, needs: ["widths"], apply: algebra },
  { name: "algebra", weight: 8, needs: ["floats"], apply: algebra },
  { name: "algebra", weight: 3, needs: ["division"], apply: algebra },
  { name: "truth test", weight: 2, apply: truthTest },
  { name: "compound assignment", weight: 2, apply: compoundAssignment },
  { name: "mutation", weight: 8, apply: mutation },
  { name: "mutation", weight: 3, needs: ["helpers"], apply: mutation },
  { name: "mutation", weight: 3, needs: ["statics"], apply: mutation },
];
