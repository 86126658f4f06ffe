import type { Type } from "../../c/types.js";
import type { Site } from "../memory/provisos.js";
import type { Term } from "../terms/term.js";
import type { Context, MemoryPlace } from "./context.js";
import { newBlock } from "./order.js";
import { read, write } from "./places.js";
import { localIndex, localPlace } from "./storage.js";

// What library functions hand back, put so that a local which they were lent stays private.

/**
 * A record that a library function only fills, such as `stat`'s. The function is handed a scratch record, which is then
 * copied. So neither which record it fills nor what that held before is observed.
 */
export class Output {
  private readonly scratch: MemoryPlace;
  private readonly target: MemoryPlace;

  constructor(
    private readonly t: Context,
    address: Term,
    type: Type,
    site: Site,
  ) {
    const local = localIndex(t, t.sorts.stored(type), "(output)", type, true);
    t.builder.emit({ kind: "declare", local });
    this.scratch = { ...(localPlace(t, local, type, site) as MemoryPlace), unnamed: true };
    this.target = { address: t.builder.snapshot(address), type, site, unnamed: true };
  }

  get address(): Term {
    return this.scratch.address;
  }

  /** A call that fails may have written any part of the record, or none. */
  copy(result: Term, call: Site): void {
    const { t, scratch, target } = this;
    const { builder, terms } = t;
    const [yes, no, end] = [newBlock(), newBlock(), newBlock()];
    const says = (outcome: boolean): string => `${call.source.quote(call.span)} ${outcome ? "succeeds" : "fails"}`;
    builder.branch({ test: terms.isZero(result), yes, no, site: call, says }, yes);
    write(t, target, read(t, scratch));
    builder.jump(end, no);
    const [filled, old] = [read(t, scratch), read(t, target)];
    write(t, target, { ...old, term: terms.apply("partly filled", old.term.sort, [old.term, filled.term]) });
    builder.enter(end);
  }
}

/** The result of a call that returns `argument` or null. */
export function echoed({ builder, terms }: Context, result: Term, argument: Term, call: Site): Term {
  const [yes, end] = [newBlock(), newBlock()];
  const target = builder.newRegister();
  const says = (outcome: boolean): string => `${call.source.quote(call.span)} is ${outcome ? "not " : ""}null`;
  builder.emit({ kind: "set", target, value: terms.constant(result.sort, 0n) });
  builder.branch({ test: terms.not(terms.isZero(result)), yes, no: end, site: call, says }, yes);
  builder.emit({ kind: "set", target, value: argument });
  builder.enter(end);
  return builder.register(target, result.sort);
}
