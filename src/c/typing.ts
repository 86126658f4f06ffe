import { type ArithmeticOperator, commonType, type IntType } from "../base/integer.js";
import {
  decay,
  derivedFrom,
  observed,
  pointerTo,
  qualify,
  UNKNOWN,
  unknownType,
  unqualified,
  VOID,
} from "./basic-types.js";
import { constantValue, isRelation } from "./constant.js";
import type { Expression, Relation, UnaryOperator } from "./syntax.js";
import { type Abi, LP64 } from "./target.js";
import { typeKey } from "./type-key.js";
import type { IntegerType, RecordDefinition, Type } from "./types.js";

// The types of expressions. Whatever is not certain is unknown.

const FLOATING_RANKS = ["float", "double", "long double"];
const SOME_VECTOR = unknownType("vector_size(?)");
const VOLATILE_UNKNOWN = qualify(UNKNOWN, { volatile: true });

/** The type of an expression's value. An unknown type may be a pointer to what is volatile, so it stays so. */
export function valueType(type: Type): Type {
  return type.kind === "unknown" ? decay(type) : unqualified(decay(type));
}

function reachesVolatile(type: Type): boolean {
  for (let part: Type | undefined = type; part; part = derivedFrom(part)) {
    if (part.volatile || part.atomic) return true;
  }
  return false;
}

/** The type of something computed from these, through which a volatile object may still be reached. */
function unknownFrom(a: Type, b: Type = a): Type {
  return reachesVolatile(a) || reachesVolatile(b) ? VOLATILE_UNKNOWN : UNKNOWN;
}

function commonInteger(a: IntegerType, b: IntegerType): IntegerType {
  const { ranks, int } = a.abi ?? b.abi ?? LP64;
  // The default target's `int` stands for that of the other operand's.
  const own = (type: IntegerType): IntType => (type === LP64.int ? int : type).int;
  const { bits, signed } = commonType(own(a), own(b));
  // Two ranks may have one width, and then the higher of the operands' counts.
  const least = Math.max(namedRank(a), namedRank(b));
  const rank =
    ranks[least][0].int.bits === bits ? ranks[least] : ranks.find(([type], i) => i >= 2 && type.int.bits === bits);
  return (rank ?? ranks[2])[signed ? 0 : 1];
}

function namedRank({ name }: IntegerType): number {
  return !name.endsWith("long") ? 2 : name.endsWith("long long") ? 4 : 3;
}

/** C's usual arithmetic conversions. */
function commonArithmetic(a: Type, b: Type): Type {
  if (a.kind === "integer" && b.kind === "integer") return commonInteger(a, b);
  const rank = (type: Type): number => {
    if (type.kind === "integer") return 0;
    return type.kind === "floating" && FLOATING_RANKS.includes(type.name)
      ? FLOATING_RANKS.indexOf(type.name)
      : Infinity;
  };
  const name = FLOATING_RANKS[Math.max(rank(a), rank(b))];
  return name ? { kind: "floating", name, abi: a.abi ?? b.abi } : unknownFrom(a, b);
}

/** Comparing vectors gives a vector. Undeclared types are taken to be scalars there. */
function isVector(type: Type): boolean {
  return type.kind === "unknown" && /vector_|^__m\d+\w?$|^[a-z]+\d+x\d+_t$/.test(type.name);
}

/** The result of arithmetic on a vector. A name only suggests one, and may be that of a number that is promoted. */
function vectorResult(operand: Type): Type {
  return /vector_\w+\(/.test(typeKey(operand)) ? operand : SOME_VECTOR;
}

export function binaryType(
  operator: ArithmeticOperator | Relation,
  left: Type,
  right: Type,
  abi: Abi = left.abi ?? right.abi ?? LP64,
): Type {
  if (isRelation(operator)) return isVector(left) || isVector(right) ? SOME_VECTOR : abi.int;
  if (isVector(left) || isVector(right)) return vectorResult(isVector(left) ? left : right);
  if (operator === "<<" || operator === ">>") {
    return left.kind === "integer" ? commonInteger(left, left) : UNKNOWN;
  }
  const a = valueType(left);
  const b = valueType(right);
  if (a.kind === "pointer") {
    if (operator === "+" || (operator === "-" && b.kind === "integer")) return a;
    if (operator === "-" && b.kind === "pointer") return abi.ptrdiff;
  }
  return b.kind === "pointer" && operator === "+" ? b : commonArithmetic(a, b);
}

export function unaryType(operator: UnaryOperator, operand: Type, abi: Abi = operand.abi ?? LP64): Type {
  if (operator === "!") return abi.int;
  if (operator === "&") return pointerTo(observed(operand), abi);
  if (operator === "*") return pointee(operand);
  if (operator === "__real__" || operator === "__imag__") return unknownFrom(operand);
  return isVector(operand) ? vectorResult(operand) : commonArithmetic(valueType(operand), abi.int);
}

function pointee(type: Type): Type {
  if (type.kind === "function") return type;
  return derivedFrom(type) ?? (type.kind === "unknown" ? qualify(UNKNOWN, type) : UNKNOWN);
}

export function elementType(base: Type, index: Type): Type {
  return pointee(index.kind === "pointer" || index.kind === "array" || base.kind === "integer" ? index : base);
}

export function resultType(callee: Type): Type {
  const target = callee.kind === "pointer" ? callee.target : callee;
  return target.kind === "function" ? valueType(target.result) : UNKNOWN;
}

const memberTables = new WeakMap<RecordDefinition, Map<string, Type>>();

/** By name, with the members of anonymous members. */
function membersOf(record: RecordDefinition): ReadonlyMap<string, Type> | undefined {
  let table = memberTables.get(record);
  if (table || !record.members) return table;
  table = new Map();
  memberTables.set(record, table);
  for (const { name, type } of record.members) {
    if (name !== undefined) table.set(name, type);
    else if (type.kind === "record") {
      for (const [inner, innerType] of membersOf(type.record) ?? []) table.set(inner, qualify(innerType, type));
    }
  }
  return table;
}

export function memberType(base: Type, arrow: boolean, name: string): Type {
  const object = arrow ? pointee(base) : base;
  const member = object.kind === "record" ? membersOf(object.record)?.get(name) : undefined;
  return qualify(member ?? UNKNOWN, object);
}

/** Whether all that an expression is made of is constant, as that of a null pointer constant must be. */
function isWhollyConstant(e: Expression): boolean {
  if (constantValue(e) === undefined) return false;
  if (e.kind === "logical") return e.operands.every(isWhollyConstant);
  if (e.kind === "binary") return isWhollyConstant(e.left) && isWhollyConstant(e.right);
  if (e.kind === "conditional") return [e.test, e.consequent ?? e.test, e.alternative].every(isWhollyConstant);
  return (e.kind !== "cast" && e.kind !== "unary") || isWhollyConstant(e.operand);
}

/** Undefined where it is not certain. */
function isNullPointer(expression: Expression): boolean | undefined {
  const { type } = expression;
  if (expression.kind === "literal") return expression.text === "nullptr";
  if (expression.kind !== "cast" || type.kind !== "pointer") return constantValue(expression) === 0n;
  const { operand } = expression;
  if (typeKey(type.target) !== "void" || valueType(operand.type).kind === "pointer") return false;
  if (isWhollyConstant(operand)) return constantValue(operand) === 0n;
  return operand.kind === "name" && operand.declaration && operand.declaration.kind !== "enumerator"
    ? false
    : undefined;
}

export function conditionalType(consequent: Expression, alternative: Expression): Type {
  const a = valueType(consequent.type);
  const b = valueType(alternative.type);
  if (a.kind === "void" || b.kind === "void") return VOID;
  if (a.kind === "record" && b.kind === "record") return a;
  if (isVector(a) || isVector(b)) return vectorResult(isVector(a) ? a : b);
  if (a.kind !== "pointer" && b.kind !== "pointer") return commonArithmetic(a, b);
  const nulls = [isNullPointer(consequent), isNullPointer(alternative)];
  if (a.kind === "pointer" && nulls[1]) return a;
  if (b.kind === "pointer" && nulls[0]) return b;
  if (a.kind !== "pointer" || b.kind !== "pointer") return unknownFrom(a, b);
  const [first, second] = [a, b].map(({ target }) => typeKey(unqualified(target)));
  if (first === second && !first.includes("?")) return pointerTo(qualify(a.target, b.target), a.abi);
  const toVoid = (first === "void" || second === "void") && !nulls.includes(undefined);
  return pointerTo(toVoid ? qualify(qualify(VOID, a.target), b.target) : unknownFrom(a, b), a.abi);
}
