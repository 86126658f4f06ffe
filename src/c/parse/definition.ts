import type { Diagnostic, Span } from "../../base/place.js";
import { decay, unqualified } from "../basic-types.js";
import type { Note } from "../lex/tokens.js";
import { sizeFault } from "../size.js";
import type { FunctionSyntax, Statement } from "../syntax.js";
import { typeKey } from "../type-key.js";
import type { FunctionType } from "../types.js";
import { unclear } from "./declaration.js";
import {
  type DeclaredParameter,
  declarator,
  declaredType,
  type FunctionDerivation,
  parameterTypes,
} from "./declarator.js";
import { Body, ParseError, type Parser } from "./parser.js";
import { specifiers } from "./specifiers.js";
import { block, fact } from "./statement.js";

/** A function definition whose body has been passed over. */
export interface Header {
  readonly type: FunctionType;
  readonly parameters: readonly DeclaredParameter[];
  readonly body: Span;
}

// old-style-parameters = { specifiers declarator { "," declarator } ";" }
export function definedParameters(p: Parser, { parameters, prototype }: FunctionDerivation): DeclaredParameter[] {
  const defined = [...parameters];
  if (prototype) return defined;
  const positions = new Map(parameters.map(({ name }, position) => [p.token(name), position]));
  p.scopes.enter();
  for (const { name, parameter } of parameters) p.names.bind(p.token(name), parameter);
  while (p.kind !== "{") {
    const specified = specifiers(p, "declaration");
    do {
      const declared = declarator(p, "named");
      const position = positions.get(p.token(declared.name));
      if (position === undefined) throw p.error(`'${p.spelling(declared.name)}' is no parameter`, declared.name);
      if (declared.effects) throw p.error("an array length in this parameter has a side effect", declared.name);
      const parameter = { ...parameters[position].parameter, type: decay(declaredType(p, specified, declared)) };
      defined[position] = { name: declared.name, parameter };
    } while (p.accept(","));
    p.expect(";");
  }
  p.scopes.leave();
  return defined;
}

/** Parses a body in the scope of the whole file. */
export function parseDefinition(p: Parser, header: Header): { syntax: FunctionSyntax } | { error: Diagnostic } {
  const syntax = p.attempt(() => definition(p, header));
  p.body = new Body(new Map());
  return syntax instanceof ParseError ? { error: p.diagnostic(syntax) } : { syntax };
}

function definition(p: Parser, { type, parameters, body: span }: Header): FunctionSyntax {
  const fault = sizeFault(span.end - span.start, "tokens in a function", p.limits);
  if (fault) throw p.error(fault, span.start);
  const notes = p.tokens
    .notesIn({ start: span.start + 1, end: span.end })
    .filter(({ kind }) => !kind.endsWith("never returns") || kind === p.dialect.noReturn);
  const byIndex = new Map<number, Note[]>();
  for (const note of notes) byIndex.get(note.index)?.push(note) ?? byIndex.set(note.index, [note]);
  p.body = new Body(byIndex, span);
  p.scopes.enter();
  for (const { name, parameter } of parameters) if (name >= 0) p.names.bind(p.token(name), parameter);
  p.seek(span.start);
  const body = block(p);
  // Without a prototype, a caller passes a `float` as a `double`.
  if (!type.parameters && parameters.some(({ parameter }) => typeKey(unqualified(parameter.type)) === "float"))
    p.body.facts.push("old-style parameters");
  const [suspect] = p.body.suspects.values();
  if (suspect !== undefined) throw unclear(p, suspect);
  // Lines that are only handed to calls are reports, which a rewrite may put in another order.
  const { lineUses, facts } = p.body;
  if (![...lineUses.values()].includes(false)) for (const use of lineUses.keys()) use.text = "__LINE__";
  const obstacles = [...notes.flatMap((note) => obstacle(p, note)), ...facts.map((text) => fact(text, span.start))];
  return {
    type: { ...type, parameters: parameterTypes(parameters) },
    parameters: parameters.map(({ parameter }) => parameter),
    variables: p.body.variables,
    hasStatementExpression: p.body.hasStatementExpression,
    calls: p.body.calls,
    body: obstacles.length > 0 ? { ...body, body: [...obstacles, ...body.body] } : body,
  };
}

/** These go first in the body, since they may stand anywhere, even inside an expression. */
function obstacle(p: Parser, note: Note): Statement[] {
  const { kind, index, text } = note;
  const unsupported = (reason: string): Statement[] => [{ kind: "unsupported", start: index, end: index + 1, reason }];
  if (kind === "pragma") return unsupported(`#pragma ${text}`);
  if (kind === "missing header") return unsupported(`the function includes ${text}, which was not found`);
  if (kind === "remark" && !p.body.remarked.has(note)) return unsupported(`cannot tell when this runs: ${text}`);
  const unclaimed = kind === "next call never returns" && !p.body.marked.has(index);
  return unclaimed ? unsupported("a comment says that a call does not return, but no plain call follows") : [];
}
