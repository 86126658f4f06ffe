// The C types of generated programs, as gcc lays them out on x86-64. Equal types are one object.

export interface Integer {
  kind: "integer";
  name: string;
  size: number;
  bits: number;
  signed: boolean;
  /** For a bit-field: where it starts in its unit of `size` bytes. */
  shift?: number;
  volatile?: boolean;
}

export interface Member {
  name: string;
  type: Type;
  offset: number;
}

export interface Aggregate {
  kind: "record";
  name: string;
  size: number;
  members: Member[];
}

export type Type =
  | Integer
  | Aggregate
  | { kind: "float" | "void" | "callback"; name: string; size: number }
  | { kind: "pointer"; name: string; size: number; to: Type }
  | { kind: "array"; name: string; size: number; of: Type; length: number };

function integer(name: string, size: number, signed: boolean): Integer {
  return { kind: "integer", name, size, bits: size * 8, signed };
}

export const BOOL: Integer = { ...integer("_Bool", 1, false), bits: 1 };
export const CHAR = integer("char", 1, true);
export const UCHAR = integer("unsigned char", 1, false);
export const SHORT = integer("short", 2, true);
export const USHORT = integer("unsigned short", 2, false);
export const INT = integer("int", 4, true);
export const UINT = integer("unsigned", 4, false);
export const LONG = integer("long", 8, true);
export const ULONG = integer("unsigned long", 8, false);
export const VOLATILE: Integer = { ...INT, name: "volatile int", volatile: true };
export const FLOAT: Type = { kind: "float", name: "float", size: 4 };
export const DOUBLE: Type = { kind: "float", name: "double", size: 8 };
export const VOID: Type = { kind: "void", name: "void", size: 1 };
export const CALLBACK: Type = { kind: "callback", name: "int (*)(int)", size: 8 };
export const INTEGERS: readonly Type[] = [BOOL, CHAR, UCHAR, SHORT, USHORT, INT, UINT, LONG, ULONG];

const pointers = new Map<Type, Type>();

export function pointerTo(to: Type): Type {
  const name = to.kind === "pointer" ? `${to.name}*` : `${to.name} *`;
  const type = pointers.get(to) ?? { kind: "pointer", name, size: 8, to };
  pointers.set(to, type);
  return type;
}

function arrayOf(of: Type, length: number): Type {
  return { kind: "array", name: of.name, size: of.size * length, of, length };
}

function record(name: string, size: number, members: [string, Type, number][]): Aggregate {
  return { kind: "record", name, size, members: members.map(([name, type, offset]) => ({ name, type, offset })) };
}

// No record has padding, whose bytes would be unspecified.
export const ROW = arrayOf(INT, 4);
export const PAIR = record("struct pair", 8, [
  ["x", INT, 0],
  ["y", INT, 4],
]);
export const WORD = record("union word", 4, [
  ["all", UINT, 0],
  ["half", arrayOf(SHORT, 2), 0],
  ["byte", arrayOf(UCHAR, 4), 0],
  ["real", FLOAT, 0],
]);
export const ITEM = record("struct item", 16, [
  ["key", INT, 0],
  ["v", arrayOf(INT, 2), 4],
  ["id", SHORT, 12],
  ["tag", UCHAR, 14],
  ["sign", CHAR, 15],
]);
export const NODE = record("struct node", 48, [
  ["key", INT, 0],
  ["len", UINT, 4],
  ["v", arrayOf(INT, 2), 8],
  ["tag", UCHAR, 16],
  ["sign", CHAR, 17],
  ["id", SHORT, 18],
  ["flags", { ...UINT, bits: 4, shift: 0 }, 20],
  ["level", { ...INT, bits: 5, shift: 4 }, 20],
  ["rest", { ...UINT, bits: 23, shift: 9 }, 20],
  ["total", LONG, 24],
  ["weight", DOUBLE, 32],
]);
NODE.members.push({ name: "next", type: pointerTo(NODE), offset: 40 });
export const RECORDS: readonly Aggregate[] = [PAIR, WORD, ITEM, NODE];

export const isInteger = (type: Type): type is Integer => type.kind === "integer";
export const isArithmetic = (type: Type): boolean => type.kind === "integer" || type.kind === "float";
export const isScalar = (type: Type): boolean => isArithmetic(type) || type.kind === "pointer";
export const isVolatile = (type: Type): boolean => type === VOLATILE;
export const isBitField = (type: Type): boolean => isInteger(type) && type.shift !== undefined;

export function promoted(type: Type): Type {
  return isInteger(type) && (type.bits < 32 || type.volatile) ? INT : type;
}

/** The type of a temporary that holds any value of the type. */
export function declarable(type: Type): Type {
  return isBitField(type) || isVolatile(type) ? INT : type;
}

const RANKS: readonly Type[] = [INT, UINT, LONG, ULONG, FLOAT, DOUBLE];

/** The usual arithmetic conversions. */
export function common(a: Type, b: Type): Type {
  if (!isArithmetic(a)) return a;
  return RANKS[Math.max(RANKS.indexOf(promoted(a)), RANKS.indexOf(promoted(b)))];
}

/** What a pointer points to, or an array holds. */
export function elementOf(type: Type): Type {
  if (type.kind === "pointer") return type.to;
  if (type.kind === "array") return type.of;
  throw new IllTyped(`${type.name} has no elements`);
}

/** A rewrite has put an operand where its type does not fit. */
export class IllTyped extends Error {}
