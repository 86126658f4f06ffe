// Refactorings of loops.
import { clobbers, isTotal, variableOf } from "../language/effects.js";
import { isValue, leavesBy, nodesOf, replace, rewrite, type Site, sitesBelow, splice } from "../language/sites.js";
import {
  BREAK,
  binary,
  block,
  comma,
  constant,
  doWhile,
  type Expression,
  evaluate,
  jump,
  labelled,
  loop,
  not,
  type Of,
  type Statement,
  set,
  step,
  when,
} from "../language/syntax.js";
import { declarable, isInteger } from "../language/types.js";
import { copyable, having, type Refactoring, type Rewrite, type Subject, same } from "./subject.js";

type Loop = Of<"loop">;

function onLoop(change: (it: Subject, site: Site<Loop>) => Rewrite | undefined): Refactoring["apply"] {
  return (it) => {
    const site = it.find("loop", (node) => copyable(node));
    return site && change(it, site);
  };
}

/** One pass, as statements. It is exact if the body has no `continue`. */
function pass({ body, step }: Loop): Statement[] {
  return [body, ...(step ? [evaluate(step)] : [])];
}

function rotate(it: Subject, site: Site<Loop>): Rewrite {
  const { node } = site;
  const { test, body, step, testFirst } = node;
  if (!testFirst) return it.with(splice(site, [loop(test, body.statements)]), false);
  const continues = leavesBy(body, "continue");
  const [rotated, exact] = it.random.pick<[Statement, boolean]>([
    [doWhile(body.statements, step ? comma(step, test) : test), true],
    [doWhile(pass(node), test), !continues],
    [loop(constant(1), [...pass(node), when(not(test), [BREAK])]), !continues],
  ]);
  const guarded = it.random.chance(80);
  return it.with(splice(site, [guarded ? when(test, [rotated]) : rotated]), exact && guarded);
}

function peel(it: Subject, site: Site<Loop>): Rewrite | undefined {
  const { node } = site;
  if (leavesBy(node.body, "break") || leavesBy(node.body, "continue")) return undefined;
  const peeled = [...pass(node), { ...node, testFirst: true }];
  const guarded = node.testFirst && it.random.chance(80);
  return it.with(splice(site, guarded ? [when(node.test, peeled)] : peeled), guarded === node.testFirst);
}

function unroll(it: Subject, site: Site<Loop>): Rewrite {
  const { node } = site;
  const tested = it.random.chance(70);
  const body = block([...pass(node), ...(tested ? [when(not(node.test), [BREAK])] : []), node.body]);
  return it.with(splice(site, [{ ...node, body }]), tested);
}

function unswitch(it: Subject, site: Site<Loop>): Rewrite | undefined {
  const inner = it.any(sitesBelow(site).filter((below): below is Site<Of<"if">> => below.node.kind === "if"));
  if (!inner) return undefined;
  const { test, yes, no } = inner.node;
  const effects = it.effects(test);
  const safe = isTotal(effects) && !clobbers(it.effects(site.node), effects);
  return it.with(splice(site, [when(test, [having(site, inner, yes)], [having(site, inner, no)])]), safe);
}

function toGotos(it: Subject, site: Site<Loop>): Rewrite | undefined {
  const { node } = site;
  if (nodesOf(node.body).some(({ kind }) => kind === "loop" || kind === "switch")) return undefined;
  const [again, next, end] = ["again", "next", "end"].map(it.fresh);
  const exact = it.random.chance(80);
  const body = rewrite(node.body, ({ kind }) =>
    kind === "break" ? jump(end) : kind === "continue" ? jump(exact ? next : again) : undefined,
  );
  const leave = when(not(node.test), [jump(end)]);
  const rest = [body, ...(leavesBy(node.body, "continue") && exact ? [labelled(next)] : []), ...pass(node).slice(1)];
  const statements = [
    labelled(again),
    ...(node.testFirst ? [leave, ...rest] : [...rest, leave]),
    jump(again),
    labelled(end),
  ];
  return it.with(splice(site, statements), exact);
}

/** A second variable follows one that the loop changes, or does so for the first few passes. The body reads it instead. */
function follower(it: Subject, site: Site<Loop>): Rewrite | undefined {
  const { node } = site;
  const changed = it.any(
    nodesOf(node).flatMap((inner) => (inner.kind === "step" || inner.kind === "assign" ? [inner.target] : [])),
  );
  if (changed?.kind !== "variable" || !isInteger(changed.type)) return undefined;
  const [copy, before] = it.temporary(it.perhapsOther(declarable(changed.type), 20), changed);
  const read = it.any(sitesBelow(site).filter((below) => isValue(below) && same(below.node, changed)));
  if (!read) return undefined;
  const reading = having(site, read, copy) as Loop;
  const counts = node.step?.kind === "step" && same(node.step.target, changed) && it.random.chance(50);
  const follow: Expression = counts ? step(copy) : (set(copy, changed) as Of<"evaluate">).value;
  const slips = it.random.chance(35)
    ? [when(binary(copy, "==", constant(1 + it.random.below(4))), [evaluate(step(copy))])]
    : [];
  const body = block([reading.body, ...slips]);
  const rewritten = node.step
    ? { ...reading, body, step: comma(node.step, follow) }
    : { ...reading, body: block([...body.statements, evaluate(follow)]) };
  const steady =
    !!node.step &&
    it.analysis.isPrivate(variableOf(changed)) &&
    !clobbers(it.effects(node.test, node.body), it.effects(changed));
  const inStep = !!node.step && nodesOf(node.step).some((inner) => inner === read.node);
  return it.with(
    splice(site, [...before, rewritten]),
    steady && !inStep && slips.length === 0 && copy.type === changed.type,
  );
}

/** Moves a statement of the body before the loop, or after it. */
function outOfLoop(it: Subject, site: Site<Loop>): Rewrite | undefined {
  const { node } = site;
  const moved = it.any(node.body.statements);
  if (!moved) return undefined;
  const rest = { ...node, body: block(node.body.statements.filter((statement) => statement !== moved)) };
  const statements = it.random.chance(50) ? [moved, rest] : [rest, moved];
  return it.with(splice(site, it.random.chance(60) ? [when(node.test, statements)] : statements), false);
}

/** Takes the loop to be dead, or to run at most once. */
function dropLoop(it: Subject, site: Site<Loop>): Rewrite {
  const { node } = site;
  const once = when(node.test, [doWhile(pass(node), constant(0))]);
  return it.with(it.random.chance(50) ? splice(site, []) : replace(site, once), false);
}

export const LOOPS: Refactoring[] = (
  [
    ["loop rotation", 4, rotate],
    ["loop peeling", 4, peel],
    ["loop unrolling", 1, unroll],
    ["loop unswitching", 4, unswitch],
    ["loop to gotos", 1, toGotos],
    ["loop with a copy", 5, follower],
    ["code out of a loop", 3, outOfLoop],
    ["loop dropped", 3, dropLoop],
  ] as const
).map(([name, weight, change]) => ({ name, weight, needs: ["loops"], apply: onLoop(change) }));
