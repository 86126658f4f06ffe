import { pointerTo, VOID } from "../../c/basic-types.js";
import type { Expression, Variable } from "../../c/syntax.js";
import type { Abi } from "../../c/target.js";
import { nameOf } from "../../lower/expression-kinds.js";
import type { Context, Scope, Target } from "./context.js";
import { newBlock } from "./order.js";

// Leaving a scope, in any way, runs its cleanups and ends the lives of its objects.

export function newScope(parent: Scope | undefined, cleanup?: Variable): Scope {
  return { parent, depth: parent ? parent.depth + 1 : 0, locals: [], cleanup };
}

export function inScope<T>(t: Context, translate: () => T): T {
  const { frame } = t;
  const outer = frame.scope;
  frame.scope = newScope(outer);
  try {
    const result = translate();
    leave(t, frame.scope, outer, true);
    return result;
  } finally {
    frame.scope = outer;
  }
}

export function jumpTo(t: Context, to: Target): void {
  t.frame.jumps.push({ block: t.builder.block, from: t.frame.scope, to });
  t.builder.block = newBlock();
}

/** Ends the blocks that `jumpTo` left open. */
export function resolveJumps(t: Context): void {
  const { builder, frame } = t;
  for (const { block, from, to } of frame.jumps) {
    builder.block = block;
    // When the function itself returns, nothing can tell that its objects are gone.
    leave(t, from, to.scope, to.scope !== undefined || frame.caller !== undefined);
    builder.jump(to.block);
  }
}

function leave(t: Context, from: Scope, to: Scope | undefined, retire: boolean): void {
  let kept = to;
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    while (kept && kept.depth > scope.depth) kept = kept.parent;
    if (kept === scope) return;
    t.terms.budget.work(1);
    if (scope.cleanup) t.value(cleanupCall(scope.cleanup, t.sorts.abi));
    for (const { local, site } of retire ? scope.locals : []) t.builder.emit({ kind: "retire", local, site });
  }
}

function cleanupCall(variable: Variable, abi: Abi): Expression {
  const { start, end, type, cleanup } = variable;
  const address: Expression = {
    kind: "unary",
    start,
    end,
    type: pointerTo(type, abi),
    operator: "&",
    operand: nameOf(variable),
  };
  return { kind: "call", start, end, type: VOID, callee: cleanup as Expression, arguments: [address], noreturn: false };
}
