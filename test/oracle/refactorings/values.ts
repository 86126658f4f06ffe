// Refactorings that move values: temporaries, propagation, dead stores, and changes of order.
import { clobbers, commute, isPure, isTotal, variableOf } from "../language/effects.js";
import { FREE, MEMCPY, MEMSET } from "../language/outside.js";
import {
  holds,
  isValue,
  nodesOf,
  replace,
  rewrite,
  runsFirst,
  type Site,
  siblingsOf,
  sitesOf,
  splice,
  statementsAround,
} from "../language/sites.js";
import {
  address,
  binary,
  block,
  call,
  constant,
  converted,
  declare,
  deref,
  type Expression,
  evaluate,
  isPlace,
  jump,
  labelled,
  local,
  member,
  type Node,
  returning,
  type Statement,
  set,
  typed,
  use,
  when,
} from "../language/syntax.js";
import {
  declarable,
  elementOf,
  INT,
  isArithmetic,
  isBitField,
  isInteger,
  isScalar,
  isVolatile,
  PAIR,
  VOID,
} from "../language/types.js";
import { having, type Refactoring, type Rewrite, type Subject, same } from "./subject.js";

interface Assignment {
  target: Expression;
  value: Expression;
}

function assignmentIn(node: Node): Assignment | undefined {
  if (node.kind === "declare")
    return node.value && node.value.kind !== "list" && node.variable.storage === "automatic"
      ? { target: use(node.variable), value: node.value }
      : undefined;
  return node.kind === "evaluate" && node.value.kind === "assign" && !node.value.operator ? node.value : undefined;
}

/** The value as the target holds it. */
const asStored = ({ target, value }: Assignment): Expression => converted(declarable(target.type), value);

function temporary(it: Subject): Rewrite | undefined {
  const site = it.value((node) => node.kind !== "constant" || it.random.chance(20));
  if (!site) return undefined;
  const [statement] = statementsAround(site);
  const type = it.perhapsOther(declarable(site.node.type), 30);
  const [name, before] = it.temporary(type, site.node);
  const effects = it.effects(site.node);
  const moves = runsFirst(site) || (isTotal(effects) && !clobbers(it.effects(statement.node), effects));
  const back = it.random.chance(50) ? converted(declarable(site.node.type), name) : name;
  return it.with(
    splice(statement, [...before, having(statement, site, back)]),
    moves && type === declarable(site.node.type),
  );
}

/** Takes an expression out of the statements around it, and past some before them. All its copies there share the result. */
function hoist(it: Subject): Rewrite | undefined {
  const site = it.value((node) => node.kind !== "constant" && (it.effects(node).traps || it.random.chance(30)));
  if (!site) return undefined;
  const outer = it.random.pick(statementsAround(site));
  const first = Math.max(0, outer.at - it.random.below(3));
  const passed = siblingsOf(outer).slice(first, outer.at + 1 + it.random.below(2));
  const [name, before] = it.temporary(declarable(site.node.type), site.node);
  const after = passed.map((statement) => replaceValues(statement, site.node, name));
  const effects = it.effects(site.node);
  const readAnyway = sitesOf(passed[0]).some(
    (other) =>
      isValue(other) && runsFirst(other) && same(other.node, site.node) && statementsAround(other).length === 0,
  );
  const kept =
    isPure(effects) &&
    !clobbers(it.effects(...passed), effects) &&
    !passed.some((statement) => holds(statement, "label"));
  return it.with(
    splice({ ...outer, at: first }, [...before, ...after], passed.length),
    kept && (!effects.traps || readAnyway),
  );
}

function replaceValues(root: Statement, old: Expression, by: Expression): Statement {
  const site = sitesOf(root).find((it) => isValue(it) && same(it.node, old));
  return site ? replaceValues(replace(site, by), old, by) : root;
}

/** What may run between a statement and a site below a later one of its block. */
function between(from: Site, site: Site): Node[] | undefined {
  const outer = statementsAround(site).find((it) => it.parent === from.parent);
  if (!outer || outer.at <= from.at) return undefined;
  const direct = runsFirst(site) && statementsAround(site)[0] === outer;
  return siblingsOf(from).slice(from.at + 1, direct ? outer.at : outer.at + 1);
}

/** After `target = value`, one of the two stands for the other. */
function propagation(fits: (assignment: Assignment, it: Subject) => boolean, forwards = true): Refactoring["apply"] {
  return (it) => {
    const from = it.statement((node) => {
      const assignment = assignmentIn(node);
      return assignment && fits(assignment, it);
    });
    if (!from) return undefined;
    const assignment = assignmentIn(from.node) as Assignment;
    const { target, value } = assignment;
    const site = it.value((node, site) => same(node, forwards ? target : value) && between(from, site));
    if (!site) return undefined;
    const exact = forwards && it.random.chance(70);
    const passed = it.effects(from.node, ...(between(from, site) as Node[]));
    const later = between(from, site) as Node[];
    const safe =
      (exact || target.type === value.type) &&
      !isBitField(target.type) &&
      isPure(it.effects(target, value)) &&
      !clobbers(passed, it.effects(value, ...it.analysis.addressing(target))) &&
      !clobbers(it.effects(...later), it.effects(target)) &&
      !later.some((node) => holds(node, "label"));
    return it.with(replace(site, !forwards ? target : exact ? asStored(assignment) : value), safe);
  };
}

const isNamed = ({ target }: Assignment, it: Subject): boolean =>
  target.kind === "variable" && it.analysis.isPrivate(target.variable);

/** Reads a part of a record from where the record was copied, or a place through a pointer that was just aimed at it. */
function throughCopy(it: Subject): Rewrite | undefined {
  const from = it.statement(
    (node) => assignmentIn(node) && !isArithmetic((assignmentIn(node) as Assignment).target.type),
  );
  if (!from) return undefined;
  const { target, value } = assignmentIn(from.node) as Assignment;
  const site = it.any(
    it.sites.filter(
      (site) => between(from, site) && same(site.node, value.kind === "address" ? deref(target) : target),
    ),
  );
  return site && it.with(replace(site, value.kind === "address" ? value.operand : value), false);
}

function deadStore(it: Subject): Rewrite | undefined {
  const site = it.statement((node) => assignmentIn(node));
  if (!site) return undefined;
  const { target, value } = assignmentIn(site.node) as Assignment;
  const variable = variableOf(target);
  const later = siblingsOf(site).slice(site.at + 1);
  const next = later.findIndex((node) => node.kind === "evaluate" && same(assignmentIn(node)?.target ?? node, target));
  const passed = it.effects(
    ...later.slice(0, next),
    ...(next < 0 ? [] : [(assignmentIn(later[next]) as Assignment).value]),
  );
  const overwritten = next >= 0 && commute(passed, it.effects(set(target, constant(0))));
  const unread =
    !!variable && it.analysis.isPrivate(variable) && !it.effects(it.definition.body).reads.has(variable.name);
  if (!overwritten && !unread && it.random.chance(40)) return undefined;
  const keepsValue = isScalar(value.type) && !isTotal(it.effects(value)) && it.random.chance(60);
  const rest = [
    ...(site.node.kind === "declare" ? [{ ...site.node, value: undefined }] : []),
    ...(keepsValue ? [evaluate(value)] : []),
  ];
  const harmless = (keepsValue || isTotal(it.effects(value))) && isTotal(it.effects(target));
  return it.with(splice(site, rest), (overwritten || unread) && harmless);
}

/** Changes a place and puts its value back later, or stores what it already holds. */
function saveAndRestore(it: Subject): Rewrite | undefined {
  const place = it.value((node) => isPlace(node))?.node;
  const site = it.statement((node) => node.kind !== "declare");
  if (!place || !site) return undefined;
  const [name, before] = it.temporary(declarable(place.type), place);
  const change = isArithmetic(place.type) && it.random.chance(40) ? [set(place, constant(0))] : [];
  const safe =
    change.length === 0 &&
    isTotal(it.effects(place)) &&
    isInteger(place.type) &&
    !clobbers(it.effects(site.node), it.effects(place)) &&
    site.node.kind !== "label";
  return it.with(
    splice(site, [...before, ...change, site.node, set(place, name)]),
    safe && it.definition.parameters.some((p) => p === variableOf(place)),
  );
}

function reorder(it: Subject): Rewrite | undefined {
  const site = it.statement(
    (_, site) => site.at + 1 < siblingsOf(site).length && siblingsOf(site)[site.at + 1].kind !== "return",
  );
  if (!site) return undefined;
  const next = siblingsOf(site)[site.at + 1];
  if (site.node.kind === "declare" && next.kind === "declare" && it.random.chance(80)) return undefined;
  return it.with(splice(site, [next, site.node], 2), commute(it.effects(site.node), it.effects(next)));
}

function resultVariable(it: Subject): Rewrite | undefined {
  const { result, body } = it.definition;
  const last = body.statements.at(-1);
  if (result === VOID || last?.kind !== "return") return undefined;
  const variable = local(it.fresh("result"), it.perhapsOther(result, 20));
  const label = it.fresh("done");
  const exits = rewrite(block(body.statements.slice(0, -1)), (node) =>
    node.kind === "return" && node.value ? block([set(use(variable), node.value), jump(label)]) : undefined,
  );
  const start = declare(variable, it.random.chance(50) ? constant(0, result === INT ? INT : undefined) : undefined);
  const end = [
    set(use(variable), last.value as Expression),
    ...(holds(exits, "goto") ? [labelled(label)] : []),
    returning(use(variable)),
  ];
  return it.with(block([start, ...exits.statements, ...end]), variable.type === result);
}

/** `return e` becomes `if (rc) return rc; return 0;`, or a near miss. */
function testedResult(it: Subject): Rewrite | undefined {
  const site = it.find("return", (node) => node.value);
  if (!site?.node.value || !isArithmetic(site.node.value.type)) return undefined;
  const [rc, before] = it.temporary(declarable(site.node.value.type), site.node.value);
  const operator = it.random.pick(["!=", "!=", "!=", "<", ">"] as const);
  const usual = constant(it.random.pick([0, 0, 0, 1, -1]));
  const statements = [
    ...before,
    when(binary(rc, operator, usual), [returning(rc)]),
    returning(converted(rc.type, usual)),
  ];
  return it.with(splice(site, statements), operator === "!=" && isInteger(rc.type));
}

function statementExpression(it: Subject): Rewrite | undefined {
  const site = it.value((node) => isScalar(node.type));
  if (!site) return undefined;
  const type = it.perhapsOther(declarable(site.node.type), 15);
  const [value, before] = it.temporary(type, site.node);
  return it.with(
    replace(site, typed({ kind: "braces", body: block(before), value })),
    type === declarable(site.node.type),
  );
}

/** Gives a local another name, and perhaps another type. */
function redeclare(it: Subject): Rewrite | undefined {
  const old = it.find("declare", ({ variable }) => variable.storage === "automatic")?.node.variable;
  if (!old) return undefined;
  const variable = local(it.random.chance(50) ? it.fresh("v") : old.name, it.perhapsOther(old.type, 75));
  const body = rewrite(it.definition.body, (node) => {
    if ((node.kind !== "variable" && node.kind !== "declare") || node.variable !== old) return undefined;
    return node.kind === "declare" ? { ...node, variable } : use(variable);
  });
  return it.with(body, variable.type === old.type);
}

/** Works on a copy of a variable for some statements, and perhaps copies it back. */
function workingCopy(it: Subject): Rewrite | undefined {
  const site = it.statement((node) => node.kind !== "declare" && node.kind !== "label");
  const place =
    site &&
    it.any(
      sitesOf(site.node)
        .filter(isValue)
        .filter(({ node }) => isPlace(node)),
    )?.node;
  if (!site || !place) return undefined;
  const [name, before] = it.temporary(declarable(place.type), place);
  const changed = rewrite(site.node, (node) => (same(node, place) ? name : undefined));
  const back = it.random.chance(80);
  const effects = it.effects(site.node);
  const own =
    place.kind === "variable" &&
    it.definition.parameters.includes(place.variable) &&
    it.analysis.isPrivate(place.variable);
  const safe = own && ((back && !effects.jumps) || !clobbers(effects, it.effects(place)));
  return it.with(splice(site, [...before, changed, ...(back ? [set(place, name)] : [])]), safe);
}

function library(it: Subject): Rewrite | undefined {
  const site = it.find("evaluate", ({ value }) =>
    value.kind === "call"
      ? [FREE, MEMCPY, MEMSET].some(({ name }) => name === value.name)
      : value.kind === "assign" && !value.operator,
  );
  const value = site?.node.value;
  if (!site || !value) return undefined;
  if (value.kind === "assign") {
    const { target } = value;
    const size = it.random.chance(80) ? target.type.size : Math.max(1, target.type.size / 2);
    const whole =
      size === target.type.size &&
      variableOf(target) !== undefined &&
      isTotal(it.effects(target)) &&
      !isVolatile(target.type);
    if (value.value.kind === "constant")
      return it.with(
        splice(site, [evaluate(call(MEMSET, address(target), converted(INT, value.value), constant(size)))]),
        whole && isInteger(target.type) && value.value.value === 0n,
      );
    const source = variableOf(value.value);
    if (!isPlace(value.value) || value.value.type.size < size) return undefined;
    const safe =
      whole &&
      target.type === value.value.type &&
      !!source &&
      source !== variableOf(target) &&
      isTotal(it.effects(value.value));
    return it.with(splice(site, [evaluate(call(MEMCPY, address(target), address(value.value), constant(size)))]), safe);
  }
  if (value.kind !== "call") return undefined;
  const [to, from] = value.operands;
  if (value.name === FREE.name) return it.with(splice(site, [when(to, [site.node])]), true);
  if (elementOf(to.type).kind === "pointer") return undefined;
  const targets =
    elementOf(to.type) === PAIR && value.name === MEMSET.name ? [member(to, "x"), member(to, "y")] : [deref(to)];
  return it.with(
    splice(
      site,
      targets.map((target) => set(target, value.name === MEMSET.name ? from : deref(from))),
    ),
    false,
  );
}

function memberwise(it: Subject): Rewrite | undefined {
  const site = it.statement((node) => node.kind === "evaluate" && assignmentIn(node)?.target.type === PAIR);
  if (!site) return undefined;
  const { target, value } = assignmentIn(site.node) as Assignment;
  const names = it.random.pick([["x", "y"], ["y", "x"], ["x"]]);
  const safe = names.length === 2 && nodesOf(site.node).every((node) => node.kind !== "deref");
  return it.with(
    splice(
      site,
      names.map((name) => set(member(target, name), member(value, name))),
    ),
    safe,
  );
}

export const VALUES: Refactoring[] = [
  { name: "temporary", weight: 10, apply: temporary },
  { name: "hoisting", weight: 10, apply: hoist },
  {
    name: "constant propagation",
    weight: 6,
    apply: propagation((a, it) => isNamed(a, it) && a.value.kind === "constant"),
  },
  { name: "copy propagation", weight: 8, apply: propagation((a, it) => isNamed(a, it) && a.value.kind !== "constant") },
  { name: "store forwarding", weight: 6, needs: ["pointers"], apply: propagation((a, it) => !isNamed(a, it)) },
  { name: "store forwarding", weight: 5, needs: ["escapes"], apply: propagation((a, it) => !isNamed(a, it)) },
  { name: "store forwarding", weight: 4, needs: ["aggregates"], apply: propagation((a, it) => !isNamed(a, it)) },
  { name: "store forwarding", weight: 3, needs: ["nodes", "widths"], apply: propagation((a, it) => !isNamed(a, it)) },
  {
    name: "store forwarding",
    weight: 4,
    needs: ["statics", "helpers"],
    apply: propagation((a, it) => !isNamed(a, it)),
  },
  { name: "value reused", weight: 6, apply: propagation((a) => a.value.kind !== "constant", false) },
  { name: "read through a copy", weight: 3, needs: ["aggregates", "escapes"], apply: throughCopy },
  { name: "dead store", weight: 8, apply: deadStore },
  { name: "dead store", weight: 3, needs: ["escapes"], apply: deadStore },
  { name: "save and restore", weight: 3, apply: saveAndRestore },
  { name: "reordering", weight: 10, apply: reorder },
  { name: "reordering", weight: 4, needs: ["pointers", "globals"], apply: reorder },
  { name: "result variable", weight: 4, apply: resultVariable },
  { name: "tested result", weight: 2, apply: testedResult },
  { name: "statement expression", weight: 2, apply: statementExpression },
  { name: "local redeclared", weight: 4, apply: redeclare },
  { name: "working copy", weight: 5, apply: workingCopy },
  { name: "library call", weight: 4, needs: ["library"], apply: library },
  { name: "copy by members", weight: 1, needs: ["aggregates"], apply: memberwise },
];
