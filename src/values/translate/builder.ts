import type { Span } from "../../base/place.js";
import type { Site } from "../memory/provisos.js";
import type { Sort, Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import { newBlock } from "./order.js";
import type { Block, Branch, Holder, Instruction, Observation, Terminator } from "./routine.js";

const INSTRUCTION_COST = 20;

/** Appends code to the current block. */
export class Builder {
  readonly entry: Block = newBlock();
  block: Block = this.entry;
  /** Part of the key of each observation that is emitted: what leaves its place among the others open. */
  context = "";
  /** Whether the accesses that are emitted may not happen. */
  tentative = false;
  /** How many instructions that read or write memory, and how many observations, there are so far. */
  accesses = 0;
  private registers = 0;
  private latest: Observation | undefined;

  constructor(private readonly terms: Terms) {}

  newRegister(): number {
    return this.registers++;
  }

  register(index: number, sort: Sort): Term {
    return this.terms.make("register", sort, [], "", BigInt(index));
  }

  emit(instruction: Instruction): void {
    this.terms.budget.work(INSTRUCTION_COST);
    if (instruction.kind === "load" || instruction.kind === "store" || instruction.kind === "pure") this.accesses++;
    this.block.code.push(instruction);
  }

  /** Emits an instruction into a new register, and gives that. */
  assign(sort: Sort, instruction: (target: number) => Instruction): Term {
    const target = this.newRegister();
    this.emit(instruction(target));
    return this.register(target, sort);
  }

  /** The value that a term has now, whatever is assigned later. */
  snapshot(value: Term): Term {
    return value.open ? this.assign(value.sort, (target) => ({ kind: "set", target, value })) : value;
  }

  check(condition: Term, site: Site): void {
    if (condition !== this.terms.yes) this.emit({ kind: "check", condition, site });
  }

  /** Ends the current block, and goes on in `next`. */
  end(terminator: Terminator, next: Block = newBlock()): void {
    this.terms.budget.work(INSTRUCTION_COST);
    this.block.end = terminator;
    this.block = next;
  }

  jump(to: Block, next?: Block): void {
    this.end({ kind: "jump", next: to }, next);
  }

  /** Falls through into a block. */
  enter(block: Block): void {
    this.jump(block, block);
  }

  branch(branch: Omit<Branch, "kind">, next?: Block): void {
    if (branch.test.op === "constant") this.jump(branch.test === this.terms.yes ? branch.yes : branch.no, next);
    else this.end({ kind: "branch", ...branch }, next);
  }

  /** Notes that a statement puts the result of the call that was just made, if it was, in a variable. */
  hold(call: Span, holder: Holder): void {
    const { latest } = this;
    if (latest?.site.source === holder.site.source && latest.site.span === call) latest.holder = holder;
  }

  /** Gives the result, of `sort`. */
  observe(observation: Omit<Observation, "kind" | "next" | "result">, sort: Sort): Term {
    const next = newBlock();
    const result = { target: this.newRegister(), sort };
    this.accesses++;
    this.latest = { ...observation, kind: "observe", key: observation.key + this.context, result, next };
    this.end(this.latest, next);
    return this.register(result.target, sort);
  }
}
