// All that lies outside a generated file: its caller, its callees and their memory. The world acts by its seed alone,
// so it treats two programs alike for as long as it sees the same of them.
//
// A run is written down as lines, which replay.c can follow:
//   enter F ARGUMENTS | return VALUE | call F ARGUMENTS | give VALUE | trap | spin
//   see OBJECT BYTES | holds OBJECT OFFSET POINTER     what the world finds in memory
//   put OBJECT BYTES | point OBJECT OFFSET POINTER     what it leaves there
// Objects are numbered in the order in which the world meets them. A pointer is OBJECT+OFFSET, with `new` before
// it at the first meeting, so no address is ever observed.
import { Random } from "../../decide/random.js";
import { CALLOC, DIE, EACH, type External, FREE, GLOBALS, HANDLER } from "../language/outside.js";
import type { Definition, Program, Variable } from "../language/syntax.js";
import { DOUBLE, INT, isInteger, NODE, ROW, type Type, UCHAR, UINT, VOID } from "../language/types.js";
import { convert, End, EXIT, type Value, VOIDED } from "./arithmetic.js";
import { Interpreter, type Monitor, type Outside } from "./interpreter.js";
import { type Allocation, Memory, offsetOf } from "./memory.js";

export const HEAP: readonly Variable[] = [NODE, NODE, ROW, ROW].map((type, i) => ({
  name: `heap${i}`,
  type,
  storage: "extern",
}));

const EDGES = [7, 8, 15, 16, 31, 32, 63].flatMap((bits) => [-1n, 0n, 1n].map((it) => (1n << BigInt(bits)) + it));
const INTEGERS = [...EDGES, ...EDGES.map((it) => -it), 4n, 5n, 7n, 8n, 10n, 16n, 100n, -2n, -3n, -7n, 16777217n];
const FLOATS = [
  Number.NaN,
  Number.NaN,
  0,
  -0,
  1,
  -1,
  2,
  0.1,
  0.5,
  0.7,
  -2.5,
  3,
  1e-30,
  1e16,
  -1e16,
  16777217,
  3e38,
  1e308,
  Infinity,
];
const OBSERVATIONS = 40;

export interface Run {
  lines: string[];
  /** False if the run was cut short, or came to undefined behaviour. Its lines hold as far as they go. */
  whole: boolean;
}

/** What the runs of two programs must have in common. */
export interface Setting {
  /** The exported functions, ending with the one under test. */
  entries: string[];
  /** The globals that the programs name. */
  globals: ReadonlySet<string>;
  /** The programs' integer constants, near which their tests change. */
  constants: bigint[];
  /** Whether there is a static, which a second call could show. */
  remembers: boolean;
}

export interface Recording {
  /** Whether to write down the world's own stores. */
  stores?: boolean;
  monitor?: (memory: Memory) => Monitor;
}

class World implements Outside {
  readonly lines: string[] = [];
  observations = 0;
  private readonly memory = new Memory();
  private readonly interpreter: Interpreter;
  private readonly random: Random;
  /** The objects that the world has a pointer to, with their numbers. */
  private readonly known = new Map<Allocation, number>();
  private readonly own: Allocation[];
  private met = 0;
  private hasHandler: boolean;
  private lastPointer = 0;
  private lastInteger = 0n;
  /** Each seed has a temper, in percent: how often pointers are null, numbers small, and objects changed by a call. */
  private readonly temper: Record<"nulls" | "small" | "changes", number>;

  constructor(
    private readonly program: Program,
    private readonly setting: Setting,
    seed: number,
    private readonly recording: Recording,
  ) {
    const random = new Random(Math.imul(seed, 0x2c1b3c6d));
    this.random = random;
    this.temper = {
      nulls: random.pick([0, 0, 10, 40]),
      small: random.pick([20, 60, 90]),
      changes: random.pick([0, 15, 40, 90]),
    };
    this.interpreter = new Interpreter(program, this.memory, this, recording.monitor?.(this.memory));
    this.hasHandler = setting.entries.includes(HANDLER);
    const all = [...HEAP, ...GLOBALS];
    this.own = all
      .filter((it) => HEAP.includes(it) || setting.globals.has(it.name))
      .map((it) => this.memory.allocate(it.name, it.type, false));
    for (const object of this.own)
      this.known.set(
        object,
        all.findIndex((it) => it.name === object.name),
      );
    this.met = all.length;
  }

  run(): void {
    const { entries, remembers } = this.setting;
    for (const object of this.own) this.scribble(object, 100);
    const names = this.random.chance(25) ? entries : entries.slice(-1);
    for (const name of remembers ? [...names, ...entries.slice(-1)] : names) {
      this.enterAndLook(name);
      if (this.hasHandler) this.enterAndLook(HANDLER);
    }
  }

  addressOf({ name }: Variable): number {
    return (this.own.find((it) => it.name === name) as Allocation).address;
  }

  call(callee: External, operands: Value[]): Value {
    if (callee === CALLOC) return this.allocate(operands);
    if (callee === FREE) return this.free(operands[0] as number);
    this.observe(`call ${callee.name}`, ...operands.map((it, i) => this.word(it, callee.parameters[i])));
    this.look();
    if (callee === DIE) throw EXIT;
    for (const object of [...this.known.keys()]) {
      if (!this.own.includes(object))
        this.scribble(object, this.memory.dump(object).includes(".") ? 100 : Math.max(this.temper.changes, 30));
      else if (this.random.chance(this.temper.changes)) this.scribble(object, 60);
    }
    this.hasHandler ||= callee === EACH;
    if (this.hasHandler && this.random.chance(50)) this.enter(HANDLER);
    const result = this.give(callee.result);
    for (const object of this.known.keys())
      if (!this.own.includes(object) && this.random.chance(25)) this.known.delete(object);
    return result;
  }

  readPort(name: string): Value {
    this.observe(`call read ${name}`);
    return this.give(INT);
  }

  writePort(name: string, value: Value): void {
    this.observe(`call write ${name} ${value}`);
    this.give(VOID);
  }

  /** Gives room for a `ROW`, and keeps no pointer to it. */
  private allocate([count, size]: Value[]): Value {
    if (Number(count) * Number(size) !== ROW.size) throw VOIDED;
    this.observe("call calloc");
    const object = this.random.chance(this.temper.nulls) ? undefined : this.memory.allocate("heap", ROW, false);
    this.lines.push(`give ${this.pointer(object?.address ?? 0)}`);
    if (object) this.known.delete(object);
    return object?.address ?? 0;
  }

  /** Freed memory stays readable, but loses what it held. */
  private free(address: number): Value {
    if (address === 0) return 0n;
    const object = this.memory.objectAt(address);
    if (offsetOf(address) > 0 || !object.name.startsWith("heap")) throw VOIDED;
    this.observe("call free", this.pointer(address));
    this.scribble(object, 100);
    return this.give(VOID);
  }

  private observe(...words: string[]): void {
    if (++this.observations > OBSERVATIONS) throw VOIDED;
    this.lines.push(words.join(" "));
  }

  private give(type: Type): Value {
    const value = type === VOID ? 0n : this.choose(type);
    this.lines.push(`give ${this.word(value, type)}`);
    return value;
  }

  private enter(name: string): void {
    const { parameters, result } = this.program.find((it) => it.name === name) as Definition;
    const operands = parameters.map((it) => this.choose(it.type));
    this.lines.push(["enter", name, ...operands.map((it, i) => this.word(it, parameters[i].type))].join(" "));
    this.observe("return", this.word(this.interpreter.call(name, operands), result));
  }

  private enterAndLook(name: string): void {
    this.enter(name);
    for (const object of this.known.keys()) {
      const held = this.memory.pointerIn(object);
      if (object.automatic) this.known.delete(object);
      else if (held && this.memory.objectAt(held).automatic) this.point(object, 0);
    }
    this.look();
    this.lines.push("give -");
  }

  /** Writes down all memory that the world can reach. Objects that it meets on the way join the end of the list. */
  private look(): void {
    for (const [object, number] of this.known) {
      if (!object.alive) throw VOIDED;
      if (object.slot !== 0) this.lines.push(`see ${number} ${this.memory.dump(object)}`);
      const held = this.memory.pointerIn(object);
      if (held !== undefined) this.lines.push(`holds ${number} ${object.slot} ${this.pointer(held)}`);
    }
  }

  private word(value: Value, type: Type): string {
    if (type.kind === "pointer") return this.pointer(value as number);
    if (isInteger(type)) return `${BigInt.asIntN(64, value as bigint)}`;
    if (type.kind !== "float") return "-";
    return Object.is(value, -0) ? "-0" : `${value}`;
  }

  private pointer(address: number): string {
    if (address === 0) return "null";
    const object = this.memory.objectAt(address);
    if (!object.alive) throw VOIDED;
    const isNew = !this.known.has(object);
    if (isNew) this.known.set(object, this.met++);
    return `${isNew ? "new" : ""}${this.known.get(object)}+${offsetOf(address)}`;
  }

  private point(object: Allocation, address: number): void {
    const type = object.type === NODE ? NODE.members[NODE.members.length - 1].type : object.type;
    this.memory.store(object.address + (object.slot as number), type, address);
    this.lines.push(`point ${this.known.get(object)} ${object.slot} ${this.pointer(address)}`);
  }

  /** Changes some of an object's words. A local is changed by its size alone, since its type is not observed. */
  private scribble(object: Allocation, percent: number): void {
    const { type, slot, address, automatic } = object;
    const size = slot ?? type.size;
    const put = (offset: number, as: Type): void => {
      this.memory.store(address + offset, as, this.choose(as));
    };
    if (type.kind === "float" && !automatic) put(0, type);
    else {
      const unit = size < 4 ? UCHAR : UINT;
      for (let offset = 0; offset < size; offset += unit.size) if (this.random.chance(percent)) put(offset, unit);
      if (type === NODE && this.random.chance(percent)) put(32, DOUBLE);
    }
    if (this.recording.stores && size > 0) this.lines.push(`put ${this.known.get(object)} ${this.memory.dump(object)}`);
    if (slot === undefined || !this.random.chance(percent)) return;
    const last = type === NODE && this.random.chance(35);
    this.point(object, last ? 0 : this.choosePointer(type.kind === "pointer" ? type.to : NODE));
  }

  private choose(type: Type): Value {
    const { random, setting } = this;
    if (type.kind === "pointer") return this.choosePointer(type.to);
    if (type.kind === "float") return convert(random.pick(FLOATS), type);
    if (random.chance(this.temper.small)) this.lastInteger = BigInt(random.below(5) - 1);
    else if (random.chance(35)) this.lastInteger = random.pick(setting.constants) + BigInt(random.below(3) - 1);
    else if (random.chance(70)) this.lastInteger = random.pick(INTEGERS);
    else if (random.chance(40)) this.lastInteger = BigInt(random.below(2 ** 32)) * BigInt(random.below(2 ** 32));
    return convert(this.lastInteger, type);
  }

  /** Pointers of any types overlap, and most often with the one that was chosen last. */
  private choosePointer(to: Type): number {
    const { random, memory } = this;
    if (random.chance(this.temper.nulls)) return 0;
    const holdsPointer = to === NODE || to.kind === "pointer";
    const fits = (it: Allocation): boolean =>
      it.alive && (holdsPointer ? it.type === to : (it.slot ?? it.type.size) >= to.size);
    const objects = [...this.known.keys()].filter(fits);
    if (objects.length === 0) return 0;
    const near = this.lastPointer !== 0 && random.chance(40) && objects.includes(memory.objectAt(this.lastPointer));
    const object = near
      ? memory.objectAt(this.lastPointer)
      : random.pick(random.chance(30) ? objects.slice(-2) : objects);
    const alignment = to.kind === "record" ? 4 : to.size;
    const last = holdsPointer ? 0 : Math.floor(((object.slot ?? object.type.size) - to.size) / alignment);
    const wanted = near
      ? Math.floor(offsetOf(this.lastPointer) / alignment) + random.pick([0, 0, 0, 1, -1])
      : random.chance(55)
        ? 0
        : random.below(last + 1);
    this.lastPointer = object.address + alignment * Math.max(0, Math.min(wanted, last));
    return this.lastPointer;
  }
}

export function run(program: Program, setting: Setting, seed: number, recording: Recording = {}): Run {
  const world = new World(program, setting, seed, recording);
  try {
    world.run();
  } catch (end) {
    if (!(end instanceof End)) throw end;
    if (end.how === "trap" || end.how === "spin") world.lines.push(end.how);
    return { lines: world.lines, whole: end !== VOIDED };
  }
  return { lines: world.lines, whole: true };
}
