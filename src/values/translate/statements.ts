import { phraseAt } from "../../base/place.js";
import type { Expression, Statement, StatementOf, Variable } from "../../c/syntax.js";
import { abridged } from "../../c/type-key.js";
import { binaryType } from "../../c/typing.js";
import { valuesOf } from "../../lower/tree.js";
import type { Term } from "../terms/term.js";
import type { Case, Context, Target } from "./context.js";
import { discard } from "./expressions.js";
import type { Value } from "./operators.js";
import { newBlock } from "./order.js";
import { addressOf, isLvalue } from "./places.js";
import type { Block } from "./routine.js";
import { inScope, jumpTo, newScope } from "./scopes.js";
import { operands } from "./sequencing.js";
import { Unsupported, varies } from "./sorts.js";
import { declaredIndex, noteNames, staticKey, variablePlace } from "./storage.js";

// Statements as blocks and edges.

export function statement(t: Context, s: Statement): void {
  const { builder, frame } = t;
  const { scope, breaking, continuing, switching } = frame;
  const { context, tentative } = builder;
  try {
    translate(t, s);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    // A label inside may have been missed, and then the jumps to it are stuck too. A case would be lost silently.
    if (switching && s.kind !== "expression" && s.kind !== "declaration" && s.kind !== "return") throw error;
    Object.assign(frame, { scope, breaking, continuing, switching });
    Object.assign(builder, { context, tentative });
    t.frame = frame;
    builder.end({ kind: "stuck" });
  }
}

function translate(t: Context, s: Statement): void {
  const { builder, frame } = t;
  switch (s.kind) {
    case "expression":
      builder.block.statements.push(t.site(s));
      discard(t, s.expression);
      break;
    case "declaration":
      declaration(t, s.variable);
      break;
    case "block":
      inScope(t, () => {
        for (const inner of s.body) t.statement(inner);
      });
      break;
    case "if":
      ifStatement(t, s);
      break;
    case "while":
    case "do":
      loop(t, s.test, s.body, undefined, s.kind === "do");
      break;
    case "for":
      inScope(t, () => {
        // The declarations of the first clause live as long as the loop.
        for (const inner of s.init?.kind === "block" ? s.init.body : s.init ? [s.init] : []) t.statement(inner);
        loop(t, s.test, s.body, s.step, false);
      });
      break;
    case "switch":
      switchStatement(t, s);
      break;
    case "case":
    case "default":
      caseLabel(t, s);
      break;
    case "break":
    case "continue": {
      const target = s.kind === "break" ? frame.breaking : frame.continuing;
      if (!target) throw new Unsupported();
      jumpTo(t, target);
      break;
    }
    case "label": {
      const target = labelled(t, s.label);
      target.scope = frame.scope;
      builder.enter(target.block);
      break;
    }
    case "goto":
      jumpTo(t, labelled(t, s.label));
      break;
    case "return":
      frame.leave(s.value && t.value(s.value), t.site(s));
      break;
    case "asm":
      asm(t, s);
      break;
    default:
      throw new Unsupported();
  }
}

function labelled({ frame }: Context, label: string): Target {
  const target = frame.labels.get(label) ?? { block: newBlock(), scope: undefined };
  frame.labels.set(label, target);
  return target;
}

function declaration(t: Context, variable: Variable): void {
  const { builder, frame } = t;
  const { type, initializer, attributes } = variable;
  const site = t.site(variable);
  const variableLength = type.kind === "array" && typeof type.length === "object" && varies(type, "perhaps");
  const automatic = variable.storage === "automatic";
  if (varies(variableLength ? type.element : type, automatic || type.kind !== "array" ? "perhaps" : "surely"))
    throw new Unsupported();
  if (!automatic) {
    for (const value of initializer ? valuesOf(initializer) : []) noteNames(t, value);
    if (attributes.length > 0) t.fixtures.push(staticKey(variable, frame.body));
    return;
  }
  // A macro may be a cleanup, and a register may be read or written unseen.
  const hidden = (it: string): boolean => /^(macro|asm)\(/.test(it) || (it.startsWith("cleanup(") && !variable.cleanup);
  if (attributes.some(hidden)) throw new Unsupported();
  const local = declaredIndex(t, variable);
  let { scope } = frame;
  while (scope.cleanup && scope.parent) scope = scope.parent;
  if (t.locals[local].register === undefined) scope.locals.push({ local, site });
  // An array with an initialiser has a constant length, even if that is not known.
  if (variableLength && !initializer) {
    // Through `typeof`, it is a length that was evaluated elsewhere.
    if ((type.length as Expression).start < variable.start) throw new Unsupported();
    const length = builder.snapshot(t.operators.convert(t.value(type.length as Expression), t.sorts.abi.size));
    t.lengths.set(variable, length);
    builder.emit({ kind: "declare", local, length });
  } else if (!initializer) builder.emit({ kind: "declare", local, site });
  else {
    // A macro may stand for a list.
    const macro =
      initializer.kind === "name"
        ? !initializer.declaration
        : initializer.kind === "call" && initializer.macro !== undefined;
    if (initializer.kind !== "list" && initializer.type.kind !== "array" && !macro) t.usage.assigned.add(variable);
    builder.block.statements.push(site);
    const { block } = builder;
    const before = block.code.length;
    t.initialize(variablePlace(t, variable, site), initializer);
    const [only, more] = builder.block === block ? block.code.slice(before) : [];
    if (only?.kind === "store" && !more && only.value.op === "constant" && only.value.sort === t.locals[local].sort)
      t.locals[local].initial = only.value;
    builder.hold(initializer, { site, name: variable.name, type: variable.type });
  }
  if (variable.cleanup) frame.scope = newScope(frame.scope, variable);
}

function ifStatement(t: Context, { arms, otherwise }: StatementOf<"if">): void {
  const { builder } = t;
  const end = newBlock();
  for (const { test, body } of arms) {
    const [yes, no] = [newBlock(), newBlock()];
    t.condition(test, yes, no);
    builder.block = yes;
    t.statement(body);
    builder.jump(end, no);
  }
  if (otherwise) t.statement(otherwise);
  builder.enter(end);
}

function loop(
  t: Context,
  test: Expression | undefined,
  body: Statement,
  step: Expression | undefined,
  bodyFirst: boolean,
): void {
  const { builder, frame } = t;
  const { breaking, continuing, scope } = frame;
  const [head, inside, next, end] = [newBlock(), newBlock(), newBlock(), newBlock()];
  builder.jump(bodyFirst ? inside : head, head);
  if (test) t.condition(test, inside, end);
  else builder.jump(inside);
  builder.block = inside;
  Object.assign(frame, { breaking: { block: end, scope }, continuing: { block: next, scope } });
  t.statement(body);
  Object.assign(frame, { breaking, continuing });
  builder.enter(next);
  if (step) {
    builder.block.statements.push(t.site(step));
    discard(t, step);
  }
  builder.jump(head, end);
}

function caseLabel({ builder, frame: { switching } }: Context, s: Statement): void {
  if (!switching) throw new Unsupported();
  // Labels in a row share a block, and so one test.
  const { block } = builder;
  const shared = block.code.length === 0 && switching.cases.at(-1)?.target === block;
  if (!shared) builder.enter(newBlock());
  if (s.kind === "case") switching.cases.push({ low: s.low, high: s.high, target: builder.block });
  else switching.otherwise = builder.block;
}

function switchStatement(t: Context, s: StatementOf<"switch">): void {
  const { builder, frame, terms } = t;
  const { breaking, switching: outer, scope } = frame;
  const value = t.value(s.subject);
  const subject = { ...value, term: builder.snapshot(value.term) };
  const [dispatch, end] = [newBlock(), newBlock()];
  const switching: NonNullable<typeof outer> = { cases: [] };
  builder.jump(dispatch);
  Object.assign(frame, { breaking: { block: end, scope }, switching });
  t.statement(s.body);
  Object.assign(frame, { breaking, switching: outer });
  builder.jump(end, dispatch);
  const groups = new Map<Block, Case[]>();
  for (const label of switching.cases) groups.get(label.target)?.push(label) ?? groups.set(label.target, [label]);
  const site = t.site(s.subject);
  for (const [yes, labels] of groups) {
    const no = newBlock();
    const quote = (e: Expression): string => phraseAt(site.source, e);
    const listed = (): string =>
      labels.map(({ low, high }) => quote(low) + (high ? ` ... ${quote(high)}` : "")).join(", ");
    const single = labels.length === 1 && !labels[0].high;
    const verbs = single ? ["!=", "=="] : ["is none of", "is one of"];
    const says = (outcome: boolean): string => `${quote(s.subject)} ${verbs[Number(outcome)]} ${listed()}`;
    const test = terms.anyOf(labels.map((label) => matches(t, subject, label)));
    builder.branch({ test, yes, no, site, says }, no);
  }
  builder.jump(switching.otherwise ?? end, end);
}

/** A label is converted to the promoted type of the subject. */
function matches(t: Context, subject: Value, { low, high }: Case): Term {
  const { terms, operators } = t;
  const type = binaryType("+", subject.type, t.sorts.abi.int);
  const bounds = [low, ...(high ? [high] : [])].map((e) => t.value(e));
  if (
    type.kind !== "integer" &&
    bounds.some((bound) => bound.type.kind !== "integer" || bound.type.int !== t.sorts.abi.int.int)
  )
    return terms.apply(
      "matches",
      terms.bit,
      [subject, ...bounds].map((it) => operators.boxed(it)),
    );
  const [first, last] = bounds.map((bound) =>
    type.kind === "integer" ? { term: operators.convert(bound, type), type } : bound,
  );
  if (!last) return operators.compare("==", subject, first);
  return terms.and(operators.compare(">=", subject, first), operators.compare("<=", subject, last));
}

function asm(t: Context, s: StatementOf<"asm">): void {
  const { builder, terms, operators } = t;
  const site = t.site(s);
  const byAddress = (e: Expression): { expression: Expression; evaluate: () => Value } => ({
    expression: e,
    evaluate: () => addressOf(t, e),
  });
  // A constraint may ask for an input's place, not its value.
  const inMemory = /"[^"]*[moVg][^"]*"/.test(s.text.slice(s.text.indexOf(" : ")));
  const inputs = s.inputs.map((e) => (inMemory && isLvalue(e) ? byAddress(e) : e));
  const values = operands(t, "list", [...s.outputs.map(byAddress), ...inputs]);
  const widths = values.map(({ term }) => term.sort.bits);
  const args = values.map((value) => operators.boxed(value));
  const way = builder.observe({ key: abridged(`${s.text} ${widths}`), args, actor: () => "asm", site }, terms.bits(16));
  s.labels.forEach((label, i) => {
    const [yes, no] = [newBlock(), newBlock()];
    const says = (outcome: boolean): string => `the asm ${outcome ? "jumps" : "does not jump"} to ${label}`;
    builder.branch({ test: terms.equal(way, terms.constant(way.sort, BigInt(i + 1))), yes, no, site, says }, yes);
    jumpTo(t, labelled(t, label));
    builder.block = no;
  });
}
