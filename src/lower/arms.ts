import { holds, wrap } from "../base/integer.js";
import { constantValue } from "../c/constant.js";
import type { Expression, ExpressionOf } from "../c/syntax.js";
import { LP64 } from "../c/target.js";
import { typeKey } from "../c/type-key.js";
import type { Type } from "../c/types.js";
import { valueType } from "../c/typing.js";
import type { TranslationUnit } from "../c/unit.js";
import { callsImplicitInt } from "./calls.js";
import { cast, isPointerLike } from "./expression-kinds.js";

/** Below this size, an integer is exact in every floating type. */
const EXACT = 1n << 24n;

/**
 * The two arms of `c ? a : b`, each with the conversion that the other forces on it, so that they can be used apart.
 * Where the value goes straight into an object of type `target`, a conversion that cannot show is left out.
 * Undefined where a type is not known well enough to say.
 */
export function armsOf(
  conditional: ExpressionOf<"conditional">,
  target: Type | undefined,
  unit?: TranslationUnit,
): [Expression, Expression] | undefined {
  const { type, alternative } = conditional;
  const consequent = conditional.consequent ?? conditional.test;
  if (!target && type.kind === "pointer" && typeKey(type).includes("?")) return undefined;
  if (type.kind !== "unknown") return [converted(consequent, type, target), converted(alternative, type, target)];
  const arms: [Expression, Expression] = [consequent, alternative];
  if (unit && arms.every((arm) => callsImplicitInt(arm, unit))) return arms;
  const [first, second] = arms.map((arm) => arm.type);
  if (first.kind === "unknown" && second.kind === "unknown" && first.name !== "" && first.name === second.name)
    return arms;
  if (!target) return undefined;
  if ([target, first, second].some((it) => isPointerLike(it) || it.kind === "record" || it.kind === "void"))
    return arms;
  return survives(consequent, alternative, target) && survives(alternative, consequent, target) ? arms : undefined;
}

function converted(arm: Expression, common: Type, target: Type | undefined): Expression {
  const { type } = arm;
  if (common.kind === "integer" && type.kind === "integer") {
    if (type.int === common.int) return arm;
    const value = constantValue(arm);
    const kept = value === undefined ? holds(common.int, type.int) : wrap(value, common.int) === value;
    const cut = target?.kind === "integer" && !target.boolean && target.int.bits <= common.int.bits;
    return target && (kept || cut) ? arm : cast(common, arm);
  }
  if (common.kind !== "integer" && common.kind !== "floating") {
    const alike = type.kind !== "integer" && (common.kind !== "pointer" || pointerKey(type) === pointerKey(common));
    return target || alike ? arm : cast(common, arm);
  }
  const key = typeKey(common);
  return typeKey(type) === key || (target && (typeKey(target) === key || (isSmall(arm, 0n) && fits(arm, target))))
    ? arm
    : cast(common, arm);
}

/** A `const` changes neither the arithmetic on a pointer nor what is read through it. */
function pointerKey(type: Type): string {
  return typeKey(valueType(type)).replaceAll("const ", "");
}

/** Whether an arm reaches `target` with its own value, whatever type the other arm has. */
function survives(arm: Expression, other: Expression, target: Type): boolean {
  const { int } = (other.type.abi ?? arm.type.abi ?? LP64).int;
  if (other.type.kind === "integer" && holds(int, other.type.int)) return true;
  return (
    (other.type.kind === "integer" || fits(arm, target)) &&
    isSmall(arm, target.kind === "integer" && target.int.bits <= int.bits ? -EXACT : 0n)
  );
}

function isSmall(arm: Expression, least: bigint): boolean {
  const value = constantValue(arm);
  return value !== undefined && least <= value && value < EXACT;
}

/** A floating value that does not fit an integer type is not wrapped into it, as an integer is. */
function fits(arm: Expression, target: Type): boolean {
  const value = constantValue(arm) ?? 0n;
  if (target.kind === "integer") return target.boolean || wrap(value, target.int) === value;
  return target.kind !== "unknown" || value < 128n;
}
