// Refactorings that move code between a function and its helpers.
import { isPure } from "../language/effects.js";
import { HANDLER } from "../language/outside.js";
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
  call,
  constant,
  converted,
  type Definition,
  declare,
  deref,
  type Expression,
  evaluate,
  jump,
  labelled,
  local,
  type Node,
  type Of,
  returning,
  type Statement,
  set,
  use,
  type Variable,
  when,
} from "../language/syntax.js";
import { declarable, INT, isInteger, isScalar, pointerTo, promoted, VOID } from "../language/types.js";
import { pruned } from "../programs.js";
import { copyable, having, type Refactoring, type Rewrite, type Subject } from "./subject.js";

function substituted<N extends Node>(root: N, values: ReadonlyMap<string, Expression>): N {
  return rewrite(root, (node) => (node.kind === "variable" ? values.get(node.variable.name) : undefined));
}

interface Extraction<N> {
  code: N;
  parameters: Variable[];
  operands: Expression[];
  safe: boolean;
}

/** Turns the locals that code uses into parameters: by value if it only reads them, and else by pointer. */
function extracted<N extends Node>(it: Subject, code: N): Extraction<N> | undefined {
  const nodes = nodesOf(code);
  const own = new Set(nodes.flatMap((node) => (node.kind === "declare" ? [node.variable.name] : [])));
  const used = nodes.flatMap((node) =>
    node.kind === "variable" && !own.has(node.variable.name) ? [node.variable] : [],
  );
  const free = [...new Set(used)].filter(({ storage }) => storage === "automatic" || storage === "static local");
  if (free.some(({ type }) => type.kind === "array")) return undefined;
  const { writes } = it.effects(code);
  const values = new Map<string, Expression>();
  const result: Extraction<N> = { code, parameters: [], operands: [], safe: true };
  for (const variable of free) {
    const unset = it.sites.some(({ node }) => node.kind === "declare" && node.variable === variable && !node.value);
    const needsPointer = unset || writes.has(variable.name) || !it.analysis.isPrivate(variable);
    const byPointer = it.random.chance(needsPointer ? 88 : 10);
    const type = byPointer ? pointerTo(variable.type) : it.perhapsOther(variable.type, 8);
    const parameter = local(variable.name, type);
    values.set(variable.name, byPointer ? deref(use(parameter)) : use(parameter));
    result.parameters.push(parameter);
    result.operands.push(byPointer ? address(use(variable)) : use(variable));
    result.safe &&= byPointer || (!needsPointer && type === variable.type);
  }
  return { ...result, code: substituted(code, values) };
}

function extractExpression(it: Subject): Rewrite | undefined {
  const site = it.value((node) => isScalar(node.type) && node.kind !== "variable" && node.kind !== "constant");
  const extraction = site && extracted(it, site.node);
  if (!site || !extraction) return undefined;
  const { code, parameters, operands, safe } = extraction;
  const result = it.perhapsOther(declarable(site.node.type), 15);
  const body =
    code.kind === "choice"
      ? [when(code.test, [returning(converted(code.type, code.left))]), returning(converted(code.type, code.right))]
      : [returning(code)];
  const helper = { name: it.fresh("compute"), exported: false, result, parameters, body: block(body) };
  return it.with(replace(site, call(helper, ...operands)), safe && result === declarable(site.node.type), helper);
}

function extractStatements(it: Subject): Rewrite | undefined {
  const site = it.statement((node) => node.kind !== "declare");
  if (!site) return undefined;
  const range = block(siblingsOf(site).slice(site.at, site.at + 1 + it.random.below(3)));
  if (holds(range, "goto") || !copyable(range) || leavesBy(range, "break") || leavesBy(range, "continue"))
    return undefined;
  if (range.statements.some((node) => node.kind === "declare" && node.cleanup)) return undefined;
  const extraction = extracted(it, range);
  if (!extraction) return undefined;
  const { code, parameters, operands, safe } = extraction;
  const name = it.fresh("part");
  const count = range.statements.length;
  if (!holds(range, "return")) {
    const helper = { name, exported: false, result: VOID, parameters, body: code };
    return it.with(splice(site, [evaluate(call(helper, ...operands))], count), safe, helper);
  }
  // The helper answers whether its caller is to return, and hands the result over through a pointer.
  const { result } = it.definition;
  const [out, answer] = [local(it.fresh("out"), pointerTo(result)), local(it.fresh("answer"), result)];
  const exits = rewrite(code, (node) =>
    node.kind === "return"
      ? block([...(node.value ? [set(deref(use(out)), node.value)] : []), returning(constant(1))])
      : undefined,
  );
  const gives = result !== VOID;
  const helper = {
    name,
    exported: false,
    result: INT,
    parameters: gives ? [...parameters, out] : parameters,
    body: block([...exits.statements, returning(constant(0))]),
  };
  const called = call(helper, ...operands, ...(gives ? [address(use(answer))] : []));
  const heeded = it.random.chance(85);
  const statements = [
    ...(gives ? [declare(answer)] : []),
    heeded ? when(called, [returning(gives ? use(answer) : undefined)]) : evaluate(called),
  ];
  return it.with(splice(site, statements, count), safe && heeded, helper);
}

/** A copy of a function in which every local and label has a new name. */
function renamed(it: Subject, callee: Definition): Definition {
  const variables = new Map<string, Variable>();
  const suffix = it.fresh("_");
  const twin = (old: Variable): Variable => {
    if (old.storage === "extern" || old.storage === "static") return old;
    const variable = variables.get(old.name) ?? { ...old, name: old.name + suffix };
    variables.set(old.name, variable);
    return variable;
  };
  const body = rewrite(callee.body, (node) => {
    if (node.kind === "variable" || node.kind === "declare") return { ...node, variable: twin(node.variable) };
    return node.kind === "goto" || node.kind === "label" ? { ...node, label: node.label + suffix } : undefined;
  });
  return { ...callee, parameters: callee.parameters.map(twin), body };
}

function inline(it: Subject): Rewrite | undefined {
  const site = it.find("call", (node, site) => runsFirst(site) && it.program.some(({ name }) => name === node.name));
  if (!site) return undefined;
  const [statement] = statementsAround(site);
  const { parameters, body, result } = renamed(
    it,
    it.program.find(({ name }) => name === site.node.name) as Definition,
  );
  const { operands } = site.node;
  const answer = local(it.fresh("answer"), it.perhapsOther(result, 10));
  const done = it.fresh("done");
  const last = body.statements.at(-1);
  const leaving = (node: Of<"return">): Statement[] => (node.value ? [set(use(answer), node.value)] : []);
  const early = last?.kind === "return" ? body.statements.slice(0, -1) : body.statements;
  const exits = rewrite(block(early), (node) =>
    node.kind === "return" ? block([...leaving(node), jump(done)]) : undefined,
  );
  const code = block([...exits.statements, ...(last?.kind === "return" ? leaving(last) : [])]);
  // As a macro would, by putting the arguments where the parameters stood.
  const byName = it.random.chance(25);
  const bound = byName
    ? substituted(code, new Map(parameters.map(({ name }, i) => [name, operands[i]])))
    : block([...parameters.map((parameter, i) => declare(parameter, operands[i])), ...code.statements]);
  const unused = statement.node.kind === "evaluate" && statement.node.value === site.node;
  const statements = [
    ...(result === VOID ? [] : [declare(answer)]),
    bound,
    ...(holds(block(early), "return") ? [labelled(done)] : []),
    ...(unused ? [] : [having(statement, site, use(answer))]),
  ];
  const remembers = nodesOf(body).some((node) => node.kind === "declare" && node.variable.storage !== "automatic");
  const { program, safe } = it.with(splice(statement, statements), !byName && !remembers && answer.type === result);
  return { program: pruned(program), safe };
}

/** Changes the function and every call of it. That is safe only if nothing else can call it. */
function withCallers(
  it: Subject,
  changed: Definition,
  atCall: (node: Of<"call">) => Expression,
  safe: boolean,
): Rewrite {
  const program = it.program.map((definition) => {
    if (definition === it.definition) return changed;
    return {
      ...definition,
      body: rewrite(definition.body, (node) =>
        node.kind === "call" && node.name === changed.name ? atCall(node) : undefined,
      ),
    };
  });
  return { program, safe: safe && !changed.exported };
}

const isHelper = ({ name }: Definition): boolean => !["f", "drop", HANDLER].includes(name);

function changeParameters(it: Subject): Rewrite | undefined {
  const { definition, random } = it;
  const { parameters, body } = definition;
  if (!isHelper(definition) || parameters.length === 0) return undefined;
  const at = random.below(parameters.length);
  const old = parameters[at];
  const change = (
    list: Variable[],
    value: Expression,
    operands: (old: Expression[]) => Expression[],
    safe: boolean,
  ): Rewrite => {
    const changed = { ...definition, parameters: list, body: substituted(body, new Map([[old.name, value]])) };
    return withCallers(it, changed, (node) => call(changed, ...operands(node.operands)), safe);
  };
  switch (random.below(5)) {
    case 0: {
      const followed = random.chance(80);
      return change(parameters.toReversed(), use(old), (all) => (followed ? all.toReversed() : all), followed);
    }
    case 1:
      return change([...parameters, local(it.fresh("spare"), INT)], use(old), (all) => [...all, constant(0)], true);
    case 2: {
      const other = local(old.name, it.perhapsOther(old.type, 100));
      return change(parameters.with(at, other), use(other), (all) => all, false);
    }
    case 3: {
      // What was passed by pointer is passed by value.
      if (old.type.kind !== "pointer") return undefined;
      const other = local(old.name, old.type.to);
      return change(parameters.with(at, other), address(use(other)), (all) => all.with(at, deref(all[at])), false);
    }
    default: {
      // The callers add 1, and the helper takes it off again.
      if (promoted(old.type) !== old.type || !isInteger(old.type)) return undefined;
      const undone = random.chance(80);
      const changed = {
        ...definition,
        body: block([...(undone ? [set(use(old), binary(use(old), "-", constant(1)))] : []), ...body.statements]),
      };
      const atCall = ({ operands }: Of<"call">): Expression =>
        call(changed, ...operands.with(at, binary(converted(old.type, operands[at]), "+", constant(1))));
      return withCallers(it, changed, atCall, undone);
    }
  }
}

/** A step moves from the end of a helper to its callers. */
function changeResult(it: Subject): Rewrite | undefined {
  const { definition } = it;
  const { result } = definition;
  if (!isHelper(definition) || !isInteger(result)) return undefined;
  const body = rewrite(definition.body, (node) =>
    node.kind === "return" && node.value
      ? returning(binary(converted(result, node.value), "-", constant(25)))
      : undefined,
  );
  return withCallers(
    it,
    { ...definition, body },
    (node) => binary(node, "+", constant(25)),
    promoted(result) === result,
  );
}

/** Takes a helper's result for one of the constants that it may return, or a call for one that is not needed. */
function presumeCallee(it: Subject): Rewrite | undefined {
  const site = it.find("call", (node) => it.program.some(({ name }) => name === node.name));
  if (!site?.parent) return undefined;
  const { node, parent } = site;
  if (parent.node.kind === "evaluate")
    return it.with(splice(parent, it.random.pick([[], [parent.node, parent.node]])), false);
  if (!isScalar(node.type) || !isPure(it.effects(...node.operands))) return undefined;
  const [name, before] = it.temporary(node.type, node);
  const [statement] = statementsAround(site);
  const guess = it.random.pick([
    binary(name, "!=", constant(0)),
    binary(name, "&", constant(255)),
    node,
    constant(it.random.below(2)),
  ]);
  return it.with(splice(statement, [...before, having(statement, site, guess)]), false);
}

export const HELPERS: Refactoring[] = [
  { name: "expression extracted", weight: 5, apply: extractExpression },
  { name: "statements extracted", weight: 9, apply: extractStatements },
  { name: "helper inlined", weight: 7, needs: ["helpers"], apply: inline },
  { name: "parameters changed", weight: 5, needs: ["helpers"], apply: changeParameters },
  { name: "step moved to callers", weight: 2, needs: ["helpers"], apply: changeResult },
  { name: "callee presumed", weight: 2, needs: ["helpers"], apply: presumeCallee },
];
