import { detail } from "../base/detail.js";
import { constantValue } from "./constant.js";
import type { Declaration, Expression, Initializer } from "./syntax.js";
import type { ArrayType, FunctionType, Type } from "./types.js";

const LONGEST_KEY = 1000;

/** A type as C would write it, in one spelling that no other type has. A type with no name is `?`. */
export function typeKey(type: Type): string {
  let declarator = "";
  for (let part = type; ; ) {
    const qualifiers = qualifierWords(part);
    if (part.kind === "pointer") {
      declarator = `*${qualifiers}${declarator}`.trimEnd();
      part = part.target;
    } else if (part.kind === "array" || part.kind === "function") {
      if (declarator[0] === "*") declarator = `(${declarator})`;
      declarator +=
        part.kind === "array"
          ? `[${qualifiers}${lengthKey(part.length)}]`
          : `(${parametersKey(part)})${detail(part.attributes ?? "")}`;
      part = part.kind === "array" ? part.element : part.result;
    } else {
      const name = part.kind === "void" ? "void" : part.kind === "record" ? part.record.key : part.name || "?";
      return declarator ? `${qualifiers}${name} ${declarator}` : qualifiers + name;
    }
  }
}

/** A key that other keys are built from could double with each declaration, so a long one ends in a 128-bit hash. */
export function abridged(key: string): string {
  if (key.length <= LONGEST_KEY) return key;
  const lanes = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35, 0x27d4eb2f].map((multiplier) => {
    let hash = key.length;
    for (let i = 0; i < key.length; i++) {
      hash = Math.imul(hash ^ key.charCodeAt(i), multiplier);
      hash ^= hash >>> 15;
    }
    return (hash >>> 0).toString(16).padStart(8, "0");
  });
  return `${key.slice(0, 40)}...${lanes.join("")}`;
}

function qualifierWords(type: Type): string {
  const attributes = type.attributes === undefined ? "" : `[[${type.attributes}]] `;
  return `${attributes}${type.const ? "const " : ""}${type.volatile ? "volatile " : ""}${type.atomic ? "_Atomic " : ""}`;
}

/** A length may hold the size of an array whose length does the same, twice over. */
const lengthKeys = new WeakMap<Expression, string>();

export function lengthKey(length: ArrayType["length"]): string {
  if (typeof length !== "object") return String(length ?? "");
  const key = lengthKeys.get(length) ?? abridged(expressionKey(length));
  lengthKeys.set(length, key);
  return key;
}

function parametersKey({ parameters, variadic }: FunctionType): string {
  if (!parameters) return "";
  return [...parameters.map(typeKey), ...(variadic ? ["..."] : [])].join(", ") || "void";
}

/** The variables that the key being made has named, while that of an unevaluated operand is made. */
let named: Set<Declaration> | undefined;

/** An operand that counts for its type or its address, and so for what the variables in it are. */
export function unevaluatedKey(e: Initializer): string {
  const outer = named;
  const found = new Set<Declaration>();
  named = found;
  let key: string;
  try {
    key = expressionKey(e);
  } finally {
    named = outer;
  }
  return key + detail([...found].map(declarationKey).join("; "));
}

const declarationKeys = new WeakMap<object, string>();

/** All that a local name's declaration says. An initialiser counts where it sizes an array or is static. */
export function declarationKey(declaration: Declaration | { kind: "typedef"; type: Type }): string {
  if (declaration.kind === "enumerator") return nameKey(declaration.name, declaration);
  if (declaration.kind !== "variable") return typeKey(declaration.type);
  const { type, initializer, attributes, storage } = declaration;
  const head = [typeKey(type), ...attributes].join(" ");
  const sized = type.kind === "array" && typeof type.length === "object";
  if (!initializer || (storage === "automatic" && !sized)) return head;
  let key = declarationKeys.get(declaration);
  if (key === undefined) {
    // The initialiser may name the variable itself.
    declarationKeys.set(declaration, head);
    key = abridged(`${head} = ${unevaluatedKey(initializer)}`);
    declarationKeys.set(declaration, key);
  }
  return key;
}

function nameKey(name: string, declaration: Declaration | undefined): string {
  if (declaration?.kind === "variable" || declaration?.kind === "parameter") named?.add(declaration);
  switch (declaration?.kind) {
    case "parameter":
      return `parameter#${declaration.position + 1}`;
    case "variable":
      return `${name}#${declaration.shadows}`;
    case "enumerator": {
      const { value, type } = declaration;
      const key = typeof value === "bigint" ? String(value) : `(${expressionKey(value.base)} + ${value.offset})`;
      return key + detail(type.kind === "unknown" ? type.name : "");
    }
    default:
      return name;
  }
}

function operandKey(operand: Initializer): string {
  const key = expressionKey(operand);
  return /^[\w#]+$/.test(key) ? key : `(${key})`;
}

/** An expression that is part of a type, with constants folded and every operand bracketed. */
export function expressionKey(e: Initializer): string {
  if (e.kind === "list") {
    const items = e.items.map(({ designators, value }) => {
      const path = designators.map((d) => ("member" in d ? `.${d.member}` : `[${keys([d.low, d.high], " ... ")}]`));
      return `${path.join("")}${path.length > 0 ? " = " : ""}${operandKey(value)}`;
    });
    return `{${items.join(", ")}}`;
  }
  const value = constantValue(e);
  if (value === undefined) return structureKey(e);
  return typeKey(e.type) === "int" ? String(value) : `(${typeKey(e.type)})${value}`;
}

function keys(operands: readonly (Expression | undefined)[], separator: string): string {
  return operands.flatMap((operand) => (operand ? [operandKey(operand)] : [])).join(separator);
}

function structureKey(e: Expression): string {
  switch (e.kind) {
    case "integer":
      return String(e.value);
    case "literal":
    case "string":
      return e.text;
    case "name":
      return nameKey(e.name, e.declaration);
    case "unary":
      return `${e.operator}(${expressionKey(e.operand)})`;
    case "update":
      return e.prefix ? e.operator + operandKey(e.operand) : operandKey(e.operand) + e.operator;
    case "binary":
      return keys([e.left, e.right], ` ${e.operator} `);
    case "logical":
      return keys(e.operands, ` ${e.operator} `);
    case "assignment":
      return keys([e.target, e.value], ` ${e.operator ?? ""}= `);
    case "conditional":
      return `${operandKey(e.test)} ? ${keys([e.consequent], "")} : ${operandKey(e.alternative)}`;
    case "comma":
      return keys(e.operands, ", ");
    case "call":
      return `${operandKey(e.callee)}(${keys(e.arguments, ", ")})${detail(e.macro ?? "")}`;
    case "index":
      return `${operandKey(e.base)}[${expressionKey(e.index)}]`;
    case "member":
      return `${operandKey(e.base)}${e.arrow ? "->" : "."}${e.name}`;
    case "cast":
      return `(${typeKey(e.type)})${operandKey(e.operand)}`;
    case "sizeof":
      return `${e.operator}(${typeKey(e.of)}${e.operand ? ` of ${unevaluatedKey(e.operand)}` : ""})`;
    case "compound":
      return `(${typeKey(e.type)})${expressionKey(e.initializer)}`;
    case "statements":
      return `(${e.text()})`;
    case "label-address":
      return `&&${e.label}`;
    case "special":
      return `${e.text} of (${keys(e.operands, ", ")})`;
  }
}
