import type { Budget } from "../../decide/budget.js";
import { Solver } from "../../decide/logic/sat.js";

// An and-inverter graph, with the adders and comparators that are made of it.

/** Twice a node's index, plus one when negated. */
export type Wire = number;
/** The lowest bit first. */
export type Word = readonly Wire[];

export const LOW: Wire = 0;
export const HIGH: Wire = 1;

const GATE_COST = 6;
const PAIR = 2 ** 26;

export class Circuit {
  // By node. An input has no operands, and LOW in their place.
  private readonly first: Wire[] = [LOW];
  private readonly second: Wire[] = [LOW];
  private readonly gates = new Map<number, Wire>();

  constructor(private readonly charge: (steps: number) => void) {}

  input(): Wire {
    this.first.push(LOW);
    return 2 * (this.second.push(LOW) - 1);
  }

  and(x: Wire, y: Wire): Wire {
    const a = x < y ? x : y;
    const b = x < y ? y : x;
    if (a === LOW || (a ^ 1) === b) return LOW;
    if (a === HIGH || a === b) return b;
    let gate = this.gates.get(a * PAIR + b);
    if (gate === undefined) {
      this.charge(GATE_COST);
      this.first.push(a);
      gate = 2 * (this.second.push(b) - 1);
      this.gates.set(a * PAIR + b, gate);
    }
    return gate;
  }

  or(a: Wire, b: Wire): Wire {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Wire, b: Wire): Wire {
    const flip = (a ^ b) & 1;
    return this.and(this.and(a & ~1, b & ~1) ^ 1, this.and(a | 1, b | 1) ^ 1) ^ flip;
  }

  choose(test: Wire, yes: Wire, no: Wire): Wire {
    return yes === no ? yes : this.or(this.and(test, yes), this.and(test ^ 1, no));
  }

  constant(value: bigint, bits: number): Word {
    const digits = BigInt.asUintN(bits, value).toString(2);
    return Array.from({ length: bits }, (_, i) => (digits[digits.length - 1 - i] === "1" ? HIGH : LOW));
  }

  add(a: Word, b: Word, carryIn: Wire = LOW): Word {
    let carry = carryIn;
    return a.map((x, i) => {
      const half = this.xor(x, b[i]);
      const sum = this.xor(half, carry);
      carry = this.or(this.and(x, b[i]), this.and(half, carry));
      return sum;
    });
  }

  subtract(a: Word, b: Word): Word {
    const inverse = b.map((wire) => wire ^ 1);
    return this.add(a, inverse, HIGH);
  }

  multiply(a: Word, b: Word): Word {
    let total = this.constant(0n, a.length);
    b.forEach((digit, shift) => {
      const row = a.map((_, i) => (i < shift ? LOW : this.and(digit, a[i - shift])));
      if (digit !== LOW) total = this.add(total, row);
    });
    return total;
  }

  equal(a: Word, b: Word): Wire {
    return a.reduce((all, x, i) => this.and(all, this.xor(x, b[i]) ^ 1), HIGH);
  }

  less(a: Word, b: Word, signed = false): Wire {
    let below = LOW;
    for (let i = 0; i < a.length; i++) {
      const flip = signed && i === a.length - 1 ? 1 : 0;
      const [x, y] = [a[i] ^ flip, b[i] ^ flip];
      below = this.or(this.and(x ^ 1, y), this.and(below, this.and(x, y ^ 1) ^ 1));
    }
    return below;
  }

  /** Whether some inputs make all the wires high. Throws if `budget` does not suffice to tell. */
  satisfiable(wires: readonly Wire[], budget: Budget): boolean {
    if (wires.includes(LOW)) return false;
    const roots = wires.filter((wire) => wire !== HIGH);
    const literals = new Map<number, number>();
    const open = roots.map((wire) => wire >> 1);
    for (let node = open.pop(); node !== undefined; node = open.pop()) {
      if (literals.has(node)) continue;
      literals.set(node, 0);
      if (this.first[node] !== LOW) open.push(this.first[node] >> 1, this.second[node] >> 1);
    }
    const solver = new Solver(budget);
    const literal = (wire: Wire): number => (literals.get(wire >> 1) ?? 0) ^ (wire & 1);
    for (const node of Int32Array.from(literals.keys()).sort()) {
      const gate = solver.addVariable();
      literals.set(node, gate);
      if (this.first[node] === LOW) continue;
      const [a, b] = [literal(this.first[node]), literal(this.second[node])];
      solver.addBinary(gate ^ 1, a);
      solver.addBinary(gate ^ 1, b);
      solver.addTernary(gate, a ^ 1, b ^ 1);
    }
    for (const wire of roots) solver.addUnit(literal(wire));
    return solver.solve();
  }
}
