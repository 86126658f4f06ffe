// Prints programs as C.
import { EXTERNALS, type External, GLOBALS, PORTS, STATICS } from "./outside.js";
import {
  type Block,
  type Definition,
  type Expression,
  isExpression,
  type Node,
  type Of,
  type Program,
  type Statement,
} from "./syntax.js";
import {
  type Aggregate,
  FLOAT,
  isBitField,
  isInteger,
  isVolatile,
  LONG,
  RECORDS,
  type Type,
  UINT,
  ULONG,
} from "./types.js";

const LEVELS = [",", "=", "?", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((operators, level) => operators.split(" ").map((it) => [it, level])));
const [ASSIGNMENT, CHOICE, PREFIX, POSTFIX] = [1, 2, LEVELS.length, LEVELS.length + 1];
const SUFFIXES = new Map<Type, string>([
  [UINT, "U"],
  [LONG, "L"],
  [ULONG, "UL"],
  [FLOAT, "f"],
]);

export function declarator(type: Type, name: string): string {
  if (type.kind === "callback") return `int (*${name})(int)`;
  if (type.kind === "array") return `${type.name} ${name}[${type.length}]`;
  return type.kind === "pointer" ? type.name + name : `${type.name} ${name}`.trim();
}

function literal({ value, type }: Of<"constant">): string {
  if (type.kind === "pointer") return "NULL";
  const suffix = SUFFIXES.get(type) ?? "";
  if (type.kind === "float") return `${value}${/[.e]/.test(`${value}`) ? "" : ".0"}${suffix}`;
  return isInteger(type) && value === -(1n << BigInt(type.bits - 1)) ? `(${value + 1n}${suffix} - 1)` : value + suffix;
}

const indented = (lines: string[]): string[] => lines.map((line) => `    ${line}`);

export class Printer {
  /** With `probed`, the macros of replay.c mark what gcc must neither fold away nor do unseen. */
  constructor(private readonly probed = false) {}

  expression(node: Expression, least = 0): string {
    const [text, level] =
      this.probed && node.kind === "variable" && isVolatile(node.type)
        ? [`read_port("${node.variable.name}")`, POSTFIX]
        : this.bare(node);
    return level < least ? `(${text})` : text;
  }

  private pointer(node: Expression, least: number): string {
    return this.probed && node.type.kind === "pointer"
      ? `KEPT((${this.expression(node)}))`
      : this.expression(node, least);
  }

  private list(operands: Expression[]): string {
    return operands.map((it) => this.expression(it, ASSIGNMENT)).join(", ");
  }

  private infix(left: Expression, operator: string, right: Expression): [string, number] {
    if (this.probed && "/%".includes(operator)) return [`DIVIDE(${operator}, ${this.list([left, right])})`, POSTFIX];
    const level = PRECEDENCE.get(operator) as number;
    const between = operator === "," ? ", " : ` ${operator} `;
    return [this.expression(left, level) + between + this.expression(right, level + 1), level];
  }

  private bare(node: Expression): [string, number] {
    switch (node.kind) {
      case "constant":
        return [literal(node), node.value < 0 ? PREFIX : POSTFIX];
      case "variable":
        return [node.variable.name, POSTFIX];
      case "callback":
        return [node.name, POSTFIX];
      case "deref":
        return [`*${this.pointer(node.operand, PREFIX)}`, PREFIX];
      case "address":
        return [`&${this.expression(node.operand, PREFIX)}`, PREFIX];
      case "member":
        return node.operand.kind === "deref"
          ? [`${this.pointer(node.operand.operand, POSTFIX)}->${node.member.name}`, POSTFIX]
          : [`${this.expression(node.operand, POSTFIX)}.${node.member.name}`, POSTFIX];
      case "index":
        return [`${this.pointer(node.left, POSTFIX)}[${this.expression(node.right)}]`, POSTFIX];
      case "cast":
        return [`(${node.type.name})${this.expression(node.operand, PREFIX)}`, PREFIX];
      case "unary":
        return [node.operator + this.expression(node.operand, node.operator === "-" ? POSTFIX : PREFIX), PREFIX];
      case "binary":
      case "logical":
        return this.infix(node.left, node.operator, node.right);
      case "comma":
        return this.infix(node.left, ",", node.right);
      case "choice": {
        const [test, left, right] = [node.test, node.left, node.right].map((it) => this.expression(it, CHOICE + 1));
        return [`${test} ? ${left} : ${right}`, CHOICE];
      }
      case "assign": {
        const value = this.expression(node.value, ASSIGNMENT);
        if (this.probed && node.target.kind === "variable" && isVolatile(node.target.type))
          return [`write_port("${node.target.variable.name}", ${value})`, POSTFIX];
        return [`${this.expression(node.target, PREFIX)} ${node.operator ?? ""}= ${value}`, ASSIGNMENT];
      }
      case "step":
        return node.postfix
          ? [this.expression(node.target, POSTFIX) + node.operator.repeat(2), POSTFIX]
          : [node.operator.repeat(2) + this.expression(node.target, PREFIX), PREFIX];
      case "call":
        return [`${node.name}(${this.list(node.operands)})`, POSTFIX];
      case "list":
        return [`{ ${this.list(node.operands)} }`, POSTFIX];
      case "braces": {
        const lines = node.body.statements.flatMap((it) => this.statement(it)).map((line) => line.trim());
        return [`({ ${lines.join(" ")} ${this.expression(node.value)}; })`, POSTFIX];
      }
    }
  }

  private inside({ statements }: Block): string[] {
    return indented(statements.flatMap((it) => this.statement(it)));
  }

  statement(node: Statement): string[] {
    const fuel = this.probed ? " FUEL;" : "";
    switch (node.kind) {
      case "block":
        return ["{", ...this.inside(node), "}"];
      case "evaluate":
        return [`${this.expression(node.value)};`];
      case "declare": {
        const storage = node.variable.storage === "automatic" ? "" : "static ";
        const cleanup = node.cleanup ? ` __attribute__((cleanup(${node.cleanup})))` : "";
        const value = node.value ? ` = ${this.expression(node.value, ASSIGNMENT)}` : "";
        return [`${storage}${declarator(node.variable.type, node.variable.name)}${cleanup}${value};`];
      }
      case "if": {
        const otherwise = node.no.statements.length > 0 ? ["} else {", ...this.inside(node.no)] : [];
        return [`if (${this.expression(node.test)}) {`, ...this.inside(node.yes), ...otherwise, "}"];
      }
      case "loop": {
        const test = this.expression(node.test);
        if (!node.testFirst) return [`do {${fuel}`, ...this.inside(node.body), `} while (${test});`];
        const head = node.step ? `for (; ${test}; ${this.expression(node.step)})` : `while (${test})`;
        return [`${head} {${fuel}`, ...this.inside(node.body), "}"];
      }
      case "switch": {
        const heads = node.labels.map((label) => (label === undefined ? "default: {" : `case ${label}: {`));
        const arms = node.arms.flatMap((arm, i) => [heads[i], ...this.inside(arm), "}"]);
        return [`switch (${this.expression(node.value)}) {`, ...arms, "}"];
      }
      case "return":
        return [node.value ? `return ${this.expression(node.value)};` : "return;"];
      case "goto":
        return [`goto ${node.label};`];
      case "label":
        return [`${node.label}:;${fuel}`];
      default:
        return [`${node.kind};`];
    }
  }

  definition({ name, exported, result, parameters, body }: Definition): string {
    const list = parameters.map((it) => declarator(it.type, it.name)).join(", ") || "void";
    return [`${exported ? "" : "static "}${declarator(result, name)}(${list})`, ...this.statement(body), ""].join("\n");
  }
}

const PLAIN = new Printer();

export function textOf(node: Node): string {
  return isExpression(node) ? PLAIN.expression(node) : PLAIN.statement(node).join("\n");
}

export function functionsOf(program: Program): string {
  return program.map((it) => PLAIN.definition(it)).join("\n");
}

export function recordDefinition({ name, members }: Aggregate): string {
  const width = (type: Type): string => (isInteger(type) && isBitField(type) ? ` : ${type.bits}` : "");
  return `${name} { ${members.map((it) => `${declarator(it.type, it.name)}${width(it.type)};`).join(" ")} };`;
}

function prototype({ name, result, parameters, attribute, header }: External): string {
  if (header) return `#include <${header}>`;
  const list = parameters.map((type) => declarator(type, "")).join(", ") || "void";
  return `${declarator(result, name)}(${list})${attribute ? ` __attribute__((${attribute}))` : ""};`;
}

/** Two whole files, which share the declarations that either needs. */
export function filesOf(left: Program, right: Program): [string, string] {
  const bodies = [functionsOf(left), functionsOf(right)];
  const words = new Set(bodies.join().match(/\w+/g));
  const variables = [...GLOBALS, ...PORTS, ...STATICS].filter((it) => words.has(it.name));
  const records = RECORDS.filter((it) => words.has(it.name.split(" ")[1]) || variables.some(({ type }) => type === it));
  const lines = new Set([
    ...(words.has("NULL") ? ["#include <stddef.h>"] : []),
    ...[...EXTERNALS.values()]
      .filter((it) => words.has(it.name))
      .map(prototype)
      .sort(),
    ...records.map(recordDefinition),
    ...variables.map((it) => `${it.storage} ${declarator(it.type, it.name)};`),
  ]);
  const head = [...lines].map((line) => `${line}\n`).join("");
  return [`${head}\n${bodies[0]}`, `${head}\n${bodies[1]}`];
}
