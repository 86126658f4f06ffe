// Generates the expressions of one function. They draw on few places and often repeat, so that refactorings find
// something to do and their mistakes show.
import type { Random } from "../decide/random.js";
import { MEMCMP, MIX, PEEK, STRLEN } from "./language/outside.js";
import {
  address,
  binary,
  COMPARISONS,
  call,
  cast,
  choice,
  constant,
  deref,
  type Expression,
  index,
  logical,
  member,
  not,
  type Operator,
  real,
  unary,
} from "./language/syntax.js";
import {
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  INTEGERS,
  isArithmetic,
  isBitField,
  isInteger,
  LONG,
  NODE,
  pointerTo,
  type Type,
  UINT,
  VOID,
} from "./language/types.js";

export const FEATURES = [
  "widths",
  "floats",
  "division",
  "pointers",
  "nodes",
  "aggregates",
  "escapes",
  "globals",
  "statics",
  "volatile",
  "loops",
  "switches",
  "gotos",
  "helpers",
  "library",
  "cleanups",
] as const;
export type Feature = (typeof FEATURES)[number];
export type Features = ReadonlySet<Feature>;

/** Picks one of the ways by its weight, and takes it. */
export function weighted<T>(random: Random, ways: [number | false, () => T][]): T {
  let at = random.below(ways.reduce((sum, [weight]) => sum + (weight || 0), 0));
  for (const [weight, way] of ways) {
    at -= weight || 0;
    if (at < 0) return way();
  }
  throw new Error("no way has a weight");
}

export class Expressions {
  /** Places of arithmetic type. */
  readonly places: Expression[] = [];
  /** Variables that hold pointers. */
  readonly pointers: Expression[] = [];
  /** Variables that are records or arrays, and records behind pointers. */
  readonly aggregates: Expression[] = [];
  private readonly values: Expression[] = [];
  private readonly tests: Expression[] = [];

  constructor(
    private readonly random: Random,
    private readonly features: Features,
  ) {}

  type(): Type {
    const { random, features } = this;
    if (features.has("floats") && random.chance(60)) return random.pick([FLOAT, DOUBLE]);
    return features.has("widths") && random.chance(70) ? random.pick(INTEGERS) : INT;
  }

  /** Brings a variable into play, with a few of the places that it leads to. */
  add(variable: Expression): void {
    const { type } = variable;
    if (isArithmetic(type)) {
      this.places.push(variable);
      return;
    }
    (type.kind === "pointer" ? this.pointers : this.aggregates).push(variable);
    if (type.kind === "pointer" && type.to.kind === "record") this.aggregates.push(deref(variable));
    for (let count = 2; count > 0; count--) this.places.push(this.partOf(variable));
  }

  private partOf(whole: Expression): Expression {
    const { random } = this;
    const { type } = whole;
    const subscript = (length: number): Expression =>
      random.chance(60) ? constant(random.below(length)) : binary(this.integer(0), "&", constant(length - 1));
    if (type.kind === "array") return index(whole, subscript(type.length));
    if (type.kind === "pointer")
      return this.partOf(type.to.kind === "record" || random.chance(65) ? deref(whole) : index(whole, subscript(2)));
    if (type.kind !== "record") return whole;
    const plain = type === NODE && !this.features.has("widths");
    const members = type.members.filter((it) =>
      it.type.kind === "float" ? this.features.has("floats") : !plain || it.type.size >= 4,
    );
    return this.partOf(member(whole, random.pick(members).name));
  }

  place(): Expression {
    return this.random.pick(this.places);
  }

  /** A pointer to the type, which is `VOID` for any. */
  pointer(to: Type): Expression | undefined {
    const { random, features } = this;
    const wholes = this.aggregates.filter((it) => it.type.kind === "record");
    const targets = [...this.places, ...wholes, ...this.pointers].filter(
      (it) => !isBitField(it.type) && it.kind !== "deref",
    );
    const addresses =
      features.has("escapes") || this.pointers.length === 0 || random.chance(20) ? targets.map(address) : [];
    const all = [...this.pointers, ...this.pointers, ...addresses];
    const exact = all.filter((it) => to === VOID || it.type === pointerTo(to));
    if (exact.length > 0 && (to === VOID || !isArithmetic(to) || random.chance(80))) return random.pick(exact);
    const wider = all.filter(
      ({ type }) => type.kind === "pointer" && type.to.kind !== "pointer" && type.to.size >= to.size,
    );
    return wider.length > 0 && isArithmetic(to) ? cast(pointerTo(to), random.pick(wider)) : undefined;
  }

  constant(): Expression {
    const { random, features } = this;
    return weighted(random, [
      [12, () => constant(random.pick([0, 0, 1, 1, 2, 3, 4, -1]))],
      [2, () => constant(random.pick([8, 16, 100, 127, 128, 255, 256, 65535, -128, 2147483647, -2147483648]))],
      [
        features.has("widths") && 2,
        () => constant(random.pick([0, 1, 2, 2147483648, 4294967295]), random.pick([UINT, LONG])),
      ],
      [features.has("floats") && 8, () => real(random.pick([0, 1, 2, 0.1, 0.5, 3, 1e16]))],
    ]);
  }

  integer(depth: number): Expression {
    for (let tries = 0; tries < 5; tries++) {
      const value = this.value(depth);
      if (isInteger(value.type)) return value;
    }
    return constant(this.random.below(4));
  }

  value(depth = 2): Expression {
    const { random, features } = this;
    if (depth === 0) return this.places.length > 0 && random.chance(85) ? this.place() : this.constant();
    const operand = (): Expression => (random.chance(35) ? this.constant() : this.value(depth - 1));
    const operation = (operators: Operator[]): Expression => {
      const [left, right] = [this.value(depth - 1), operand()];
      return binary(
        left,
        random.pick(isInteger(left.type) && isInteger(right.type) ? operators : ["+", "-", "*", "/"]),
        right,
      );
    };
    const value = weighted<Expression>(random, [
      [30, () => this.value(0)],
      [6, () => this.constant()],
      [this.values.length > 0 && 14, () => random.pick(this.values)],
      [28, () => operation(["+", "+", "+", "-", "-", "*"])],
      [7, () => operation(["&", "&", "|", "^"])],
      [features.has("division") && 20, () => operation(["/", "%"])],
      [
        4,
        () =>
          binary(
            this.integer(depth - 1),
            random.pick(["<<", ">>"]),
            random.chance(80) ? constant(random.pick([1, 2, 4, 8, 24, 31])) : binary(this.integer(0), "&", constant(7)),
          ),
      ],
      [2, () => unary("-", this.value(depth - 1))],
      [1, () => unary("~", this.integer(depth - 1))],
      [(features.has("widths") || features.has("floats")) && 9, () => cast(this.type(), this.value(depth - 1))],
      [3, () => choice(this.test(depth - 1), operand(), operand())],
      [2, () => this.test(depth - 1)],
      [features.has("library") && 10, () => this.silentCall()],
    ]);
    if (value.kind !== "constant" && value.kind !== "variable") this.values.push(value);
    return value;
  }

  silentCall(): Expression {
    const [text, word, a, b] = [CHAR, INT, VOID, VOID].map((type) => this.pointer(type));
    return weighted(this.random, [
      [1, () => call(MIX, this.integer(0))],
      [text ? 3 : false, () => call(STRLEN, text as Expression)],
      [word ? 2 : false, () => call(PEEK, word as Expression)],
      [
        a && b ? 2 : false,
        () => call(MEMCMP, a as Expression, b as Expression, constant(this.random.pick([1, 4, 4, 8]))),
      ],
    ]);
  }

  test(depth = 2): Expression {
    const { random, pointers } = this;
    const operand = (): Expression => this.value(Math.min(depth, random.below(2)));
    const test = weighted<Expression>(random, [
      [this.tests.length > 0 && 25, () => random.pick(this.tests)],
      [25, () => binary(operand(), random.pick(COMPARISONS), this.constant())],
      [20, () => binary(operand(), random.pick(COMPARISONS), operand())],
      [12, operand],
      [4, () => binary(this.integer(0), "&", constant(random.pick([1, 2, 4, 6, 128])))],
      [pointers.length > 0 && 12, () => random.pick(pointers)],
      [pointers.length > 0 && 4, () => this.pointerTest()],
      [depth > 0 && 8, () => not(this.test(depth - 1))],
      [depth > 0 && 14, () => logical(this.test(depth - 1), random.pick(["&&", "||"]), this.test(depth - 1))],
    ]);
    this.tests.push(test);
    return test;
  }

  private pointerTest(): Expression {
    const left = this.random.pick(this.pointers);
    const right = left.type.kind === "pointer" && this.random.chance(70) ? this.pointer(left.type.to) : undefined;
    return binary(left, this.random.pick(["==", "!="]), right ?? constant(0, left.type));
  }
}
