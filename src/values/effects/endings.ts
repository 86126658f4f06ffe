import type { Expression, Statement } from "../../c/syntax.js";
import { calleeName } from "../../lower/calls.js";
import type { Body } from "../translate/context.js";

// Spots functions such as `usage` and `die`, which end the run without saying so. It only guides what is inlined.

const DEEPEST = 3;

/** Whether the last thing that a body does may be a call that does not return. */
export function endsInExit(
  body: Body,
  definition: (name: string, caller: Body) => Body | undefined,
  depth = DEEPEST,
): boolean {
  const exits = (e: Expression): boolean => {
    if (e.kind !== "call") return false;
    if (body.calls.role(e) === "noreturn") return true;
    const name = depth > 0 ? calleeName(e) : undefined;
    const callee = name === undefined ? undefined : definition(name, body);
    return callee !== undefined && endsInExit(callee, definition, depth - 1);
  };
  const ends = (s: Statement | undefined): boolean => {
    if (s?.kind === "block") return ends(s.body.at(-1));
    if (s?.kind === "if") return s.arms.some((arm) => ends(arm.body)) || ends(s.otherwise);
    return s?.kind === "do" ? ends(s.body) : s?.kind === "expression" && exits(s.expression);
  };
  return ends(body.syntax.body);
}
