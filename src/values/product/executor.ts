import { opposite, type Side } from "../../base/result.js";
import { Known } from "../terms/functions.js";
import type { Region, Sort, Term } from "../terms/term.js";
import type { Access, Block, Instruction, Observation } from "../translate/routine.js";
import type { Machine } from "./machine.js";
import { escapeAll, indeterminate, memoryAt, ownerOf } from "./objects.js";
import { readerResult } from "./readers.js";
import { ESCAPED, type State, type Track } from "./state.js";
import { need, needAccess } from "./traps.js";

// Runs one side symbolically, as far as it goes without a choice or an observation.

const BLOCK_COST = 10;

export class Executor {
  /** The side's registers that locals live in, each with its local. */
  private readonly owners = new Map<number, number>();

  constructor(
    private readonly m: Machine,
    private readonly side: Side,
    /** Whether the trail is to hold each block that is passed. */
    private readonly tracing: boolean,
  ) {
    m.routines[side].locals.forEach(({ register }, local) => {
      if (register !== undefined) this.owners.set(register, local);
    });
  }

  evaluate(track: Track, term: Term, known?: Map<Term, Term>): Term {
    if (!term.open) return term;
    if (term.op === "register")
      return track.registers.get(Number(term.value)) ?? this.unassigned(Number(term.value), term.sort);
    if (term.op === "local") {
      // A local that can be named is alive, even if a jump passed its declaration.
      const index = this.m.addresses.indices[this.side][Number(term.value)];
      if (!track.objects.has(index)) track.objects.set(index, indeterminate(this.m));
      return this.m.addresses.at(index);
    }
    const shared = known ?? (term.depth > 6 ? new Map<Term, Term>() : undefined);
    const value =
      shared?.get(term) ??
      this.m.terms.rebuild(
        term,
        term.args.map((arg) => this.evaluate(track, arg, shared)),
      );
    shared?.set(term, value);
    return value;
  }

  /** What a register holds before it is assigned. Locals that are paired hold the same. */
  unassigned(register: number, sort: Sort): Term {
    const index = this.m.addresses.indices[this.side][this.owners.get(register) ?? -1];
    return this.m.terms.apply(`unassigned ${index ?? `${this.side} ${register}`}`, sort);
  }

  /** Goes to a block, and on until the side has to wait. */
  enter(state: State, start: Block): void {
    const track = state[this.side];
    for (let block: Block | undefined = start; block; block = this.next(state, track)) {
      this.m.terms.budget.work(BLOCK_COST * (1 + block.code.length));
      track.block = block;
      track.test = undefined;
      track.moved = true;
      if (block.depth < track.lap) track.lap = 0;
      if (block.depth === 0) track.counted = 0;
      this.m.coverage.reach(block);
      if (this.tracing) state.trail = { kind: "block", side: this.side, block, before: state.trail };
      for (const instruction of block.code) this.execute(state, track, instruction);
    }
  }

  /** Goes on if new facts, or a cut, let it. */
  resume(state: State): void {
    const block = this.next(state, state[this.side]);
    if (block) this.enter(state, block);
  }

  private next(state: State, track: Track): Block | undefined {
    const { end, rank, depth } = track.block;
    if (end.kind === "branch") {
      track.test ??= this.evaluate(track, end.test);
      const outcome = state.facts.decide(track.test);
      if (track.test.op === "constant" && end.test.open && Math.min(end.yes.depth, end.no.depth) < depth) {
        track.counting = (outcome ? end.yes : end.no).depth >= depth;
        track.counted = track.counting ? track.counted + 1 : 0;
      }
      return outcome === undefined ? undefined : this.m.coverage.take(end, outcome);
    }
    if (end.kind === "observe") return end.transfer && this.transfer(state, track, end) ? end.next : undefined;
    if (end.kind !== "jump") return undefined;
    if (end.next.rank > rank) return end.next;
    if (track.counting && track.unrollable > 0) track.unrollable--;
    else if (track.lap > 0) return undefined;
    else track.lap = end.next.depth;
    track.counting = false;
    return end.next;
  }

  private execute(state: State, track: Track, instruction: Instruction): void {
    const { m } = this;
    const { registers } = track;
    switch (instruction.kind) {
      case "set":
        registers.set(instruction.target, this.evaluate(track, instruction.value));
        break;
      case "load":
        registers.set(instruction.target, this.load(state, track, this.located(track, instruction.access)));
        break;
      case "store":
        this.store(state, track, this.located(track, instruction.access), this.evaluate(track, instruction.value));
        break;
      case "check":
        need(state.facts, track, { condition: this.evaluate(track, instruction.condition), site: instruction.site });
        break;
      case "unless": {
        const value = this.evaluate(track, instruction.value);
        const otherwise = this.evaluate(track, instruction.otherwise);
        const assumed = value !== otherwise && m.provisos.any && m.provisos.take(instruction.claim());
        // What is not NaN under one name is not under another.
        if (assumed && value.name === Known.isNan) state.facts.assume(m.terms.not(value));
        registers.set(
          instruction.target,
          assumed && !(value.op === "constant" && value.sort === m.terms.bit) ? otherwise : value,
        );
        break;
      }
      case "pure": {
        const values = instruction.args.map((arg) => this.evaluate(track, arg));
        registers.set(instruction.target, readerResult(m, state, track, instruction, values));
        break;
      }
      case "declare":
        this.declare(track, instruction);
        break;
      case "retire":
        this.retire(track, instruction);
    }
  }

  private region(track: Track, { address, sort, bounds }: Region): Region {
    return { address: this.evaluate(track, address), sort, bounds: bounds && this.region(track, bounds) };
  }

  private located(track: Track, access: Access): Access {
    const { address, bounds, record } = access;
    const at = this.evaluate(track, address);
    return {
      ...access,
      address: at,
      bounds: bounds && this.region(track, bounds),
      record: record && this.region(track, record),
    };
  }

  private load(state: State, track: Track, access: Access): Term {
    const { m } = this;
    needAccess(m, state.facts, track, access, false);
    if (!access.unnamed) m.memory.mentionAccess(access);
    const memory = memoryAt(m, track, access.address);
    if (!access.mayDecay || m.sorts.assigned.has(access.sort)) return m.memory.load(memory, access);
    // The value of an array is its address, so this one is never taken from a store or a copy.
    escapeAll(m, track, access.address.locals);
    const value = m.terms.make("load", access.sort, [m.memory.view(track.memory, access), access.address]);
    return access.address.locals === 0n ? value : m.terms.apply("as read from", value.sort, [value, access.address]);
  }

  private store(state: State, track: Track, access: Access, value: Term): void {
    const { m } = this;
    const { address, bounds } = access;
    needAccess(m, state.facts, track, access, true);
    if (!access.unnamed) m.memory.mentionAccess(access);
    const owner = ownerOf(m, track, address);
    const contents = owner === undefined ? undefined : track.objects.get(owner);
    if (owner !== undefined && contents) track.objects.set(owner, m.memory.store(contents, address, value, bounds));
    else {
      escapeAll(m, track, value.locals);
      track.memory = m.memory.store(track.memory, address, value, bounds);
    }
  }

  private declare(track: Track, { local, length, site }: Instruction & { kind: "declare" }): void {
    const { m } = this;
    const { register, sort, name } = m.routines[this.side].locals[local];
    const index = m.addresses.indices[this.side][local];
    // The length is part of a variable array's contents, so that whoever is handed the array sees it.
    let contents = length ? m.terms.apply("array", m.terms.memory, [this.evaluate(track, length)]) : indeterminate(m);
    // What nothing reads may as well be what the other side puts there.
    const initial = site && m.provisos.any && m.addresses.localOf(opposite(this.side), index)?.initial;
    if (initial && m.provisos.take({ kind: "valid", text: `nothing reads ${name} before it is assigned`, site }))
      contents = m.memory.store(contents, m.addresses.at(index), initial);
    if (register !== undefined) track.registers.delete(register);
    else if (track.objects.get(index) !== ESCAPED) track.objects.set(index, contents);
    else {
      const address = m.addresses.at(index);
      track.memory = m.memory.store(track.memory, address, m.memory.load(contents, { address, sort }));
    }
  }

  /** Whoever kept the address of a local could tell that it has ended. */
  private retire(track: Track, { local, site }: Instruction & { kind: "retire" }): void {
    const { m } = this;
    const index = m.addresses.indices[this.side][local];
    const { name, sort } = m.addresses.objects[index];
    if (track.objects.get(index) === ESCAPED) {
      if (m.provisos.take({ kind: "valid", text: `nothing uses ${name} after its scope ends`, site })) return;
      track.memory = m.memory.store(track.memory, m.addresses.at(index), m.terms.apply("gone", sort));
    }
    track.objects.delete(index);
  }

  /** Does a `memcpy`, `memmove` or `memset` of a fixed size as a store. */
  private transfer(state: State, track: Track, { args, operands, transfer, result, site }: Observation): boolean {
    const { terms, sorts, regions, memory } = this.m;
    const [target, source, size] = args.map((arg) => this.evaluate(track, arg));
    const sort = sorts.ofSize(size);
    if (!sort) return false;
    const [to, from] = [target, source].map((address): Access => ({ address, sort, site, unnamed: true }));
    const byte = transfer === "fill" ? terms.extract(source, 0, 8) : undefined;
    if (byte && (byte.op !== "constant" || (sort.bits === 0 && byte.value !== 0n))) return false;
    // `memcpy` in place of `memmove` is the same only where nothing overlaps.
    if (transfer === "move" && !regions.apart(to, from)) return false;
    for (const [i, access] of (byte ? [to] : [to, from]).entries())
      memory.mention(access, operands?.[i] ?? site, "what {} points to");
    const filled = byte && terms.constant(sort, (((1n << BigInt(sort.bits)) - 1n) / 255n) * byte.value);
    this.store(state, track, to, filled ?? this.load(state, track, from));
    if (result) track.registers.set(result.target, target);
    return true;
  }
}
