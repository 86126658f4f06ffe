import { type IntType, intType } from "../base/integer.js";
import { between } from "../base/intervals.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";

// Operators that decompilers print as calls. Digits in Ghidra's names are sizes in bytes.

const SIZED = /^(SBORROW|SCARRY|CARRY)([1248])$|^(ZEXT|SEXT|SUB|CONCAT)([1-8])([1-8])$/;

/** The integer type of a helper whose value can be computed. */
function helperType(name: string): IntType | undefined {
  const match = SIZED.exec(name);
  if (!match) return undefined;
  if (match[1]) return intType(32, true);
  const [from, to] = [8 * Number(match[4]), 8 * Number(match[5])];
  return intType(match[3] === "CONCAT" ? from + to : to, match[3] === "SEXT");
}

/** The value of a helper with a `helperType`, on integers. */
export function helperValue(terms: Terms, name: string, [a, b, ...more]: readonly Term[]): Term | undefined {
  const [, flag, size, operator, first, second] = SIZED.exec(name) ?? [];
  const result = helperType(name);
  const unary = operator === "ZEXT" || operator === "SEXT";
  if (!result || !a?.type || more.length > 0 || (unary ? b !== undefined : !b?.type)) return undefined;
  const wide = intType(128, true);
  const sized = (term: Term, bytes: string, signed = false): Term =>
    terms.convert(intType(8 * Number(bytes), signed), term);
  if (flag) {
    const { min, max, signed } = intType(8 * Number(size), flag !== "CARRY");
    const exact = terms.arithmetic(
      flag === "SBORROW" ? "-" : "+",
      wide,
      sized(a, size, signed),
      sized(b, size, signed),
    );
    return terms.not(terms.member(exact, between(min, max)));
  }
  if (unary) return terms.convert(result, sized(a, first, operator === "SEXT"));
  const eight = terms.constant(8n);
  if (operator === "SUB") {
    const shift = terms.arithmetic("*", wide, b, eight);
    return terms.convert(
      result,
      shift.op === "constant" && shift.value === 0n ? a : terms.arithmetic(">>", wide, sized(a, first), shift),
    );
  }
  const high = terms.arithmetic("<<", wide, sized(a, first), terms.constant(8n * BigInt(second)));
  return terms.convert(result, terms.arithmetic("|", wide, high, sized(b, second)));
}
