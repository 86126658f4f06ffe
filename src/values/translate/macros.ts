import type { Expression, ExpressionOf } from "../../c/syntax.js";
import { abridged, expressionKey } from "../../c/type-key.js";
import { valueType } from "../../c/typing.js";
import { calleeName, returnsTwice } from "../../lower/calls.js";
import { someExpression } from "../../lower/tree.js";
import type { Claim, Site } from "../memory/provisos.js";
import type { Term } from "../terms/term.js";
import type { Body, Context, Place } from "./context.js";
import type { Value } from "./operators.js";
import { isLvalue, placeOf, read } from "./places.js";
import { operands } from "./sequencing.js";
import { typeIdentity, Unsupported, valueKey } from "./sorts.js";
import { addressedPlace, inFrame, noteNames } from "./storage.js";

// What nothing declares may be a macro.

/** An expression as it is written, with the types of the locals that it names. */
export function textOf(t: Context, e: Expression): string {
  const types: string[] = [];
  someExpression(e, (part) => {
    if (part.kind === "statements" || part.kind === "label-address") throw new Unsupported();
    if (part.kind === "sizeof" && part.operand) types.push(typeIdentity(part.operand));
    if (part.kind === "name" && part.declaration) types.push(valueKey(part.type));
    if (part.kind === "call" && part.macro) types.push(part.macro);
    return false;
  });
  return abridged(`${t.frame.body.prefix}${inFrame(t, expressionKey(e))} over ${types}`);
}

function isBuiltIn(name: string): boolean {
  return /^(va_|__builtin_|__atomic_|__sync_)/.test(name);
}

function noMacro(callee: string, deed: string, site: Site): Claim {
  return { kind: "kept", text: `${callee}() is no macro that ${deed}`, actor: `${callee}()`, site };
}

/** A macro that returns leaves another function once it has moved into a helper. */
function frameOf({ terms, sorts, builder, frame }: Context, callee: string, site: Site): Term {
  const otherwise = terms.constant(sorts.pointer, 0n);
  if (!frame.caller) return otherwise;
  const value = terms.apply(`in ${frame.body.name}()`, sorts.pointer);
  const claim = (): Claim => noMacro(callee, "returns", site);
  return builder.assign(sorts.pointer, (target) => ({ kind: "unless", target, value, otherwise, claim }));
}

/** The same on both sides for one variadic function. */
export function variadicName({ program }: Context, { prefix, name }: Body): string {
  return `variadic ${prefix}${program.aliases.get(name) ?? name}`;
}

/** What may be a macro does anything to the variables that it is given, and equals only the same text. */
export function opaqueValue(t: Context, e: Expression): Term {
  const site = t.site(e);
  const { body, caller } = t.frame;
  // `va_start` goes by the function in which it stands.
  const key = textOf(t, e) + (caller && body.syntax.type.variadic ? ` in ${variadicName(t, body)}` : "");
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
  if (callee !== undefined && e.kind === "call" && !isBuiltIn(callee)) args.push(frameOf(t, callee, site));
  return t.builder.observe({ key, args, callee, site }, t.sorts.of(valueType(e.type)));
}

/**
 * The arguments of an undeclared function whose header may be the missing one. It is most likely a function, but only a
 * proviso can say so: a macro sees which lvalue it is given, and may assign to it.
 */
export class DoubtfulCall {
  readonly values: Value[];
  private readonly places: (Place | undefined)[] = [];
  private readonly claim: () => Claim;

  constructor(
    private readonly t: Context,
    call: ExpressionOf<"call">,
    callee: string,
  ) {
    const { builder } = t;
    const { tentative } = builder;
    const site = t.site(call);
    this.claim = () => noMacro(callee, "changes its arguments", site);
    const assignable = (e: Expression): boolean => isLvalue(e) && e.kind !== "compound" && e.type.kind !== "function";
    const located = call.arguments.map((expression, i) => {
      const evaluate = (): Value => {
        const place = placeOf(t, expression);
        this.places[i] = place;
        return read(t, place);
      };
      return assignable(expression) ? { expression, evaluate } : expression;
    });
    builder.tentative = true;
    this.values = operands(t, "call", located);
    builder.tentative = tentative;
  }

  /** For each argument: where it is. */
  whereabouts(): Term[] {
    const { builder, terms, sorts } = this.t;
    const { claim } = this;
    const otherwise = terms.constant(sorts.pointer, 0n);
    return this.values.map((_, i) => {
      const place = this.places[i];
      if (!place) return otherwise;
      const value = "address" in place ? place.address : terms.apply("a variable", sorts.pointer);
      return builder.assign(sorts.pointer, (target) => ({ kind: "unless", target, value, otherwise, claim }));
    });
  }

  /** Gives each variable among the arguments a value that only this call can have made. */
  assignAfter(result: Term): void {
    const { builder, terms } = this.t;
    const { claim } = this;
    this.places.forEach((place, i) => {
      if (!place || "address" in place) return;
      const otherwise = this.values[i].term;
      const value = terms.apply(`argument ${i + 1} after`, otherwise.sort, [result, otherwise]);
      builder.emit({ kind: "unless", target: place.register, value, otherwise, claim });
    });
  }
}
