import type { Span } from "../../base/place.js";
import { VOID } from "../../c/basic-types.js";
import type { Expression, Initializer, Parameter, Statement, Variable } from "../../c/syntax.js";
import { valueType } from "../../c/typing.js";
import { someNode } from "../../lower/tree.js";
import type { Site } from "../memory/provisos.js";
import type { Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import { Builder } from "./builder.js";
import type { Body, Context, Frame, Place, Program, Target, Usage } from "./context.js";
import { branchTo, evaluated } from "./expressions.js";
import { initialize } from "./initializers.js";
import { markLive } from "./liveness.js";
import { Operators, type Value } from "./operators.js";
import { newBlock, ranked } from "./order.js";
import { write } from "./places.js";
import type { Block, Local, Routine } from "./routine.js";
import { jumpTo, newScope, resolveJumps } from "./scopes.js";
import { type Sorts, Unsupported } from "./sorts.js";
import { statement } from "./statements.js";
import { declaredIndex, variablePlace } from "./storage.js";

// Turns a function's syntax into a routine.

const usage: Usage = { inMemory: new WeakSet(), assigned: new WeakSet(), resumed: new WeakSet() };

/** `args` are the values of the parameters. Throws `Unsupported` if no run of the function has a meaning here. */
export function translate(body: Body, args: readonly Term[], program: Program, terms: Terms, sorts: Sorts): Routine {
  for (;;) {
    const routine = new Translation(terms, sorts, program).routine(body, args);
    if (routine) return routine;
  }
}

class Translation implements Context {
  readonly builder: Builder;
  readonly operators: Operators;
  readonly usage = usage;
  readonly locals: Local[] = [];
  readonly indices = new Map<object, number>();
  readonly ended = new Set<object>();
  readonly lengths = new Map<Variable, Term>();
  readonly named = new Set<string>();
  readonly fixtures: string[] = [];
  again = false;
  frame = undefined as unknown as Frame;

  constructor(
    readonly terms: Terms,
    readonly sorts: Sorts,
    readonly program: Program,
  ) {
    this.builder = new Builder(terms);
    this.operators = new Operators(terms, sorts, this.builder);
  }

  site(span: Span): Site {
    return { source: this.frame.body.unit, span };
  }

  value(expression: Expression): Value {
    return evaluated(this, expression);
  }

  condition(expression: Expression, yes: Block, no: Block): void {
    branchTo(this, expression, yes, no);
  }

  statement(s: Statement): void {
    statement(this, s);
  }

  initialize(place: Place, initializer: Initializer): void {
    initialize(this, place, initializer);
  }

  expand(body: Body, args: readonly Value[]): Value {
    const { builder } = this;
    const type = valueType(body.syntax.type.result);
    const result = { register: builder.newRegister(), type };
    const after: Target = { block: newBlock(), scope: undefined };
    const sort = this.sorts.of(type);
    this.run(body, args, (value) => {
      if (value && type.kind !== "void") write(this, result, value);
      else builder.emit({ kind: "set", target: result.register, value: this.terms.apply("no result", sort) });
      jumpTo(this, after);
    });
    for (const declaration of [...body.syntax.parameters, ...body.syntax.variables]) {
      const local = this.locals[this.indices.get(declaration) ?? -1];
      if (local && local.register === undefined) this.ended.add(declaration);
    }
    builder.block = after.block;
    return { term: builder.register(result.register, sort), type };
  }

  /** Undefined if it learnt that a variable belongs in memory. */
  routine(body: Body, args: readonly Term[]): Routine | undefined {
    const { builder, terms, operators } = this;
    const { syntax } = body;
    const type = valueType(syntax.type.result);
    const values = syntax.parameters.map((parameter, i) => ({ term: args[i], type: valueType(parameter.type) }));
    this.run(body, values, (given, site) => {
      const value = given ?? (body.name === "main" ? operators.int(0n) : undefined);
      const missing = terms.apply("no result", this.sorts.of(type));
      const term =
        type.kind === VOID.kind ? undefined : value ? builder.snapshot(operators.convert(value, type)) : missing;
      jumpTo(this, { block: { ...newBlock(), end: { kind: "return", value: term, site } }, scope: undefined });
    });
    for (const declaration of this.declarations()) {
      // What has no known type, and is never assigned, may be an array.
      const array =
        declaration.kind === "variable" && declaration.type.kind === "unknown" && !usage.assigned.has(declaration);
      if (array) this.learn(usage.inMemory, declaration);
    }
    if (this.again) return undefined;
    const charge = (steps: number): void => terms.budget.work(steps);
    const blocks = ranked(builder.entry, charge);
    markLive(blocks, this.locals, charge);
    this.exposeResumed(blocks);
    const { locals, named } = this;
    return this.again
      ? undefined
      : {
          site: { source: body.unit, span: syntax.body },
          entry: builder.entry,
          blocks,
          locals,
          named,
          fixtures: String(this.fixtures),
        };
  }

  private declarations(): (Variable | Parameter)[] {
    const declared = (key: object): key is Variable | Parameter =>
      "kind" in key && (key.kind === "variable" || key.kind === "parameter");
    return [...this.indices.keys()].filter(declared);
  }

  private learn(set: WeakSet<object>, declaration: object): void {
    this.again ||= !set.has(declaration);
    set.add(declaration);
  }

  /** After `longjmp`, a variable may have any value that it had since, so it has to be observed. */
  private exposeResumed(blocks: readonly Block[]): void {
    const calls = blocks.filter(({ end }) => end.kind === "observe" && end.twice);
    if (calls.length === 0) return;
    const live = new Set(calls.flatMap((block) => block.live));
    for (const declaration of this.declarations()) {
      const { register } = this.locals[this.indices.get(declaration) as number];
      if (register === undefined || live.has(register)) this.learn(usage.resumed, declaration);
    }
  }

  private run(body: Body, args: readonly Value[], leave: Frame["leave"]): void {
    const { syntax } = body;
    const caller: Frame | undefined = this.frame;
    if (hasDoubtfulLabels(body)) throw new Unsupported();
    const frame: Frame = { body, caller, scope: newScope(undefined), labels: new Map(), jumps: [], leave };
    this.frame = frame;
    const site = this.site({ start: syntax.body.end - 1, end: syntax.body.end });
    syntax.parameters.forEach((parameter, i) => {
      const place = variablePlace(this, parameter, site);
      if ("address" in place) frame.scope.locals.push({ local: declaredIndex(this, parameter), site });
      write(this, "address" in place ? { ...place, unnamed: true } : place, args[i]);
    });
    for (const inner of syntax.body.body) this.statement(inner);
    leave(undefined, site);
    resolveJumps(this);
    this.frame = caller;
  }
}

/** A label is defined twice, or a header is missing and a macro may jump to a label that no `goto` names. */
function hasDoubtfulLabels({ syntax, unit }: Body): boolean {
  const [labels, targets] = [new Set<string>(), new Set<string>()];
  const repeats = (s: Statement): boolean => {
    if (s.kind === "goto") targets.add(s.label);
    return s.kind === "label" && labels.size === labels.add(s.label).size;
  };
  if (someNode(syntax.body, repeats, () => false)) return true;
  const undeclared = (e: Expression): boolean => e.kind === "name" && !e.declaration;
  const orphaned = [...labels].some((label) => !targets.has(label));
  return orphaned && unit.incomplete && someNode(syntax.body, () => false, undeclared);
}
