import { intersect } from "../../base/intervals.js";
import { unqualified, VOID } from "../../c/basic-types.js";
import type { Expression, ExpressionOf } from "../../c/syntax.js";
import { abridged } from "../../c/type-key.js";
import type { FunctionType, Type } from "../../c/types.js";
import { binaryType, valueType } from "../../c/typing.js";
import { calleeName, isPartial, returnsTwice } from "../../lower/calls.js";
import { asLibraryCall, type LibraryFunction, libraryFunction } from "../effects/library.js";
import { isSubset } from "../solver/facts.js";
import { floating, numberOf } from "../terms/functions.js";
import type { Region, Sort, Term } from "../terms/term.js";
import { wrapped } from "../terms/terms.js";
import type { Body, Context } from "./context.js";
import { DoubtfulCall, opaqueValue, textOf, variadicName } from "./macros.js";
import type { Value } from "./operators.js";
import { newBlock } from "./order.js";
import { echoed, Output } from "./outputs.js";
import { memoryPlace } from "./places.js";
import type { Effects } from "./routine.js";
import { hasEffects, operands } from "./sequencing.js";
import { isDynamic, Unsupported, valueKey } from "./sorts.js";
import { addressedPlace, linkName, objectAt } from "./storage.js";

// Calls: inlined, silent because they only read, or observed.

type Call = ExpressionOf<"call">;

const DOUBLE: Type = { kind: "floating", name: "double" };
/** These go by how an operand is written, or by the frame that they stand in. */
const BY_THE_TEXT = /^(va_\w+|__builtin_(va_\w+|\w*object_size|classify_type|\w+_p))$/;

const FLOATING_ENVIRONMENT = /^fe(set|get|test|clear|raise|hold|update|enable|disable)(round|env|except|exceptflag)$/;

/** The operand of `__builtin_expect`. */
export function hinted(t: Context, call: Call): Expression | undefined {
  return t.frame.body.calls.role(call) === "hint" ? call.arguments[0] : undefined;
}

export function callValue(t: Context, written: Call): Term {
  const call = asLibraryCall(written, t.frame.body);
  const { builder, terms, operators, sorts } = t;
  const { body } = t.frame;
  const role = body.calls.role(call);
  const name = calleeName(call);
  const type = valueType(call.type);
  // Arithmetic is moved freely, so it must not matter to the environment, nor the environment to it.
  if (role === "jump" || FLOATING_ENVIRONMENT.test(name ?? "")) throw new Unsupported();
  if (role === "hint") {
    const value = { term: operators.convert(t.value(call.arguments[0]), t.sorts.abi.long), type: t.sorts.abi.long };
    return isDynamic(type) ? operators.boxed(value) : operators.convert(value, type);
  }
  if (role === "assertion") return assertion(t, call);
  if (name === "__builtin_constant_p") {
    // Of anything but a literal, the answer depends on the optimiser.
    const literal = call.arguments[0]?.kind === "string" || call.arguments[0]?.kind === "integer";
    return literal ? terms.constant(sorts.of(type), 1n) : terms.apply(textOf(t, call), sorts.of(type));
  }
  const undeclared = call.callee.kind === "name" && !call.callee.declaration;
  // A macro may evaluate an argument twice, or never.
  const effects = isDoubtful(t, call) && call.arguments.some((argument) => hasEffects(t, argument));
  const hook = isHook(t, call);
  const macro = undeclared && role === "action" && (effects || !(hook || /[a-z]/.test(name ?? "")));
  const callee = name === undefined || macro ? undefined : inlinable(t, name, call);
  let result: Term;
  if (macro || (call.macro !== undefined && !hook) || BY_THE_TEXT.test(name ?? "")) result = opaqueValue(t, call);
  else if (!callee) result = external(t, call, name, role === "action" || role === "noreturn" || role === "pact");
  else {
    const values = operands(t, "call", call.arguments);
    const value = t.expand(callee, callee.syntax.type.variadic ? handedOver(t, call, callee, values) : values);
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
  // Stores are silent, so nothing would show that the order of two inlined calls is open.
  if (t.builder.context !== "" && !t.program.summary(name, t.frame.body)?.silent) return undefined;
  const surplus = call.arguments.length - (callee?.syntax.parameters.length ?? 0);
  if (!callee || surplus < 0 || (surplus > 0 && !callee.syntax.type.variadic)) return undefined;
  // A call that does not fit the definition does not pass its arguments as assignments would.
  const fits = declared?.parameters ? valueKey(declared) === valueKey(callee.syntax.type) : call.arguments.length === 0;
  return fits && declared && valueKey(declared.result) === valueKey(callee.syntax.type.result) ? callee : undefined;
}

/**
 * Gives the named arguments of a variadic callee. What it does with the others is not followed, so both sides must hand
 * the same ones to the same function.
 */
function handedOver(t: Context, call: Call, callee: Body, values: readonly Value[]): Value[] {
  const count = callee.syntax.parameters.length;
  const named = values.slice(0, count).map((value) => ({ ...value, term: t.builder.snapshot(value.term) }));
  const { args, ways } = passed(t, values, prototypeOf(call));
  const key = abridged(`${variadicName(t, callee)}(${ways})`);
  const sites = call.arguments.slice(count).map((argument) => t.site(argument));
  const effects = { writes: [] };
  t.builder.observe({ key, args: args.slice(count), operands: sites, effects, site: t.site(call) }, t.terms.bit);
  return named;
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
    args: values.map((value, i) => {
      const type = types[i];
      if (!type) return operators.boxed(value);
      // A narrow integer travels widened by its own sign.
      const converted = { term: operators.convert(value, type), type };
      return type.kind === "integer" ? operators.convert(converted, binaryType("+", type, type)) : converted.term;
    }),
    ways: types.map((type) => wayOf(type)),
  };
}

function wayOf(type: Type | undefined): string {
  return !type ? "?" : type.kind === "integer" || type.kind === "pointer" ? "word" : valueKey(type);
}

/** Whether a name in small letters stands for a macro that the configuration leaves to the user, as a function's. */
function isHook({ frame }: Context, { callee }: Call): boolean {
  const { unit } = frame.body;
  const configured =
    callee.kind === "name" && unit.contents.options.configuration?.some((it) => it.name === callee.name);
  return configured === true && /^[a-z]\w*$/.test(unit.quote(callee));
}

/** Whether the callee is not declared, and a header that is missing or the user's flags may make it a macro. */
function isDoubtful(t: Context, call: Call): boolean {
  const { callee } = call;
  return (
    callee.kind === "name" &&
    !callee.declaration &&
    (isPartial(t.frame.body.unit) || isHook(t, call)) &&
    !t.frame.body.unit.contents.tokens.dialect.decompiler &&
    !callee.name.startsWith("__builtin_")
  );
}

function external(t: Context, call: Call, name: string | undefined, acts: boolean): Term {
  const { builder, terms, sorts, operators } = t;
  const site = t.site(call);
  const declared =
    call.callee.kind === "name" && call.callee.declaration?.kind === "global" ? call.callee.declaration : undefined;
  const direct = name !== undefined && (!declared || declared.type.kind === "function");
  const doubtful = direct && acts && isDoubtful(t, call) ? new DoubtfulCall(t, call, name) : undefined;
  const values = doubtful?.values ?? operands(t, "call", direct ? call.arguments : [...call.arguments, call.callee]);
  const prototype = prototypeOf(call);
  const { args, ways } = passed(t, values.slice(0, call.arguments.length), prototype);
  if (!direct) args.push(prototype ? values[values.length - 1].term : operators.boxed(values[values.length - 1]));
  const type = valueType(call.type);
  const sort = sorts.of(type);
  const library = direct ? libraryFunction(call, t.frame.body) : undefined;
  if (direct) t.named.add(name);
  const callee = direct ? (library?.name ?? linkName(t, name, declared)) : undefined;
  const fixed = prototype?.variadic ? ` after ${prototype.parameters?.length}` : "";
  const convention = prototype ? valueKey({ ...prototype, result: VOID, parameters: undefined }) : "";
  const key = abridged(`${callee ?? "*"}(${ways}${fixed}): ${wayOf(type)} ${convention} ${sort.id}`);
  const sites = call.arguments.map((argument) => t.site(argument));
  const impure = acts && direct && t.program.isImpure(name);
  const reads = impure ? undefined : (library?.reads ?? (acts ? undefined : "anywhere"));
  if (reads) {
    const constant = args[0]?.op === "constant" && args[0].sort === sort && sort.bits > 0;
    const exact = constant ? library?.exactly?.(numberOf(args[0])) : undefined;
    if (exact !== undefined && !Number.isNaN(exact)) return floating(terms, sort, exact);
    if (library?.mathematical) setErrno(t, key, args, call);
    return builder.assign(sort, (target) => ({
      kind: "pure",
      target,
      name: key,
      sort,
      args,
      reads,
      strings: library?.strings,
      tabular: library?.tabular,
      tentative: builder.tentative,
      // Any call may change it, and no store can.
      locale: library?.localised ? objectAt(t, "(locale)", { distinct: true, unaddressed: true }) : undefined,
      operands: sites,
      site,
    }));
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
      ? libraryEffects(t, library, args, sort)
      : direct
        ? visibleEffects(t, name, args, sort)
        : undefined;
  const transfer = impure ? undefined : library?.transfer;
  const last = prototype?.parameters?.at(-1);
  const filled = library?.fills && !impure && last?.kind === "pointer" ? last.target : undefined;
  const output = filled && new Output(t, args[args.length - 1], filled, site);
  if (output) args[args.length - 1] = output.address;
  const echoes = library?.returns === "first argument or null" && !impure && args[0].sort === sort;
  const first = echoes ? builder.snapshot(args[0]) : undefined;
  const twice = returnsTwice(call);
  // Whatever is read after the second return must be where the call that jumps back can see it.
  const exposed = twice
    ? t.frame.body.syntax.variables.filter((it) => it.storage === "automatic" && t.usage.resumed.has(it))
    : [];
  const parameters = twice ? t.frame.body.syntax.parameters.filter((it) => t.usage.resumed.has(it)) : [];
  const all = [
    ...args,
    ...(doubtful?.whereabouts() ?? []),
    ...[...parameters, ...exposed].map((variable) => addressedPlace(t, variable, site).address),
  ];
  const actor = direct ? undefined : (): string => `${site.source.quote(call.callee)}()`;
  const observation = { key, args: all, operands: sites, callee, actor, effects, transfer, twice, site };
  const result = builder.observe(observation, sort);
  doubtful?.assignAfter(result);
  output?.copy(result, site);
  if (library?.ignoresNull) builder.enter(end);
  return first ? echoed(t, result, first, site) : result;
}

function errnoOf(t: Context): Region {
  // Without a stand-in, `errno` is what some call points to, and that may overlap anything.
  return { address: objectAt(t, "errno", { distinct: true }), sort: t.sorts.of(t.sorts.abi.int) };
}

/** `errno` becomes a function of its old value and of the arguments. */
function setErrno(t: Context, key: string, args: readonly Term[], call: Call): void {
  const { builder, terms, sorts } = t;
  const access = { ...errnoOf(t), sort: sorts.of(t.sorts.abi.int), site: t.site(call), safe: true, unnamed: true };
  const before = builder.assign(access.sort, (target) => ({ kind: "load", target, access }));
  builder.emit({ kind: "store", access, value: terms.apply(`errno after ${key}`, access.sort, [before, ...args]) });
}

function libraryEffects(
  t: Context,
  { writes, setsErrno, borrows, returns, atMost, zeroed }: LibraryFunction,
  args: readonly Term[],
  sort: Sort,
): Effects {
  const regions = writes?.map((index): Region => ({ address: args[index], sort: undefined }));
  const half = (1n << BigInt(sort.bits)) / 2n;
  return {
    writes: regions && setsErrno ? [...regions, errnoOf(t)] : regions,
    borrows,
    results: typeof returns === "object" ? wrapped(intersect(returns, [-half, half]), sort) : undefined,
    atMost: atMost !== undefined && args[atMost].sort === sort ? atMost : undefined,
    returns: returns === "new object" || returns === "first argument" ? returns : undefined,
    zeroed,
  };
}

function visibleEffects(t: Context, name: string, args: readonly Term[], sort: Sort): Effects | undefined {
  const summary = t.program.summary(name, t.frame.body);
  if (!summary) return undefined;
  const { writes, borrows } = summary;
  // A call before the declaration may take the result for a narrower one.
  const fitting = summary.results && isSubset(summary.results, [-1n << BigInt(sort.bits), 1n << BigInt(sort.bits)]);
  const results = fitting ? wrapped(summary.results, sort) : undefined;
  const pointers = writes?.parameters.map((index): Term | undefined => args[index]) ?? [];
  if (!writes || pointers.some((pointer) => pointer?.sort !== t.sorts.pointer)) return { borrows, results };
  const addresses = [...(pointers as Term[]), ...writes.globals.map((global) => memoryPlace(t, global).address)];
  return { writes: addresses.map((address) => ({ address, sort: undefined })), borrows, results };
}
