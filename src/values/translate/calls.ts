import { SIGNED_INT, SIGNED_LONG, unqualified } from "../../c/basic-types.js";
import type { Expression, ExpressionOf } from "../../c/syntax.js";
import { abridged, expressionKey } from "../../c/type-key.js";
import type { FunctionType, Type } from "../../c/types.js";
import { binaryType, valueType } from "../../c/typing.js";
import { calleeName, returnsTwice } from "../../lower/calls.js";
import { someExpression } from "../../lower/tree.js";
import { type LibraryFunction, libraryFunction } from "../effects/library.js";
import type { Region, Term } from "../terms/term.js";
import type { Body, Context } from "./context.js";
import type { Value } from "./operators.js";
import { newBlock } from "./order.js";
import { memoryPlace } from "./places.js";
import type { Effects } from "./routine.js";
import { mayCall, operands } from "./sequencing.js";
import { isDynamic, typeIdentity, Unsupported, valueKey } from "./sorts.js";
import { addressedPlace, linkName, noteNames, objectAt } from "./storage.js";

// Calls: inlined, silent because they only read, or observed.

type Call = ExpressionOf<"call">;

const DOUBLE: Type = { kind: "floating", name: "double" };
/** These go by how an operand is written, or by the frame that they stand in. */
const BY_THE_TEXT = /^(va_\w+|__builtin_(va_\w+|\w*object_size|classify_type|\w+_p))$/;

/** The operand of `__builtin_expect`. */
export function hinted(t: Context, call: Call): Expression | undefined {
  return t.frame.body.calls.role(call) === "hint" ? call.arguments[0] : undefined;
}

export function callValue(t: Context, call: Call): Term {
  const { builder, terms, operators, sorts } = t;
  const { body } = t.frame;
  const role = body.calls.role(call);
  const name = calleeName(call);
  const type = valueType(call.type);
  if (role === "jump") throw new Unsupported();
  if (role === "hint") {
    const value = { term: operators.convert(t.value(call.arguments[0]), SIGNED_LONG), type: SIGNED_LONG };
    return isDynamic(type) ? operators.boxed(value) : operators.convert(value, type);
  }
  if (role === "assertion") return assertion(t, call);
  if (name === "__builtin_constant_p") return terms.apply(textOf(t, call), sorts.of(type));
  const undeclared = call.callee.kind === "name" && !call.callee.declaration;
  const macro = undeclared && name !== undefined && !/[a-z]/.test(name) && role === "action";
  const callee = name === undefined || macro ? undefined : inlinable(t, name, call);
  let result: Term;
  if (macro || call.macro !== undefined || BY_THE_TEXT.test(name ?? "")) result = opaqueValue(t, call);
  else if (!callee) result = external(t, call, name, role === "action" || role === "noreturn" || role === "pact");
  else {
    const value = t.expand(callee, operands(t, "call", call.arguments));
    result =
      type.kind === "void" ? terms.no : isDynamic(type) ? operators.boxed(value) : operators.convert(value, type);
  }
  if (role === "noreturn") builder.end({ kind: "exit" });
  return result;
}

function inlinable(t: Context, name: string, call: Call): Body | undefined {
  const callee = t.program.inline(name, t.frame.body);
  for (let frame: typeof t.frame | undefined = t.frame; frame; frame = frame.caller)
    if (frame.body.syntax === callee?.syntax || (frame.body.name === name && frame.body.unit === callee?.unit))
      return undefined;
  const declared = prototypeOf(call);
  if (!callee || callee.syntax.type.variadic || callee.syntax.parameters.length !== call.arguments.length)
    return undefined;
  // A call that does not fit the definition does not pass its arguments as assignments would.
  const fits = declared?.parameters ? valueKey(declared) === valueKey(callee.syntax.type) : call.arguments.length === 0;
  return fits && declared && valueKey(declared.result) === valueKey(callee.syntax.type.result) ? callee : undefined;
}

function prototypeOf({ callee }: Call): FunctionType | undefined {
  const type = callee.type.kind === "pointer" ? callee.type.target : callee.type;
  return type.kind === "function" ? type : undefined;
}

function assertion(t: Context, call: Call): Term {
  const { builder, terms } = t;
  const [holds, fails] = [newBlock(), newBlock()];
  t.condition(call.arguments[0], holds, fails);
  builder.block = fails;
  builder.observe({ key: "failed assertion", args: [], site: t.site(call) }, terms.bit);
  builder.end({ kind: "exit" }, holds);
  return terms.apply("assertion", t.sorts.of(valueType(call.type)));
}

/** An expression as it is written, with the types of the locals that it names. */
function textOf(t: Context, e: Expression): string {
  const types: string[] = [];
  someExpression(e, (part) => {
    if (part.kind === "statements" || part.kind === "label-address") throw new Unsupported();
    if (part.kind === "sizeof" && part.operand) types.push(typeIdentity(part.operand));
    if (part.kind === "name" && part.declaration) types.push(valueKey(part.type));
    if (part.kind === "call" && part.macro) types.push(part.macro);
    return false;
  });
  return abridged(`${t.frame.body.prefix}${expressionKey(e)} over ${types}`);
}

/** What may be a macro does anything to the variables that it is given, and equals only the same text. */
export function opaqueValue(t: Context, e: Expression): Term {
  const site = t.site(e);
  const key = textOf(t, e);
  const args: Term[] = [];
  noteNames(t, e);
  someExpression(e, (part) => {
    const declaration = part.kind === "name" ? part.declaration : undefined;
    if (declaration?.kind === "variable" || declaration?.kind === "parameter")
      args.push(addressedPlace(t, declaration, site).address);
    if (part.kind === "call" && returnsTwice(part)) throw new Unsupported();
    return false;
  });
  const callee = e.kind === "call" ? calleeName(e) : undefined;
  return t.builder.observe({ key, args, callee, site }, t.sorts.of(valueType(e.type)));
}

/** The arguments as the callee gets them, and the way in which each travels. */
function passed(
  t: Context,
  values: readonly Value[],
  prototype: FunctionType | undefined,
): { args: Term[]; ways: string[] } {
  const { operators } = t;
  const types = values.map(({ type }, i): Type | undefined => {
    if (!prototype) return undefined;
    const promoted =
      type.kind === "integer"
        ? binaryType("+", type, type)
        : type.kind === "floating" && type.name === "float"
          ? DOUBLE
          : type;
    const parameter = prototype.parameters?.[i] ?? promoted;
    return isDynamic(parameter) ? undefined : unqualified(parameter);
  });
  return {
    args: values.map((value, i) => (types[i] ? operators.convert(value, types[i]) : operators.boxed(value))),
    ways: types.map((type) => wayOf(type)),
  };
}

function wayOf(type: Type | undefined): string {
  return !type ? "?" : type.kind === "integer" || type.kind === "pointer" ? "word" : valueKey(type);
}

function external(t: Context, call: Call, name: string | undefined, acts: boolean): Term {
  const { builder, terms, sorts, operators } = t;
  const site = t.site(call);
  const declared =
    call.callee.kind === "name" && call.callee.declaration?.kind === "global" ? call.callee.declaration : undefined;
  const direct = name !== undefined && (!declared || declared.type.kind === "function");
  const { context } = builder;
  // What is not declared may be a macro that evaluates an argument twice, or never.
  if (direct && !declared && call.arguments.some((argument) => mayCall(t, argument)))
    builder.context += `, inside ${name}`;
  const values = operands(t, "call", direct ? call.arguments : [...call.arguments, call.callee]);
  builder.context = context;
  const prototype = prototypeOf(call);
  const { args, ways } = passed(t, values.slice(0, call.arguments.length), prototype);
  if (!direct) args.push(prototype ? values[values.length - 1].term : operators.boxed(values[values.length - 1]));
  const type = valueType(call.type);
  const sort = sorts.of(type);
  const library = direct ? libraryFunction(call, t.frame.body) : undefined;
  if (direct) t.named.add(name);
  const callee = direct ? (library?.name ?? linkName(t, name, declared)) : undefined;
  const fixed = prototype?.variadic ? ` after ${prototype.parameters?.length}` : "";
  const key = abridged(`${callee ?? "*"}(${ways}${fixed}): ${wayOf(type)} ${sort.id}`);
  const impure = acts && direct && t.program.isImpure(name);
  const reads = impure ? undefined : (library?.reads ?? (acts ? undefined : "anywhere"));
  if (reads) {
    if (library?.mathematical) setErrno(t, key, args, call);
    return builder.assign(sort, (target) => ({ kind: "pure", target, name: key, sort, args, reads, site }));
  }
  const end = newBlock();
  if (library?.ignoresNull) {
    const yes = newBlock();
    const says = (outcome: boolean): string =>
      `${site.source.quote(call.arguments[0])} is ${outcome ? "not " : ""}null`;
    builder.branch({ test: terms.not(terms.isZero(args[0])), yes, no: end, site, says }, yes);
  }
  const effects = impure
    ? undefined
    : library
      ? libraryEffects(t, library, args)
      : direct
        ? visibleEffects(t, name, args)
        : undefined;
  const transfer = impure ? undefined : library?.transfer;
  const sites = call.arguments.map((argument) => t.site(argument));
  const twice = returnsTwice(call);
  // Whatever is read after the second return must be where the call that jumps back can see it.
  const exposed = twice
    ? t.frame.body.syntax.variables.filter((it) => it.storage === "automatic" && t.usage.resumed.has(it))
    : [];
  const parameters = twice ? t.frame.body.syntax.parameters.filter((it) => t.usage.resumed.has(it)) : [];
  const all = [...args, ...[...parameters, ...exposed].map((variable) => addressedPlace(t, variable, site).address)];
  const result = builder.observe({ key, args: all, operands: sites, callee, effects, transfer, twice, site }, sort);
  if (library?.ignoresNull) builder.enter(end);
  return result;
}

function errnoOf(t: Context): Region {
  // Without a stand-in, `errno` is what some call points to, and that may overlap anything.
  return { address: objectAt(t, "errno", { distinct: true }), sort: t.sorts.of(SIGNED_INT) };
}

/** `errno` becomes a function of its old value and of the arguments. */
function setErrno(t: Context, key: string, args: readonly Term[], call: Call): void {
  const { builder, terms, sorts } = t;
  const access = { ...errnoOf(t), sort: sorts.of(SIGNED_INT), site: t.site(call), safe: true };
  const before = builder.assign(access.sort, (target) => ({ kind: "load", target, access }));
  builder.emit({ kind: "store", access, value: terms.apply(`errno after ${key}`, access.sort, [before, ...args]) });
}

function libraryEffects(
  t: Context,
  { writes, setsErrno, borrows, results, returns }: LibraryFunction,
  args: readonly Term[],
): Effects {
  const regions = writes?.map((index): Region => ({ address: args[index], sort: undefined }));
  return { writes: regions && setsErrno ? [...regions, errnoOf(t)] : regions, borrows, results, returns };
}

function visibleEffects(t: Context, name: string, args: readonly Term[]): Effects | undefined {
  const summary = t.program.summary(name, t.frame.body);
  if (!summary) return undefined;
  const { writes, borrows, results } = summary;
  const pointers = writes?.parameters.map((index): Term | undefined => args[index]) ?? [];
  if (!writes || pointers.some((pointer) => pointer?.sort !== t.sorts.pointer)) return { borrows, results };
  const addresses = [...(pointers as Term[]), ...writes.globals.map((global) => memoryPlace(t, global).address)];
  return { writes: addresses.map((address) => ({ address, sort: undefined })), borrows, results };
}
