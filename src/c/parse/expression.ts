import type { ArithmeticOperator } from "../../base/integer.js";
import { observed, pointerTo, UNKNOWN, unknownType, VOID } from "../basic-types.js";
import { type Kind, precedence } from "../lex/lexicon.js";
import type { Expression, Relation, UnaryOperator } from "../syntax.js";
import type { Type } from "../types.js";
import { binaryType, conditionalType, elementType, memberType, unaryType, valueType } from "../typing.js";
import { call } from "./calls.js";
import { typeName } from "./declarator.js";
import {
  isSignedAssignment,
  narrowNegative,
  numberedName,
  operatorSuffix,
  sizedAccess,
  suffixed,
  tagged,
  wordedCast,
} from "./forms.js";
import { castReading, startsTypeName } from "./guess.js";
import { completed, initializerList, memberName } from "./initializer.js";
import type { Parser } from "./parser.js";
import { primary } from "./primary.js";
import { hasVariableLength } from "./specifiers.js";
import { labelName } from "./statement.js";

const BITWISE_OR = precedence("|");

// biome-ignore format: a table
const COMPOUND_ASSIGNMENTS = new Map<Kind, ArithmeticOperator>([
  ["+=", "+"], ["-=", "-"], ["*=", "*"], ["/=", "/"], ["%=", "%"], ["&=", "&"], ["|=", "|"], ["^=", "^"],
  ["<<=", "<<"], [">>=", ">>"],
]);

// expression = assignment { "," assignment }
export function expression(p: Parser): Expression {
  const start = p.index;
  const first = assignment(p);
  if (p.kind !== ",") return first;
  const operands = [first];
  while (p.accept(",")) operands.push(assignment(p));
  return { kind: "comma", start, end: p.index, type: valueType(operands[operands.length - 1].type), operands };
}

// assignment = conditional [ assignment-operator assignment ]
export function assignment(p: Parser): Expression {
  const start = p.index;
  p.descend();
  let result = binary(p, 1);
  if (p.kind === "?") result = choice(p, start, result);
  const signed = isSignedAssignment(p, p.index) ? p.spelling(p.advance()) : undefined;
  const operator = p.kind === ";" || p.kind === ")" ? undefined : COMPOUND_ASSIGNMENTS.get(p.kind);
  if (operator !== undefined || p.kind === "=") {
    p.advance();
    p.effects++;
    const written = assignment(p);
    const value = signed ? tagged(signed, written) : written;
    result = { kind: "assignment", start, end: p.index, type: valueType(result.type), operator, target: result, value };
  }
  p.depth--;
  return result;
}

// conditional = binary [ "?" [ expression ] ":" conditional ]
export function conditional(p: Parser): Expression {
  const start = p.index;
  p.descend();
  const test = binary(p, 1);
  const result = p.kind === "?" ? choice(p, start, test) : test;
  p.depth--;
  return result;
}

function choice(p: Parser, start: number, test: Expression): Expression {
  p.advance();
  const consequent = p.kind === ":" ? undefined : expression(p);
  p.expect(":");
  const alternative = conditional(p);
  const type = conditionalType(consequent ?? test, alternative);
  return { kind: "conditional", start, end: p.index, type, test, consequent, alternative };
}

// binary = unary { binary-operator unary }, by precedence climbing
function binary(p: Parser, lowest: number): Expression {
  const { index: start, deepest, doubt } = p;
  const outermost = lowest <= BITWISE_OR;
  p.deepest = p.depth;
  if (outermost) p.doubt = "none";
  let left = unary(p);
  let level = p.precedence();
  for (; level >= lowest && level >= BITWISE_OR; level = p.precedence()) {
    const operator = p.kind as ArithmeticOperator | Relation;
    p.advance();
    const suffix = operatorSuffix(p);
    const right = rightOperand(p, level);
    p.deepen();
    left = {
      kind: "binary",
      start,
      end: p.index,
      type: binaryType(operator, left.type, right.type, p.abi),
      operator,
      left,
      right,
    };
    left = suffix ? suffixed(p, left, suffix) : narrowNegative(p, left);
  }
  if (outermost) {
    if (p.doubt !== "none") left = doubted(p, start, left);
    p.doubt = doubt;
  }
  for (; level >= lowest; level = p.precedence()) left = logical(p, start, left, level);
  if (deepest > p.deepest) p.deepest = deepest;
  return left;
}

function rightOperand(p: Parser, level: number): Expression {
  p.descend();
  const operand = binary(p, level + 1);
  p.depth--;
  return operand;
}

function logical(p: Parser, start: number, first: Expression, level: number): Expression {
  const operator = p.kind as "&&" | "||";
  const operands = [first];
  while (p.accept(operator)) operands.push(rightOperand(p, level));
  p.deepen();
  return { kind: "logical", start, end: p.index, type: p.abi.int, operator, operands };
}

/**
 * `(x) - a * b` groups one way if x is a type and another if it is a value. It is read as a cast, and the brackets and
 * operators around it are kept as written, so that it equals only what is the same under either reading.
 */
function doubted(p: Parser, start: number, reading: Expression): Expression {
  let shape = "";
  for (let at = start; at < p.index; at++) {
    const kind = p.kindAt(at);
    shape += kind === "identifier" || kind === "number" || kind === "string" || kind === "character" ? "_" : kind;
  }
  const type = reading.type.volatile ? reading.type : UNKNOWN;
  const text = `cast or operand ${shape}`;
  return { kind: "special", start, end: p.index, type, text, operands: [reading], effects: p.doubt === "call" };
}

// unary = postfix | ( unary-operator | "++" | "--" | "(" type-name ")" ) unary | size | "&&" label
function unary(p: Parser): Expression {
  const { kind, index: start } = p;
  switch (kind) {
    case "identifier":
    case "number":
      return postfix(p, start, primary(p));
    case "(": {
      const close = wordedCast(p, start);
      if (close > 0) {
        p.seek(close);
        const operand = nextOperand(p);
        return { kind: "cast", start, end: p.index, type: unknownType(p.spell(start + 1, close)), operand };
      }
      const reading = castReading(p, start);
      return reading === "expression" ? postfix(p, start, primary(p)) : cast(p, reading === "doubtful");
    }
    case "!":
    case "-":
    case "*":
    case "&":
    case "~":
    case "+":
    case "__real__":
    case "__imag__": {
      const operand = nextOperand(p);
      const operator: UnaryOperator = kind;
      return { kind: "unary", start, end: p.index, type: unaryType(operator, operand.type, p.abi), operator, operand };
    }
    case "++":
    case "--":
      return update(p, start, kind, true, nextOperand(p));
    case "sizeof":
    case "alignof":
      return size(p);
    case "__extension__":
      return nextOperand(p);
    case "&&": {
      p.advance();
      const label = labelName(p);
      return { kind: "label-address", start, end: p.index, type: pointerTo(VOID, p.abi), label };
    }
    default:
      return postfix(p, start, primary(p));
  }
}

/** Passes an operator or a cast's closing bracket, and reads the operand. */
function nextOperand(p: Parser): Expression {
  p.advance();
  p.descend();
  const operand = unary(p);
  p.depth--;
  return operand;
}

function update(p: Parser, start: number, operator: "++" | "--", prefix: boolean, operand: Expression): Expression {
  p.effects++;
  return { kind: "update", start, end: p.index, type: valueType(operand.type), operator, prefix, operand };
}

// cast = "(" type-name ")" unary | compound-literal
function cast(p: Parser, doubtful: boolean): Expression {
  const start = p.advance();
  const isStatic = p.kind === "static" || p.kind === "thread_local" || p.kindAt(p.index + 1) === "static";
  const type = doubtful ? unknownType(p.spelling(p.advance())) : typeName(p);
  if (p.kind !== ")") throw p.expected("')'");
  const next = p.kindAt(p.index + 1);
  if (next === "{") {
    p.advance();
    const initializer = initializerList(p);
    const whole = completed(p, type, initializer.start, undefined);
    return postfix(p, start, { kind: "compound", start, end: p.index, type: whole, initializer, static: isStatic });
  }
  if (doubtful && p.doubt !== "call") p.doubt = next === "(" ? "call" : "operator";
  const operand = nextOperand(p);
  return { kind: "cast", start, end: p.index, type: type.kind === "array" ? type : valueType(type), operand };
}

// size = ( "sizeof" | "alignof" ) ( "(" type-name ")" | unary )
function size(p: Parser): Expression {
  const { effects, reads, index: start } = p;
  const operator = p.kind === "sizeof" ? "sizeof" : "_Alignof";
  const open = start + 1;
  const bracketed = p.kindAt(open) === "(" && p.kindAt(p.after(open)) !== "{";
  let of: Type | undefined;
  let operand: Expression | undefined;
  p.measuring++;
  if (bracketed && startsTypeName(p, open + 1)) {
    p.seek(open + 1);
    of = typeName(p);
    p.expect(")");
  } else if (bracketed) {
    // No cast can follow, so `sizeof (x) - 1` is in no doubt.
    p.advance();
    operand = postfix(p, open, primary(p));
  } else operand = nextOperand(p);
  p.measuring--;
  of ??= observed(operand?.type ?? UNKNOWN);
  const variable = of.kind === "array" && hasVariableLength(of);
  if (variable && p.effects > effects) throw p.error("sizeof evaluates this operand, which has a side effect", start);
  p.effects = effects;
  if (!variable) p.reads = reads;
  return { kind: "sizeof", start, end: p.index, type: p.abi.size, operator, of, operand };
}

// postfix = primary { "(" arguments ")" | "[" expression "]" | ( "." | "->" ) name | "++" | "--" }
function postfix(p: Parser, start: number, first: Expression): Expression {
  for (let base = first; ; p.deepen()) {
    const { kind } = p;
    if (kind === "->" || kind === ".") {
      p.advance();
      const arrow = kind === "->";
      const name = memberName(p);
      base = { kind: "member", start, end: p.index, type: memberType(base.type, arrow, name), base, arrow, name };
    } else if (kind === "(") base = call(p, start, base);
    else if (kind === "[") {
      const close = p.closer(p.advance());
      const index = expression(p);
      const sized = sizedAccess(p, base, index, close);
      if (!sized) p.expect("]");
      base = sized ?? { kind: "index", start, end: p.index, type: elementType(base.type, index.type), base, index };
    } else if (kind === "++" || kind === "--") {
      p.advance();
      base = update(p, start, kind, false, base);
    } else return numberedName(p, base) ?? base;
  }
}
