import { decay, qualify, unqualified } from "../basic-types.js";
import { constantValue } from "../constant.js";
import { isObscure } from "../linked.js";
import type { Parameter } from "../syntax.js";
import { lengthKey } from "../type-key.js";
import type { ArrayType, Qualifiers, Type } from "../types.js";
import { afterAttributes, attributeMacro, attributes, startsAttribute } from "./attributes.js";
import { isConvention, isConventionKeyword, withConventions } from "./conventions.js";
import { assignment } from "./expression.js";
import { skipRegisters } from "./forms.js";
import {
  isInvocation,
  isLikelyType,
  isOldStyle,
  isUndeclared,
  looksLikeMacro,
  precedesName,
  startsType,
} from "./guess.js";
import type { Parser } from "./parser.js";
import { baseType, qualifier, type Specifiers, specifiers } from "./specifiers.js";

export interface DeclaredParameter {
  /** The index of its name, or -1. */
  readonly name: number;
  readonly parameter: Parameter;
}

export interface FunctionDerivation {
  readonly kind: "function";
  readonly parameters: readonly DeclaredParameter[];
  /** Whether the bracket gives the parameters' types. */
  readonly prototype: boolean;
  readonly variadic: boolean;
}

type Derivation =
  | { readonly kind: "pointer"; readonly qualifiers: Qualifiers }
  | { readonly kind: "array"; readonly length: ArrayType["length"] }
  | { readonly kind: "reference" }
  | FunctionDerivation;

export interface Declarator {
  /** The index of the name, or -1. */
  name: number;
  /** From the name outward: `*a[3]` is an array, then a pointer. */
  readonly derivations: Derivation[];
  readonly attributes: string[];
  /** Whether an array length has a side effect. */
  effects: boolean;
}

type Naming = "named" | "abstract" | "either";

// type-name = specifiers abstract-declarator
export function typeName(p: Parser): Type {
  const start = p.index;
  const specified = specifiers(p, "type");
  if (p.index === start) throw p.expected("a type");
  const declared = declarator(p, "abstract");
  if (declared.effects) throw p.error("an array length in this type has a side effect", start);
  return withAttributes(declaredType(p, specified, declared), [...specified.attributes, ...declared.attributes]);
}

/** Keeps in a type the attributes that no object takes: those of a typedef, a type name or a parameter. */
export function withAttributes(type: Type, found: readonly string[]): Type {
  if (found.length === 0) return type;
  const kept = found.filter(
    (attribute) =>
      !/^(?:macro\(|noreturn$|pure$|const$|may_alias$|mode\(|vector_size\()/.test(attribute) &&
      !isConventionKeyword(attribute),
  );
  const called = withConventions(type, found.filter(isObscure));
  return kept.length > 0 ? { ...called, attributes: [called.attributes ?? [], kept].flat().join(", ") } : called;
}

/** `inferred` is the type of the initialiser, for `auto`. */
export function declaredType(p: Parser, specified: Specifiers, declared: Declarator, inferred?: Type): Type {
  const { derivations } = declared;
  const abi = p.abi.mark;
  if (inferred && derivations.length > 0) throw p.error("the type of this 'auto' declarator cannot be inferred");
  const found =
    declared.attributes.length > 0 ? [...specified.attributes, ...declared.attributes] : specified.attributes;
  const ofFunction = derivations.some((derivation) => derivation.kind === "function");
  const width = found.find((attribute) => attribute.startsWith("__ptr"));
  let type = baseType(qualify(specified.type ?? inferred ?? p.abi.int, specified.qualifiers), found, ofFunction);
  for (let i = derivations.length - 1; i >= 0; i--) {
    const derivation = derivations[i];
    if (derivation.kind === "pointer") {
      const pointer: Type = { kind: "pointer", target: type, abi };
      type = qualify(width ? { ...pointer, attributes: width } : pointer, derivation.qualifiers);
    }
    // What it names lies in the caller, so each use of it counts.
    else if (derivation.kind === "reference") type = qualify({ ...type, attributes: "reference" }, { volatile: true });
    else if (derivation.kind === "array") type = { kind: "array", element: type, length: derivation.length, abi };
    else {
      const parameters = derivation.prototype ? parameterTypes(derivation.parameters) : undefined;
      type = { kind: "function", result: unqualified(type), parameters, variadic: derivation.variadic, abi };
    }
  }
  if (found.length === 0) return type;
  // An unknown macro may be a convention too. Those on a function itself are compared with its symbol.
  const direct = type.kind === "function";
  return withConventions(
    type,
    found.filter((attribute) => isConvention(attribute) || (!direct && isObscure(attribute))),
  );
}

export function parameterTypes(parameters: readonly DeclaredParameter[]): Type[] {
  return parameters.map(({ parameter }) => unqualified(parameter.type));
}

// declarator = derived { attributes | "asm" "(" string ")" | macro }
export function declarator(p: Parser, naming: Naming): Declarator {
  const declared: Declarator = { name: -1, derivations: [], attributes: [], effects: false };
  derived(p, naming, declared);
  for (;;) {
    attributes(p, declared.attributes);
    if (p.kind === "asm") {
      const start = p.advance();
      p.skipBrackets("(");
      declared.attributes.push(`asm${p.spell(start + 1, p.index)}`);
    } else if (declared.name >= 0 && isTrailingMacro(p, declared)) {
      attributeMacro(p, p.kindAt(p.index + 1) === "(", declared.attributes);
    } else return declared;
  }
}

function isTrailingMacro(p: Parser, { derivations }: Declarator): boolean {
  if (!isUndeclared(p, p.index) || !looksLikeMacro(p.spelling(p.index))) return false;
  const [first] = derivations;
  const oldStyle = first?.kind === "function" && !first.prototype && first.parameters.length > 0;
  return !oldStyle;
}

// derived = { "*" { qualifier | attributes } } [ name | "(" derived ")" ] { "[" length "]" | "(" parameters ")" }
function derived(p: Parser, naming: Naming, declared: Declarator): void {
  const { depth } = p;
  const prefixes = prefixDerivations(p, naming, declared);
  // Code for old compilers declares `__func__` itself.
  const named = p.kind === "identifier" || (p.kind === "symbol" && p.spelling(p.index) === "__func__");
  if (named && naming !== "abstract") {
    declared.name = p.advance();
    skipRegisters(p);
  } else if (p.kind === "(" && (naming === "named" || opensDeclarator(p, naming))) nested(p, naming, declared);
  else if (naming === "named") throw p.expected("a name");
  for (;;) {
    if (startsAttribute(p, p.index)) attributes(p, declared.attributes);
    else if (p.kind === "[" || p.kind === "(") {
      p.descend();
      declared.derivations.push(
        p.kind === "(" ? parameterList(p, declared) : { kind: "array", length: arrayLength(p, declared) },
      );
    } else break;
  }
  while (prefixes.length > 0) declared.derivations.push(prefixes.pop() as Derivation);
  p.depth = depth;
}

function prefixDerivations(p: Parser, naming: Naming, declared: Declarator): Derivation[] {
  const prefixes: Derivation[] = [];
  let qualifiers = {};
  for (;;) {
    if (p.accept("*")) {
      qualifiers = {};
      prefixes.push({ kind: "pointer", qualifiers });
      p.descend();
    } else if (startsAttribute(p, p.index)) attributes(p, declared.attributes);
    else if (isUndeclared(p, p.index) && (naming === "abstract" || precedesName(p, p.index))) {
      attributeMacro(p, isInvocation(p, p.index), declared.attributes);
    } else if (p.kind === "&" && p.has("references")) {
      p.advance();
      prefixes.push({ kind: "reference" });
    } else if (
      p.kind === "(" &&
      naming !== "abstract" &&
      (p.alone || p.has("type before name")) &&
      isTypeBeforeName(p)
    ) {
      const type: Declarator = { ...declared, derivations: [] };
      derived(p, "abstract", type);
      prefixes.push(...type.derivations.reverse());
    } else if (
      p.kind === "[" &&
      (naming === "named" || (p.has("type before name") && p.kindAt(p.after(p.index)) === "identifier"))
    ) {
      // Ghidra's `T [16] f(void)`, and its member `T[0] rest`.
      prefixes.push({ kind: "array", length: arrayLength(p, declared) });
      p.descend();
    } else if (prefixes.length === 0 || !qualifier(p, qualifiers)) return prefixes;
  }
}

/** In `T (*) [16] f(void)`, brackets that hold no name, and then the name. */
function isTypeBeforeName(p: Parser): boolean {
  const close = p.closer(p.index);
  if (p.kindAt(p.index + 1) !== "*") return false;
  for (let at = p.index + 1; at < close; at++)
    if (p.kindAt(at) === "identifier" && p.kindAt(at - 1) !== "(" && p.kindAt(at - 1) !== ",") return false;
  let at = close + 1;
  while (p.kindAt(at) === "(" || p.kindAt(at) === "[") at = p.after(at);
  return ["identifier", "*"].includes(p.kindAt(afterAttributes(p, at)));
}

/** Whether a bracket where no name has been seen holds a declarator rather than parameters. */
function opensDeclarator(p: Parser, naming: Naming): boolean {
  const at = afterAttributes(p, p.index + 1);
  const kind = p.kindAt(at);
  if (kind === "*" || kind === "(" || kind === "[") return true;
  if (kind !== "identifier" || startsType(p, at) || isLikelyType(p, at)) return false;
  return naming !== "abstract" || p.kindAt(p.after(p.index)) === "(";
}

/** An attribute inside the bracket of `void (ATTRIBUTE *f(void))(void)` is about the function that f points to. */
function nested(p: Parser, naming: Naming, declared: Declarator): void {
  const outer = declared.attributes.length;
  p.advance();
  p.descend();
  derived(p, naming, declared);
  p.expect(")");
  const inner = declared.attributes.splice(outer);
  const ofResult = declared.derivations.some(({ kind }) => kind === "function");
  for (const attribute of inner.filter((it) => !/^(?:noreturn|pure|const)$/.test(it)))
    declared.attributes.push(ofResult && isConvention(attribute) ? `${attribute} for its result` : attribute);
}

// length = "[" { "static" | qualifier } [ "*" | assignment ] "]"
function arrayLength(p: Parser, declared: Declarator): ArrayType["length"] {
  p.expect("[");
  while (p.accept("static") || qualifier(p, {}));
  if (p.kind === "*" && p.kindAt(p.index + 1) === "]") p.advance();
  if (p.accept("]")) return undefined;
  const { effects } = p;
  const length = assignment(p);
  p.expect("]");
  declared.effects ||= p.effects > effects;
  const value = constantValue(length);
  // Keyed now, a length that holds the size of an earlier array needs no recursion into that one's.
  if (value === undefined) lengthKey(length);
  return value ?? length;
}

// parameters = "(" [ "void" | name { "," name } | parameter { "," parameter } [ "," "..." ] | "..." ] ")"
function parameterList(p: Parser, declared: Declarator): FunctionDerivation {
  const listsNames = isNameList(p, declared);
  const parameters: DeclaredParameter[] = [];
  let variadic = false;
  p.advance();
  if (p.accept(")")) return { kind: "function", parameters, prototype: false, variadic };
  p.scopes.enter();
  p.descend();
  do {
    variadic = p.accept("...");
    if (variadic) break;
    const position = parameters.length;
    parameters.push(
      listsNames ? named(p, p.expect("identifier"), p.abi.int, position) : parameter(p, position, declared),
    );
  } while (p.accept(","));
  p.depth--;
  p.scopes.leave();
  p.expect(")");
  if (parameters.length === 1 && parameters[0].name < 0 && parameters[0].parameter.type.kind === "void")
    parameters.pop();
  return { kind: "function", parameters, prototype: !listsNames, variadic };
}

/** `f(a, b)` lists names in a definition, and undeclared types anywhere else. */
function isNameList(p: Parser, declared: Declarator): boolean {
  const close = p.closer(p.index);
  if (declared.name < 0 || declared.derivations.length > 0 || close === 0) return false;
  for (let at = p.index + 1; at < close; at += 2) {
    if (p.kindAt(at) !== "identifier" || startsType(p, at) || (at + 1 < close && p.kindAt(at + 1) !== ","))
      return false;
  }
  if (p.kindAt(close + 1) === "{") return p.knownType(p.index + 1) === undefined;
  return p.kindAt(close + 1) === ")" || isOldStyle(p, p.index);
}

// parameter = specifiers [ declarator ]
function parameter(p: Parser, position: number, outer: Declarator): DeclaredParameter {
  const start = p.index;
  const specified = specifiers(p, "parameter");
  if (p.index === start) throw p.expected("a parameter");
  const declared = declarator(p, "either");
  outer.effects ||= declared.effects;
  const type = withAttributes(declaredType(p, specified, declared), [...specified.attributes, ...declared.attributes]);
  return named(p, declared.name, decay(type), position);
}

export function named(p: Parser, name: number, type: Type, position: number): DeclaredParameter {
  const parameter: Parameter = { kind: "parameter", name: name < 0 ? "" : p.spelling(name), type, position };
  if (name >= 0) p.names.bind(p.token(name), parameter);
  return { name, parameter };
}
