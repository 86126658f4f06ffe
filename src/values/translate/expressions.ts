import { phraseAt } from "../../base/place.js";
import { VOID } from "../../c/basic-types.js";
import { constantValue, isRelation } from "../../c/constant.js";
import type { Expression, ExpressionOf } from "../../c/syntax.js";
import { abridged, expressionKey, typeKey } from "../../c/type-key.js";
import { valueType } from "../../c/typing.js";
import { isVolatile } from "../../lower/expression-kinds.js";
import { floating } from "../terms/functions.js";
import type { Term } from "../terms/term.js";
import { callValue, hinted } from "./calls.js";
import type { Context, Place } from "./context.js";
import { opaqueValue } from "./macros.js";
import type { Value } from "./operators.js";
import { newBlock } from "./order.js";
import { addressOf, observedWrite, placeOf, read, write } from "./places.js";
import type { Block } from "./routine.js";
import { inScope } from "./scopes.js";
import { operands } from "./sequencing.js";
import { isDynamic, typeIdentity, Unsupported, valueKey, varies } from "./sorts.js";

// The value of an expression, as a term over registers, after the code that it needs.

const NEGATIONS: Readonly<Record<string, string>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

export function evaluated(t: Context, e: Expression): Value {
  const type = valueType(e.type);
  const constant = e.kind === "integer" || e.kind === "name" || e.kind === "sizeof" ? constantValue(e) : undefined;
  const term = constant === undefined ? termOf(t, e) : t.terms.constant(t.sorts.of(type), constant);
  // A rule here and the parser's types must agree, or the term would be misread.
  if (type.kind !== "void" && term.sort !== t.sorts.of(type)) throw new Unsupported();
  return { term, type, site: t.site(e) };
}

/** Evaluates an expression whose value is not used. */
export function discard(t: Context, e: Expression): void {
  if (e.kind === "cast" && e.type.kind === "void") discard(t, e.operand);
  else if (e.kind === "comma") for (const operand of e.operands) discard(t, operand);
  // An undeclared name or member that stands alone is a macro, or is read for the sake of the read.
  else if (isDynamic(e.type) && (e.kind === "name" || e.kind === "member" || e.kind === "index" || e.kind === "unary"))
    opaqueValue(t, e);
  else t.value(e);
}

function termOf(t: Context, e: Expression): Term {
  const { terms, sorts, operators } = t;
  const type = valueType(e.type);
  const sort = sorts.of(type);
  switch (e.kind) {
    case "integer":
    case "literal":
      return e.type.kind === "array" ? read(t, placeOf(t, e)).term : literal(t, e);
    case "name":
      if (e.declaration?.kind === "enumerator")
        return terms.apply(`${typeKey(e.type)} ${expressionKey(e)} ${e.type.kind === "integer" ? "" : e.name}`, sort);
      return read(t, placeOf(t, e)).term;
    case "string":
    case "index":
    case "member":
    case "compound":
      return read(t, placeOf(t, e)).term;
    case "unary":
      if (e.operator === "*") return read(t, placeOf(t, e)).term;
      if (e.operator === "&") return addressOf(t, e.operand).term;
      if (e.operator === "!") return terms.resize(terms.not(operators.truth(t.value(e.operand))), sort, false);
      return operators.unary(e.operator, t.value(e.operand), type);
    case "binary": {
      const [left, right] = operands(t, "operator", [e.left, e.right]);
      if (!isRelation(e.operator)) return operators.arithmetic(e.operator, left, right, t.site(e)).term;
      if (type.kind === "integer") return terms.resize(operators.compare(e.operator, left, right), sort, false);
      return terms.apply(`binary ${e.operator}`, sort, [operators.boxed(left), operators.boxed(right)]);
    }
    case "logical":
      return chosen(
        t,
        type.kind === "integer" ? sort : sorts.of(t.sorts.abi.int),
        (yes, no) => t.condition(e, yes, no),
        () => operators.int(1n).term,
        () => operators.int(0n).term,
      );
    case "conditional":
      return conditional(t, e);
    case "comma":
      for (const operand of e.operands.slice(0, -1)) discard(t, operand);
      return t.value(e.operands[e.operands.length - 1]).term;
    case "cast":
      if (varies(e.type, "perhaps")) throw new Unsupported();
      if (type.kind !== "void") return operators.convert(t.value(e.operand), type);
      discard(t, e.operand);
      return terms.no;
    case "assignment":
    case "update":
      return assignment(t, e);
    case "call":
      return callValue(t, e);
    case "sizeof":
      return terms.resize(sizeOf(t, e), sort, false);
    case "statements":
      return statementsValue(t, e);
    case "special":
      if (e.effects) return opaqueValue(t, e);
      if (e.member && !isDynamic(e.member.type)) return terms.resize(addressOf(t, e.member).term, sort, false);
      return terms.apply(
        abridged(e.text),
        sort,
        operands(t, "list", e.operands).map((it) => operators.boxed(it)),
      );
    default:
      throw new Unsupported();
  }
}

function literal(t: Context, e: ExpressionOf<"literal" | "integer">): Term {
  const sort = t.sorts.of(e.type);
  const text = e.kind === "literal" ? e.text : `${typeKey(e.type)} ${e.value}`;
  if (text === "nullptr") return t.terms.constant(sort, 0n);
  const digits = e.type.kind === "floating" && sort.bits > 0 ? /^([\d.]+(?:e[+-]?\d+)?)f?$/.exec(text)?.[1] : undefined;
  const number = Number(digits);
  // Rounding to a double first could round a float the wrong way, but only from a double that is exactly half way.
  const halfway = sort.bits === 32 && (floating(t.terms, t.terms.bits(64), number).value & 0x1fffffffn) === 0x10000000n;
  const tiny = sort.bits === 32 && number !== 0 && number < 2 ** -126;
  return Number.isFinite(number) && !halfway && !tiny ? floating(t.terms, sort, number) : t.terms.apply(text, sort);
}

/** A register that each of two ways sets. */
function chosen(
  t: Context,
  sort: Term["sort"],
  test: (yes: Block, no: Block) => void,
  ...arms: (() => Term | undefined)[]
): Term {
  const { builder } = t;
  const target = builder.newRegister();
  const [yes, no, end] = [newBlock(), newBlock(), newBlock()];
  test(yes, no);
  [yes, no].forEach((block, i) => {
    builder.block = block;
    const value = arms[i]();
    if (value) builder.emit({ kind: "set", target, value });
    builder.jump(end, end);
  });
  return builder.register(target, sort);
}

function conditional(t: Context, e: ExpressionOf<"conditional">): Term {
  const { terms, sorts, operators, builder } = t;
  const type = valueType(e.type);
  const { test, consequent, alternative } = e;
  if (test.type.kind === "unknown" && test.type.name.includes("vector_")) throw new Unsupported();
  const converted = (value: Value): Term => {
    if (!isDynamic(type)) return operators.convert(value, type);
    const types = [typeIdentity(consequent ?? test), typeIdentity(alternative)].sort();
    return terms.apply(`one of ${types.join(" and ")}`, sorts.dynamic, [operators.boxed(value)]);
  };
  const arm = (operand: Expression): Term | undefined => {
    if (type.kind !== "void") return converted(t.value(operand));
    discard(t, operand);
    return undefined;
  };
  if (consequent)
    return chosen(
      t,
      sorts.of(type),
      (yes, no) => t.condition(test, yes, no),
      () => arm(consequent),
      () => arm(alternative),
    );
  const tested = t.value(test);
  const first = { ...tested, term: builder.snapshot(tested.term) };
  return chosen(
    t,
    sorts.of(type),
    (yes, no) => branchOn(t, test, operators.truth(first), yes, no),
    () => converted(first),
    () => arm(alternative),
  );
}

function assignment(t: Context, e: ExpressionOf<"assignment" | "update">): Term {
  const { builder, operators, sorts } = t;
  const target = e.kind === "update" ? e.operand : e.target;
  const operator = e.kind === "update" ? (e.operator === "++" ? "+" : "-") : e.operator;
  const site = t.site(e);
  if (target.kind === "name" && target.declaration) t.usage.assigned.add(target.declaration);
  const parameter = target.kind === "name" && target.declaration?.kind === "parameter";
  if (target.type.kind === "unknown" && !isDynamic(target.type) && !parameter)
    sorts.assigned.add(sorts.of(valueType(target.type)));
  let place: Place | undefined;
  const locate = (): Value => {
    place = placeOf(t, target);
    return "address" in place ? { term: place.address, type: VOID } : operators.int(0n);
  };
  const source = e.kind === "update" ? [] : [e.value];
  const [located, value = operators.int(1n)] = operands(t, "assignment", [
    { expression: target, evaluate: locate },
    ...source,
  ]);
  if (!place || !["name", "member", "index", "unary", "compound"].includes(target.kind)) throw new Unsupported();
  if ("address" in place && place.address !== located.term)
    place = { address: located.term, type: place.type, site: place.site, safe: place.safe };
  if (operator === undefined && target.kind === "name")
    builder.hold(source[0], { site, name: target.name, type: target.type });
  if (operator === undefined) return write(t, place, value, site).term;
  // These read and write in one step, or may.
  if (
    "address" in place &&
    (isDynamic(target.type) || target.type.atomic || (target.type.kind === "unknown" && isVolatile(target.type)))
  ) {
    const key = `update ${valueKey(target.type)} by ${operator}${e.kind === "update" && !e.prefix ? " after" : ""}`;
    return observedWrite(t, key, place, operators.boxed(value), site, sorts.of(valueType(target.type)));
  }
  const loaded = read(t, place);
  const before = { ...loaded, term: e.kind === "update" && !e.prefix ? builder.snapshot(loaded.term) : loaded.term };
  const after = write(t, place, operators.arithmetic(operator, before, value, site), site);
  return e.kind === "update" && !e.prefix ? before.term : after.term;
}

function sizeOf(t: Context, e: ExpressionOf<"sizeof">): Term {
  const { terms, sorts } = t;
  const { operator, operand, of } = e;
  const variable =
    operand?.kind === "name" && operand.declaration?.kind === "variable" ? operand.declaration : undefined;
  const length = variable && t.lengths.get(variable);
  if (operator === "sizeof" && length && of.kind === "array") return terms.multiply(length, sorts.size(of.element));
  if (varies(of, operand && operand.kind !== "unary" ? "surely" : "perhaps")) throw new Unsupported();
  // A parameter of an array type is a pointer.
  if (of.kind === "unknown" && operand?.kind === "name" && operand.declaration?.kind === "parameter")
    return terms.apply(`${operator}(parameter ${typeKey(of)})`, sorts.pointer);
  if (operator === "sizeof" && !isDynamic(of)) return sorts.size(of);
  if (!operand && isDynamic(of)) throw new Unsupported();
  // An object may be aligned more strictly than its type.
  const object = operator === "_Alignof" && operand ? ` ${expressionKey(operand)} ${variable?.attributes}` : "";
  return terms.apply(
    `${operator}(${operand && isDynamic(of) ? typeIdentity(operand) : typeKey(of)}${object})`,
    sorts.pointer,
  );
}

function statementsValue(t: Context, { body: { body }, type }: ExpressionOf<"statements">): Term {
  const last = body.at(-1);
  return inScope(t, () => {
    const valued = last?.kind === "expression" && type.kind !== "void";
    for (const statement of valued ? body.slice(0, -1) : body) t.statement(statement);
    return valued ? t.builder.snapshot(t.value(last.expression).term) : t.terms.no;
  });
}

export function branchTo(t: Context, e: Expression, yes: Block, no: Block): void {
  const hint = e.kind === "call" ? hinted(t, e) : undefined;
  if (hint?.type.kind === "integer" && hint.type.int.bits <= 32) t.condition(hint, yes, no);
  else if (e.kind === "unary" && e.operator === "!") t.condition(e.operand, no, yes);
  else if (e.kind === "logical") {
    for (const operand of e.operands.slice(0, -1)) {
      const next = newBlock();
      t.condition(operand, e.operator === "&&" ? next : yes, e.operator === "&&" ? no : next);
      t.builder.block = next;
    }
    t.condition(e.operands[e.operands.length - 1], yes, no);
  } else branchOn(t, e, t.operators.truth(t.value(e)), yes, no);
}

function branchOn(t: Context, e: Expression, test: Term, yes: Block, no: Block): void {
  const site = t.site(e);
  t.builder.branch({
    test,
    yes,
    no,
    site,
    says: (outcome) => statementOf(e, outcome, (it) => phraseAt(site.source, it)),
  });
}

/** A condition's outcome as a true statement. */
function statementOf(e: Expression, outcome: boolean, quote: (e: Expression) => string): string {
  const text = quote(e);
  if (outcome) return text;
  if (e.kind === "binary" && isRelation(e.operator)) {
    const [left, right] = [quote(e.left), quote(e.right)];
    const total = (it: Expression): boolean => it.type.kind === "integer" || it.type.kind === "pointer";
    const plain = text.replace(/\s/g, "") === `${left}${e.operator}${right}`.replace(/\s/g, "");
    if (plain && (e.operator === "==" || e.operator === "!=" || (total(e.left) && total(e.right))))
      return `${left} ${NEGATIONS[e.operator]} ${right}`;
  }
  return ["name", "member", "index", "call"].includes(e.kind) ? `not ${text}` : `not (${text})`;
}
