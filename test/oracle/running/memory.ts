// Objects as bytes. An address names its object, so leaving the object is noticed. The bytes of a pointer are read
// and written only as a pointer, which keeps addresses from being observed.
import { BOOL, FLOAT, isInteger, type Type } from "../language/types.js";
import { TRAP, type Value, VOIDED, wrap } from "./arithmetic.js";

/** The distance between the addresses of two objects. */
const SPAN = 4096;

export interface Allocation {
  name: string;
  type: Type;
  address: number;
  /** Where its bytes start. */
  start: number;
  /** The offset of the one pointer that it holds, if any. */
  slot?: number;
  automatic: boolean;
  alive: boolean;
}

function slotOf(type: Type): number | undefined {
  if (type.kind === "pointer") return 0;
  return type.kind === "record" ? type.members.find((it) => it.type.kind === "pointer")?.offset : undefined;
}

export const offsetOf = (address: number): number => address % SPAN;

// Runs take turns with one buffer. Statics fill it from the front; the stack starts behind them.
const STACK = 2048;
const bytes = Buffer.alloc(16384);
const isSet = new Uint8Array(bytes.length);
const view = new DataView(bytes.buffer, bytes.byteOffset);

export class Memory {
  private readonly objects: Allocation[] = [];
  private statics = 0;
  /** The end of the stack. */
  top = STACK;
  onWrite?: (address: number, size: number) => void;

  allocate(name: string, type: Type, automatic: boolean): Allocation {
    const start = automatic ? this.top : this.statics;
    if (automatic) this.top += type.size;
    else this.statics += type.size;
    for (let at = start; at < start + type.size; at++) {
      bytes[at] = 0;
      isSet[at] = automatic ? 0 : 1;
    }
    const address = (this.objects.length + 1) * SPAN;
    const object = { name, type, address, start, slot: slotOf(type), automatic, alive: true };
    this.objects.push(object);
    return object;
  }

  unset({ start, type }: Allocation): void {
    isSet.fill(0, start, start + type.size);
  }

  objectAt(address: number): Allocation {
    if (address < SPAN) throw TRAP;
    return this.objects[Math.floor(address / SPAN) - 1];
  }

  /** An address at a distance from another. One that is near null stays there, to trap when it is used. */
  moved(address: number, by: number): number {
    if (address < SPAN) return 1;
    const offset = offsetOf(address) + by;
    if (offset < 0 || offset > this.objectAt(address).type.size) throw VOIDED;
    return address + by;
  }

  /** Where the bytes at an address lie. They must hold a pointer at `slot` and nowhere else. */
  private find(address: number, size: number, slot: number | undefined): number {
    const object = this.objectAt(address);
    const offset = offsetOf(address);
    if (!object.alive || offset + size > object.type.size) throw VOIDED;
    if (this.slotWithin(address, size) !== slot) throw VOIDED;
    return object.start + offset;
  }

  /** Where in a range of bytes a pointer starts. */
  slotWithin(address: number, size: number): number | undefined {
    const { slot } = this.objectAt(address);
    const at = slot === undefined ? size : slot - offsetOf(address);
    if (at >= size || at + 8 <= 0) return undefined;
    if (at < 0 || at + 8 > size) throw VOIDED;
    return at;
  }

  read(address: number, size: number, slot?: number): number[] {
    const at = this.find(address, size, slot);
    return Array.from({ length: size }, (_, i) => (isSet[at + i] ? bytes[at + i] : -1));
  }

  write(address: number, values: number[], slot?: number): void {
    const at = this.find(address, values.length, slot);
    this.onWrite?.(address, values.length);
    for (const [i, value] of values.entries()) {
      bytes[at + i] = Math.max(value, 0);
      isSet[at + i] = value < 0 ? 0 : 1;
    }
  }

  load(address: number, type: Type): Value {
    if (type.kind === "record") return this.read(address, type.size, slotOf(type));
    const at = this.find(address, type.size, slotOf(type));
    for (let i = 0; i < type.size; i++) if (!isSet[at + i]) throw VOIDED;
    if (type.kind === "pointer") return view.getUint32(at, true);
    if (!isInteger(type)) return type === FLOAT ? view.getFloat32(at, true) : view.getFloat64(at, true);
    if (type === BOOL && bytes[at] > 1) throw VOIDED;
    const unit =
      type.size === 8 ? view.getBigUint64(at, true) : BigInt(bytes.readUIntLE(at, type.size) >>> (type.shift ?? 0));
    return wrap(unit, type);
  }

  store(address: number, type: Type, value: Value): void {
    if (Array.isArray(value)) {
      this.write(address, value, slotOf(type));
      return;
    }
    const at = this.find(address, type.size, slotOf(type));
    this.onWrite?.(address, type.size);
    if (type.kind === "pointer" || (isInteger(type) && type.size === 8)) view.setBigUint64(at, BigInt(value), true);
    else if (type === FLOAT) view.setFloat32(at, Number(value), true);
    else if (!isInteger(type)) view.setFloat64(at, Number(value), true);
    else if (type.shift === undefined)
      bytes.writeUIntLE(Number(BigInt.asUintN(type.size * 8, value as bigint)), at, type.size);
    else {
      if (!isSet[at]) throw VOIDED;
      const mask = (2 ** type.bits - 1) << type.shift;
      view.setInt32(at, (view.getInt32(at, true) & ~mask) | ((Number(value) << type.shift) & mask), true);
    }
    for (let i = 0; i < type.size; i++) isSet[at + i] = 1;
  }

  /** The pointer that an object holds, if it holds one. */
  pointerIn({ start, slot }: Allocation): number | undefined {
    return slot !== undefined && isSet[start + slot] ? view.getUint32(start + slot, true) : undefined;
  }

  /** The bytes before its pointer, in hexadecimal, with dots for those that are not set. */
  dump({ start, slot, type, automatic }: Allocation): string {
    const text = bytes.toString("hex", start, start + (slot ?? type.size));
    return automatic ? text.replace(/../g, (byte, at) => (isSet[start + at / 2] ? byte : "..")) : text;
  }

  snapshot(): string {
    return bytes.toString("latin1", 0, this.statics) + bytes.toString("latin1", STACK, this.top);
  }
}
