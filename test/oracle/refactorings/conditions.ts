// Refactorings of branches: tests that are split, merged, repeated or dropped, and code that moves across them.
import { clobbers, commute, isPure, isTotal } from "../language/effects.js";
import { EXTERNALS, type External } from "../language/outside.js";
import {
  holds,
  leavesBy,
  nodesOf,
  replace,
  rewrite,
  runsFirst,
  siblingsOf,
  splice,
  statementsAround,
} from "../language/sites.js";
import {
  address,
  binary,
  block,
  COMPARISONS,
  call,
  constant,
  converted,
  declare,
  type Expression,
  evaluate,
  isComparison,
  local,
  logical,
  type Node,
  not,
  type Of,
  type Operator,
  returning,
  type Statement,
  set,
  use,
  when,
} from "../language/syntax.js";
import { BOOL, declarable, INT, isArithmetic, isScalar, promoted } from "../language/types.js";
import { copyable, declares, having, type Refactoring, type Rewrite, type Subject, same } from "./subject.js";

const OPPOSITES: Partial<Record<Operator, Operator>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

/** The comparison that a hasty author takes for the negation, and whether it is that. */
export function opposite(test: Expression): [Expression, boolean] {
  const operator = test.kind === "binary" && OPPOSITES[test.operator];
  if (test.kind !== "binary" || !operator) return [not(test), true];
  const ordered = test.left.type.kind !== "float" && test.right.type.kind !== "float";
  return [binary(test.left, operator, test.right), ordered || operator === "==" || operator === "!="];
}

function survives(it: Subject, test: Expression, nodes: Node[]): boolean {
  return isPure(it.effects(test)) && !clobbers(it.effects(...nodes), it.effects(test));
}

/** One `if` becomes two in a row. */
function retest(it: Subject): Rewrite | undefined {
  const site = it.find("if");
  if (!site) return undefined;
  const { test, yes, no } = site.node;
  if (no.statements.length > 0 && it.random.chance(60)) {
    const [negation, exact] = opposite(test);
    return it.with(
      splice(site, [when(test, yes.statements), when(negation, no.statements)]),
      exact && survives(it, test, [yes]),
    );
  }
  const cut = 1 + it.random.below(Math.max(1, yes.statements.length - 1));
  const [head, tail] = [yes.statements.slice(0, cut), yes.statements.slice(cut)];
  if (tail.length === 0) return undefined;
  return it.with(
    splice(site, [when(test, head), when(test, tail, no.statements)]),
    survives(it, test, head) && !declares(head) && copyable(yes),
  );
}

/** A test that is near another: the same, weaker, stronger or unrelated. */
function varied(it: Subject, test: Expression): Expression {
  const { random } = it;
  if (test.kind === "logical") return random.pick([test.left, test.right]);
  if (!isArithmetic(test.type)) return test;
  if (test.kind !== "binary" || !isComparison(test.operator))
    return binary(test, random.pick(COMPARISONS), constant(random.below(2)));
  const nudged = (side: Expression): Expression =>
    isArithmetic(side.type) && random.chance(35)
      ? binary(side, random.pick(["+", "-"]), constant(random.pick([1, 1, 16])))
      : side;
  return binary(nudged(test.left), random.chance(50) ? test.operator : random.pick(COMPARISONS), nudged(test.right));
}

/** Guards a statement with a test that was made on the way to it, or with one like it. */
function impliedTest(it: Subject): Rewrite | undefined {
  const outer = it.any(
    [it.find("if"), it.find("if"), it.find("loop", (node) => node.testFirst)].filter((site) => site !== undefined),
  );
  if (!outer) return undefined;
  const site = it.statement(
    (node, site) =>
      node.kind !== "declare" &&
      node.kind !== "label" &&
      statementsAround(site).some(
        (around) => around.parent === outer.parent && (around.at > outer.at || (around === outer && site !== outer)),
      ),
  );
  if (!site) return undefined;
  const inside = statementsAround(site).find((around) => around.parent?.parent === outer);
  const taken = inside?.parent?.at === 1;
  const exact = it.random.chance(50);
  const test = exact ? outer.node.test : varied(it, outer.node.test);
  const safe =
    exact &&
    !!inside &&
    copyable(outer.node) &&
    survives(it, test, siblingsOf(inside).slice(0, inside === site ? inside.at : inside.at + 1));
  return it.with(splice(site, [when(taken ? test : not(test), [site.node])]), safe);
}

/** Keeps a test's outcome in a flag. */
function flag(it: Subject): Rewrite | undefined {
  const site = it.find("if");
  if (!site) return undefined;
  const { test, yes, no } = site.node;
  const variable = local(it.fresh("flag"), it.random.pick([INT, BOOL]));
  const held = use(variable);
  if (it.random.chance(30)) {
    const statements = [
      declare(variable, test.type.kind === "pointer" ? not(not(test)) : test),
      when(held, yes.statements, no.statements),
    ];
    return it.with(splice(site, statements), variable.type === BOOL || promoted(test.type) === INT);
  }
  const cut = it.random.below(yes.statements.length + 1);
  const [head, tail] = [yes.statements.slice(0, cut), yes.statements.slice(cut)];
  const statements = [
    declare(variable, constant(0)),
    when(test, [...head, set(held, constant(1))], no.statements),
    when(held, tail),
  ];
  return it.with(splice(site, statements), !declares(head) && copyable(yes));
}

function reshape(it: Subject): Rewrite | undefined {
  const site = it.find("if");
  if (!site) return undefined;
  const { test, yes, no } = site.node;
  const [inner] = yes.statements;
  const answer = (statement: Statement, safe: boolean): Rewrite =>
    it.with(splice(site, [statement]), safe && copyable(site.node));
  if (test.kind === "logical" && it.random.chance(50))
    return answer(
      when(logical(test.right, test.operator, test.left), yes.statements, no.statements),
      isTotal(it.effects(test)),
    );
  if (test.kind === "logical") {
    const second = [when(test.right, yes.statements, no.statements)];
    return answer(
      test.operator === "&&" ? when(test.left, second, no.statements) : when(test.left, yes.statements, second),
      true,
    );
  }
  if (inner?.kind === "if" && yes.statements.length === 1)
    return answer(
      when(logical(test, "&&", inner.test), inner.yes.statements, no.statements),
      no.statements.length + inner.no.statements.length === 0,
    );
  const [negation, exact] = opposite(test);
  return answer(when(negation, no.statements, yes.statements), exact);
}

/** Drops a guard, or the code that it guards. */
function dropTest(it: Subject): Rewrite | undefined {
  const site = it.find("if");
  return site && it.with(splice(site, [it.random.chance(70) ? site.node.yes : site.node.no]), false);
}

/** Moves a neighbour of an `if` into both branches, or the first statement of a branch out of it. */
function acrossBranch(it: Subject): Rewrite | undefined {
  const site = it.find("if");
  if (!site) return undefined;
  const { test, yes, no } = site.node;
  const way = it.random.pick(["before", "after", "out"]);
  if (way === "out")
    return it.with(
      splice(site, [...yes.statements.slice(0, 1), when(test, yes.statements.slice(1), no.statements)]),
      false,
    );
  const moved = siblingsOf(site)[site.at + (way === "after" ? 1 : -1)];
  if (!moved || moved.kind === "declare" || !copyable(moved)) return undefined;
  const [a, b] = [yes, no].map((arm) => {
    const own = declares(arm.statements) ? [arm] : arm.statements;
    return way === "after" ? [...own, moved] : [moved, ...own];
  });
  const first = way === "after" ? site : { ...site, at: site.at - 1 };
  return it.with(splice(first, [when(test, a, b)], 2), way === "after" || commute(it.effects(moved), it.effects(test)));
}

function choiceToIf(it: Subject): Rewrite | undefined {
  const site = it.find("choice", (_, site) => runsFirst(site));
  if (!site) return undefined;
  const [statement] = statementsAround(site);
  if (statement.node.kind === "declare" || !copyable(statement.node)) return undefined;
  const { test, left, right, type } = site.node;
  const exact = it.random.chance(70);
  const [a, b] = [left, right].map((arm) => [having(statement, site, exact ? converted(type, arm) : arm)]);
  return it.with(splice(statement, [when(test, a, b)]), exact || (left.type === type && right.type === type));
}

function switchToIfs(it: Subject): Rewrite | undefined {
  const site = it.find("switch", (node) => copyable(node));
  if (!site) return undefined;
  const { value, labels, arms } = site.node;
  const saved = it.random.chance(50);
  const [name, before] = saved ? it.temporary(declarable(value.type), value) : [value, []];
  const from = (i: number): Statement[] => {
    if (i < 0 || i === arms.length) return [];
    const { statements } = arms[i];
    return statements.at(-1)?.kind === "break" ? [block(statements.slice(0, -1))] : [arms[i], ...from(i + 1)];
  };
  if (arms.some((_, i) => leavesBy(block(from(i)), "break"))) return undefined;
  const chain = labels.reduceRight(
    (rest: Statement[], label, i) =>
      label === undefined ? rest : [when(binary(name, "==", constant(label)), from(i), rest)],
    from(labels.indexOf(undefined)),
  );
  return it.with(splice(site, [...before, ...chain]), saved || isTotal(it.effects(value)));
}

/** A cleanup becomes a call at each way out of its block. */
function explicitCleanup(it: Subject): Rewrite | undefined {
  const site = it.find("declare", (node) => node.cleanup);
  if (!site) return undefined;
  const { variable, cleanup = "" } = site.node;
  const callee = it.program.find(({ name }) => name === cleanup) ?? (EXTERNALS.get(cleanup) as External);
  const release = evaluate(call(callee, address(use(variable))));
  const rest = block(siblingsOf(site).slice(site.at + 1));
  const slip = it.random.pick(["none", "none", "none", "result", "jumps", "end"]);
  const leaving = (node: Of<"return">): Statement => {
    if (!node.value || slip === "result" || !isScalar(node.value.type)) return block([release, node]);
    const [name, before] = it.temporary(declarable(node.value.type), node.value);
    return block([...before, release, returning(name)]);
  };
  const exits = (node: Node): Node | undefined => {
    if (node.kind === "return") return leaving(node);
    return slip !== "jumps" && ["goto", "break", "continue"].includes(node.kind)
      ? block([release, node as Statement])
      : undefined;
  };
  const plain =
    !holds(rest, "loop") &&
    !holds(rest, "switch") &&
    !holds(rest, "label") &&
    !nodesOf(rest).some((node) => node.kind === "declare" && node.cleanup);
  const statements = [{ ...site.node, cleanup: undefined }, rewrite(rest, exits), ...(slip === "end" ? [] : [release])];
  return it.with(splice(site, statements, rest.statements.length + 1), slip === "none" && plain);
}

/** Ends a block earlier or later, which matters if it has a cleanup. */
function scopeMoved(it: Subject): Rewrite | undefined {
  const site = it.find("block", (node, site) => site.parent?.node.kind === "block" && node.statements.length > 1);
  if (!site) return undefined;
  const { statements } = site.node;
  const next = siblingsOf(site).slice(site.at + 1, site.at + 2);
  if (it.random.chance(50)) return it.with(splice(site, [block([...statements, ...next])], 1 + next.length), false);
  return it.with(splice(site, [block(statements.slice(0, -1)), ...statements.slice(-1)]), false);
}

/** Stores only if the place holds another value. */
function storeIfChanged(it: Subject): Rewrite | undefined {
  const site = it.find(
    "assign",
    (node, site) => !node.operator && site.parent?.node.kind === "evaluate" && isScalar(node.type),
  );
  if (!site?.parent || same(site.node.target, site.node.value)) return undefined;
  return it.with(
    replace(site.parent, when(binary(site.node.target, "!=", site.node.value), [evaluate(site.node)])),
    false,
  );
}

export const CONDITIONS: Refactoring[] = [
  { name: "retest", weight: 8, apply: retest },
  { name: "implied test", weight: 10, apply: impliedTest },
  { name: "flag", weight: 3, apply: flag },
  { name: "condition reshaped", weight: 5, apply: reshape },
  { name: "test dropped", weight: 2, apply: dropTest },
  { name: "code across a branch", weight: 5, apply: acrossBranch },
  { name: "choice to if", weight: 2, apply: choiceToIf },
  { name: "switch to ifs", weight: 2, needs: ["switches"], apply: switchToIfs },
  { name: "explicit cleanup", weight: 4, needs: ["cleanups"], apply: explicitCleanup },
  { name: "scope moved", weight: 1, needs: ["cleanups"], apply: scopeMoved },
  { name: "store if changed", weight: 2, apply: storeIfChanged },
];
