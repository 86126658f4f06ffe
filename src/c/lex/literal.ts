import { wrap } from "../../base/integer.js";
import { UNKNOWN, unknownType } from "../basic-types.js";
import { STRAY_BYTE } from "../decode.js";
import { type Abi, LP64 } from "../target.js";
import type { IntegerType, Type } from "../types.js";

/** A constant's value where it has an integer one, else a spelling that only equal constants share. */
export type Constant = { readonly type: Type } & (
  | { readonly value: bigint; readonly text?: undefined }
  | { readonly value?: undefined; readonly text: string }
);

const INTEGER = /^(0x[\da-f]+|0b[01]+|0o?[0-7]*|[1-9]\d*)(u?)(ll|l|wb|i8|i16|i32|i64|)(u?)$/;
const FLOATING =
  /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|0x[\da-f]*\.?[\da-f]*p[+-]?\d+)([ij]?(?:[flwq]|b?f\d+x?|d[fdl]?)?[ij]?)$/;
const FLOATING_NAMES = new Map([
  ["", "double"],
  ["f", "float"],
  ["l", "long double"],
]);
const SUFFIX_RANKS: Readonly<Record<string, number>> = { i8: 0, i16: 1, "": 2, i32: 2, l: 3, ll: 4, i64: 4 };
const PIECE = /\\(?:[0-7]{1,3}|x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)|./gsu;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const PRINTED: Readonly<Record<number, string>> = { 9: "\\t", 10: "\\n", 34: '\\"', 92: "\\\\" };

function elementOf(prefix: string, abi: Abi): IntegerType {
  if (prefix === "u" || prefix === "U") return abi.ofWidth(prefix === "u" ? 16 : 32, false) ?? abi.char;
  return prefix === "L" ? abi.wchar : abi.char;
}

/** Undefined for a preprocessing number that is no constant. */
export function numberConstant(spelling: string, abi: Abi = LP64): Constant | undefined {
  if (abi.name !== "ip16" && /^(?:0|[1-9]\d{0,8}|0x[\da-fA-F]{1,7})$/.test(spelling))
    return { type: abi.int, value: BigInt(Number(spelling)) };
  const text = spelling.replaceAll("'", "").toLowerCase();
  const parts = INTEGER.exec(text);
  if (!parts) return floatingConstant(text, abi);
  const [, digits, before, size, after] = parts;
  if ((before && after) || digits === "0o" || digits.length > 200) return undefined;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const unsigned = before !== "" || after !== "";
  for (const [signedType, unsignedType] of size === "wb" ? [] : abi.ranks.slice(SUFFIX_RANKS[size], 5)) {
    if (!unsigned && value <= signedType.int.max) return { type: signedType, value };
    if ((unsigned || digits[0] === "0") && value <= unsignedType.int.max) return { type: unsignedType, value };
  }
  // Compilers disagree on the type of a constant that fits no standard one.
  return { type: UNKNOWN, text: `${value}${unsigned ? "u" : ""}${size}` };
}

function floatingConstant(text: string, abi: Abi): Constant | undefined {
  const parts = FLOATING.exec(text);
  if (!parts) return undefined;
  const [, digits, suffix] = parts;
  if (!/[.ep]/.test(digits)) return /[ij]/.test(suffix) ? { type: UNKNOWN, text } : undefined;
  const name = FLOATING_NAMES.get(suffix);
  if (!name) return { type: unknownType(`typeof(1.0${suffix})`), text };
  // A double tells apart any two decimals of fifteen digits, so those can be respelled whatever their type.
  const exact = digits[1] !== "x" && (suffix === "" || /^[\d.]{1,15}(?:e[+-]?\d\d?)?$/.test(digits));
  const shortest = exact && Number.isFinite(Number(digits)) ? String(Number(digits)) : digits;
  return {
    type: { kind: "floating", name, abi: abi.mark },
    text: `${shortest}${/[.ep]/.test(shortest) ? "" : ".0"}${suffix}`,
  };
}

export function characterConstant(spelling: string, abi: Abi = LP64): Constant | undefined {
  const open = spelling.indexOf("'");
  const prefix = spelling.slice(0, open);
  const element = prefix === "u8" ? abi.ranks[0][1] : elementOf(prefix, abi);
  const units = codeUnits(spelling.slice(open + 1, -1), element.int.bits);
  if (!units || units.length === 0) return undefined;
  if (units.length === 1) return { type: prefix ? element : abi.int, value: wrap(BigInt(units[0]), element.int) };
  if (prefix) return { type: element, text: spelling };
  return { type: abi.int, value: wrap(BigInt(units.reduce((value, unit) => (value << 8) | unit, 0)), abi.int.int) };
}

/** Adjacent string literals as one, in a spelling that depends only on its prefix and code units. */
export function stringConstant(
  spellings: readonly string[],
  abi: Abi = LP64,
): { text: string; type: Type } | undefined {
  const [only] = spellings;
  if (spellings.length === 1 && /^"[ -[\]-~]*$/.test(only)) {
    return { text: only, type: { kind: "array", element: abi.char, length: BigInt(only.length - 1), abi: abi.mark } };
  }
  const prefixes = new Set(spellings.map((spelling) => spelling.slice(0, spelling.search(/R?"/))));
  prefixes.delete("");
  if (prefixes.size > 1) return undefined;
  const [prefix = ""] = prefixes;
  const element = elementOf(prefix, abi);
  let text = "";
  let length = 1;
  for (const spelling of spellings) {
    const body = stringBody(spelling);
    const units = body === undefined ? undefined : codeUnits(body, element.int.bits);
    if (!units) return undefined;
    length += units.length;
    text += units.map(printUnit).join("");
  }
  return { text: `${prefix}"${text}"`, type: { kind: "array", element, length: BigInt(length), abi: abi.mark } };
}

/** What stands between the quotes, with a raw string's backslashes escaped. */
function stringBody(spelling: string): string | undefined {
  const open = spelling.indexOf('"');
  if (spelling[open - 1] !== "R") return spelling.slice(open + 1, -1);
  return /^"([^(]*)\((.*)\)\1"$/s.exec(spelling.slice(open))?.[2].replaceAll("\\", "\\\\");
}

function printUnit(unit: number): string {
  if (unit > 255) return `\\U${unit.toString(16).padStart(8, "0")}`;
  const printable = unit >= 32 && unit < 127;
  return PRINTED[unit] ?? (printable ? String.fromCharCode(unit) : `\\${unit.toString(8).padStart(3, "0")}`);
}

/** Characters are encoded as UTF-8, 16 or 32; numeric escapes and stray bytes stand for themselves. */
function codeUnits(body: string, bits: number): number[] | undefined {
  const units: number[] = [];
  for (const piece of body.match(PIECE) ?? []) {
    const escaped = piece[0] === "\\" ? piece[1] : undefined;
    if (escaped !== undefined && /[0-7x]/.test(escaped)) {
      const unit = escaped === "x" ? Number.parseInt(piece.slice(2), 16) : Number.parseInt(piece.slice(1), 8);
      if (!Number.isSafeInteger(unit)) return undefined;
      units.push(unit % 2 ** bits);
      continue;
    }
    let point = piece.codePointAt(escaped === undefined ? 0 : 1) ?? 0;
    if (escaped === "u" || escaped === "U") point = Number.parseInt(piece.slice(2), 16);
    else if (escaped !== undefined) point = ESCAPES[escaped] ?? point;
    if (point >= STRAY_BYTE + 0x80 && point <= STRAY_BYTE + 0xff) units.push(point - STRAY_BYTE);
    else if (!(point <= 0x10ffff) || (point >= 0xd800 && point <= 0xdfff)) return undefined;
    else if (point < 128 || bits === 32) units.push(point);
    else if (bits === 8) units.push(...new TextEncoder().encode(String.fromCodePoint(point)));
    else for (const unit of String.fromCodePoint(point).split("")) units.push(unit.charCodeAt(0));
  }
  return units;
}
