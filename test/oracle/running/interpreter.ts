// Runs a program's functions over byte memory. What lies outside the file is asked of an `Outside`.
import { Analysis } from "../language/effects.js";
import { EXTERNALS, type External } from "../language/outside.js";
import {
  type Definition,
  type Expression,
  type Of,
  type Operator,
  operandType,
  type Program,
  type Statement,
  type Variable,
} from "../language/syntax.js";
import { elementOf, INT, isVolatile, promoted, type Type, VOID } from "../language/types.js";
import { convert, operate, SPIN, truth, type Value, VOIDED } from "./arithmetic.js";
import { SILENT } from "./library.js";
import { type Allocation, type Memory, offsetOf } from "./memory.js";

export interface Outside {
  /** How many observations there have been. */
  readonly observations: number;
  addressOf(variable: Variable): number;
  call(callee: External, operands: Value[]): Value;
  readPort(name: string): Value;
  writePort(name: string, value: Value): void;
}

/** Is told what a run does, in order to judge whether it obeys a proviso. */
export interface Monitor {
  located(place: Expression, address: number): void;
  evaluated(expression: Expression, value: Value): void;
  /** The functions that are running. */
  calls: string[];
}

interface Frame {
  definition: Definition;
  variables: Map<string, Allocation>;
  /** A state at a back edge. To meet it again, with nothing observed since, is to run for ever. */
  mark?: { edge: object; observations: number; state: string };
  turns: number;
}

/** How a statement ends, if it does not run on to the next. */
type Exit = Of<"break" | "continue" | "goto"> | { kind: "return"; value?: Value } | undefined;

/** How many back edges a run may take. */
const FUEL = 400;
const MARK_EVERY = 32;

export class Interpreter {
  private frame!: Frame;
  private readonly statics = new Map<string, Allocation>();
  private fuel = FUEL;

  constructor(
    private readonly program: Program,
    private readonly memory: Memory,
    private readonly outside: Outside,
    private readonly monitor?: Monitor,
  ) {}

  call(name: string, operands: Value[]): Value {
    this.monitor?.calls.push(name);
    const definition = this.program.find((it) => it.name === name);
    const result = definition
      ? this.enter(definition, operands)
      : this.leave(EXTERNALS.get(name) as External, operands);
    this.monitor?.calls.pop();
    return result;
  }

  private leave(callee: External, operands: Value[]): Value {
    const values = operands.map((value, i) => convert(value, callee.parameters[i]));
    return (
      SILENT[callee.name]?.(this.memory, values, (it) => this.outside.addressOf(it)) ??
      this.outside.call(callee, values)
    );
  }

  private enter(definition: Definition, operands: Value[]): Value {
    const [caller, top] = [this.frame, this.memory.top];
    this.frame = { definition, variables: new Map(), turns: 0 };
    const parameters = definition.parameters.map((it) => this.allocate(it));
    for (const [i, it] of definition.parameters.entries()) this.initialise(it, operands[i]);
    const exit = this.scope(definition.body.statements);
    for (const object of parameters) object.alive = false;
    [this.frame, this.memory.top] = [caller, top];
    if (definition.result === VOID) return 0n;
    if (exit?.kind !== "return" || exit.value === undefined) throw VOIDED;
    return convert(exit.value, definition.result);
  }

  private allocate({ name, type }: Variable): Allocation {
    const object = this.memory.allocate(name, type, true);
    this.frame.variables.set(name, object);
    return object;
  }

  private addressOf(variable: Variable): number {
    if (variable.storage === "extern") return this.outside.addressOf(variable);
    if (variable.storage === "automatic") return (this.frame.variables.get(variable.name) as Allocation).address;
    // Every static starts at 0. A static local belongs to its function.
    const key = variable.storage === "static" ? variable.name : `${this.frame.definition.name} ${variable.name}`;
    const object = this.statics.get(key) ?? this.memory.allocate(variable.name, variable.type, false);
    this.statics.set(key, object);
    return object.address;
  }

  private initialise(variable: Variable, value: Value): void {
    this.store(this.addressOf(variable), variable.type, value, variable);
  }

  /** `variable` is the one that is stored to as a whole, if any. */
  private store(address: number, type: Type, value: Value, variable?: Variable): Value {
    const stored = convert(value, type);
    // The bits of a NaN are not specified, so they must not get where they could be seen.
    if (Number.isNaN(stored) && !new Analysis(this.program, this.frame.definition).isPrivate(variable)) throw VOIDED;
    this.memory.store(address, type, stored);
    return stored;
  }

  /** `edge` stands for one point of the function. A loop's node does not, since copies of code share nodes. */
  private backEdge(edge: object): void {
    const { frame, outside } = this;
    const { mark } = frame;
    if (mark?.edge === edge && mark.observations === outside.observations && mark.state === this.memory.snapshot())
      throw SPIN;
    if (++frame.turns % MARK_EVERY === 0)
      frame.mark = { edge, observations: outside.observations, state: this.memory.snapshot() };
    if (--this.fuel < 0) throw VOIDED;
  }

  /** Runs statements as a block. `last` runs after them, while their variables live. */
  private scope(statements: Statement[], last?: () => void): Exit {
    const top = this.memory.top;
    const objects: Allocation[] = [];
    for (const it of statements)
      if (it.kind === "declare" && it.variable.storage === "automatic") objects.push(this.allocate(it.variable));
    const cleanups: [string, number][] = [];
    let exit: Exit;
    for (let at = 0; at < statements.length && !exit; at++) {
      const statement = statements[at];
      exit = this.execute(statement);
      if (statement.kind === "declare" && statement.cleanup)
        cleanups.unshift([statement.cleanup, this.addressOf(statement.variable)]);
      if (exit?.kind !== "goto") continue;
      const { label } = exit;
      const target = statements.findIndex((it) => it.kind === "label" && it.label === label);
      if (target < 0) continue;
      if (target < at) this.backEdge(statements[target]);
      [at, exit] = [target, undefined];
    }
    last?.();
    for (const [name, address] of cleanups) this.call(name, [address]);
    for (const object of objects) object.alive = false;
    this.memory.top = top;
    return exit;
  }

  private execute(node: Statement): Exit {
    switch (node.kind) {
      case "block":
        return this.scope(node.statements);
      case "evaluate":
        this.evaluate(node.value);
        return undefined;
      case "declare":
        if (node.variable.storage !== "automatic") return undefined;
        if (node.value) this.initialise(node.variable, this.evaluate(node.value));
        else this.memory.unset(this.memory.objectAt(this.addressOf(node.variable)));
        return undefined;
      case "if":
        return this.execute(truth(this.evaluate(node.test)) ? node.yes : node.no);
      case "loop":
        for (let skip = !node.testFirst, edge = {}; skip || truth(this.evaluate(node.test)); skip = false) {
          const exit = this.execute(node.body);
          if (exit && exit.kind !== "continue") return exit.kind === "break" ? undefined : exit;
          if (node.step) this.evaluate(node.step);
          this.backEdge(edge);
        }
        return undefined;
      case "switch": {
        const value = this.evaluate(node.value);
        const type = promoted(node.value.type);
        const label = node.labels.find((it) => it !== undefined && convert(it, type) === value);
        const first = node.labels.indexOf(label);
        const exit = first < 0 ? undefined : this.scope(node.arms.slice(first));
        return exit?.kind === "break" ? undefined : exit;
      }
      case "return":
        return { kind: "return", value: node.value && this.evaluate(node.value) };
      case "label":
        return undefined;
      default:
        return node;
    }
  }

  private locate(node: Expression): number {
    let address: number;
    if (node.kind === "variable") address = this.addressOf(node.variable);
    else if (node.kind === "deref") address = this.evaluate(node.operand) as number;
    else if (node.kind === "member") address = this.memory.moved(this.locate(node.operand), node.member.offset);
    else if (node.kind === "index") {
      const { type } = node.left;
      const base = type.kind === "array" ? this.locate(node.left) : (this.evaluate(node.left) as number);
      const at = Number(this.evaluate(node.right));
      if (type.kind === "array" ? at < 0 || at >= type.length : base === 0 && (at < 0 || at > 64)) throw VOIDED;
      address = this.memory.moved(base, at * node.type.size);
    } else throw new Error(`a ${node.kind} is no place`);
    this.monitor?.located(node, address);
    return address;
  }

  private combine(operator: Operator, a: Value, left: Type, b: Value, right: Type): Value {
    if (left.kind === "pointer") return this.onPointer(operator, a as number, b, left.to.size);
    const type = operandType(operator, left, right);
    return operate(operator, convert(a, type), operator === "<<" || operator === ">>" ? b : convert(b, type), type);
  }

  private onPointer(operator: Operator, a: number, b: Value, size: number): Value {
    if (typeof b === "bigint") {
      if (a === 0) throw VOIDED;
      return this.memory.moved(a, Number(operator === "+" ? b : -b) * size);
    }
    const objects = [a, b as number].map((address) => (address === 0 ? undefined : this.memory.objectAt(address)));
    if (objects.some((object) => object && !object.alive)) throw VOIDED;
    // Only within one object is there an order. The end of one object may be the start of another.
    const atEnd = [a, b as number].some((address, i) => offsetOf(address) === objects[i]?.type.size);
    if (objects[0] !== objects[1] && (atEnd || (operator !== "==" && operator !== "!="))) throw VOIDED;
    return operate(operator, a, b, INT);
  }

  private evaluate(node: Expression): Value {
    const value = this.compute(node);
    this.monitor?.evaluated(node, value);
    return value;
  }

  private assign({ target, operator, value }: Of<"assign">): Value {
    let result = this.evaluate(value);
    const variable = target.kind === "variable" ? target.variable : undefined;
    if (variable && isVolatile(target.type)) {
      this.outside.writePort(variable.name, convert(result, INT));
      return convert(result, INT);
    }
    const address = this.locate(target);
    if (operator)
      result = this.combine(operator, this.memory.load(address, target.type), target.type, result, value.type);
    else if (value.kind === "deref" || target.kind === "deref") this.refuseOverlap(value, address);
    return this.store(address, target.type, result, variable);
  }

  /** An assignment between places that overlap in part is undefined. It matters only for records. */
  private refuseOverlap(source: Expression, address: number): void {
    if (source.type.kind !== "record" || (source.kind !== "deref" && source.kind !== "variable")) return;
    const distance = Math.abs(this.locate(source) - address);
    if (distance > 0 && distance < source.type.size) throw VOIDED;
  }

  private compute(node: Expression): Value {
    switch (node.kind) {
      case "constant":
        return convert(node.value, node.type);
      case "callback":
        return 0n;
      case "variable":
        if (isVolatile(node.type)) return this.outside.readPort(node.variable.name);
        return this.memory.load(this.locate(node), node.type);
      case "deref":
      case "member":
      case "index":
        return this.memory.load(this.locate(node), node.type);
      case "address": {
        const address = this.locate(node.operand);
        if (address <= 1) throw VOIDED;
        return address;
      }
      case "cast":
        return convert(this.evaluate(node.operand), node.type);
      case "unary": {
        const value = this.evaluate(node.operand) as bigint;
        if (node.operator === "!") return truth(value) ? 0n : 1n;
        return convert(node.operator === "-" ? -value : ~value, node.type);
      }
      case "binary":
        return this.combine(
          node.operator,
          this.evaluate(node.left),
          node.left.type,
          this.evaluate(node.right),
          node.right.type,
        );
      case "logical": {
        const first = truth(this.evaluate(node.left));
        return (first === (node.operator === "&&") ? truth(this.evaluate(node.right)) : first) ? 1n : 0n;
      }
      case "comma":
        this.evaluate(node.left);
        return this.evaluate(node.right);
      case "choice":
        return convert(this.evaluate(truth(this.evaluate(node.test)) ? node.left : node.right), node.type);
      case "assign":
        return this.assign(node);
      case "step": {
        const { target } = node;
        const address = this.locate(target);
        const before = this.memory.load(address, target.type);
        const after = this.store(address, target.type, this.combine(node.operator, before, target.type, 1n, INT));
        return node.postfix ? before : after;
      }
      case "call":
        return this.call(
          node.name,
          node.operands.map((it) => this.evaluate(it)),
        );
      case "list":
        return this.listed(node);
      case "braces": {
        let value: Value = 0n;
        this.scope(node.body.statements, () => {
          value = this.evaluate(node.value);
        });
        return value;
      }
    }
  }

  /** A list fills the first members, which all have 32 bits, and clears the rest. */
  private listed({ type, operands }: Of<"list">): number[] {
    const bytes = Buffer.alloc(type.size);
    for (const [i, operand] of operands.entries()) {
      const value = convert(this.evaluate(operand), type.kind === "record" ? type.members[i].type : elementOf(type));
      bytes.writeInt32LE(Number(value) | 0, 4 * i);
    }
    return [...bytes];
  }
}
