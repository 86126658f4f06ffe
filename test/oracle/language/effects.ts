// A coarse account of what code may read, write and do. It is the ground of every "plainly safe".
import { MIX, READERS, WRITERS } from "./outside.js";
import { childrenOf, nodesOf } from "./sites.js";
import { type Definition, type Expression, isPlace, type Node, type Program, type Variable } from "./syntax.js";
import { isInteger, isVolatile } from "./types.js";

/** In a set of names: whatever a pointer can reach, and some named variable that a pointer can reach. */
const [ANYWHERE, SHARED] = ["*", "&"];

export interface Effects {
  reads: Set<string>;
  writes: Set<string>;
  /** It may make an observation, or never end. */
  observed: boolean;
  traps: boolean;
  /** It holds a jump or a label. */
  jumps: boolean;
}

function overlap(a: Set<string>, b: Set<string>): boolean {
  if ((a.has(ANYWHERE) && b.has(SHARED)) || (a.has(SHARED) && b.has(ANYWHERE))) return true;
  return [...a].some((name) => name !== SHARED && b.has(name));
}

/** Whether `writer` may change what `reader` reads. */
export const clobbers = (writer: Effects, reader: Effects): boolean => overlap(writer.writes, reader.reads);

/** Whether evaluating it once more, right away, changes nothing. */
export const isPure = (it: Effects): boolean => it.writes.size === 0 && !it.observed && !it.jumps;

/** Whether it may be evaluated anywhere, or not at all. */
export const isTotal = (it: Effects): boolean => isPure(it) && !it.traps;

export function commute(a: Effects, b: Effects): boolean {
  if (a.jumps || b.jumps || clobbers(a, b) || clobbers(b, a) || overlap(a.writes, b.writes)) return false;
  return !(a.observed && (b.observed || b.traps)) && !(b.observed && a.traps);
}

/** The variable that a place is a part of, unless it is reached through a pointer. */
export function variableOf(place: Expression): Variable | undefined {
  if (place.kind === "member") return variableOf(place.operand);
  if (place.kind === "index" && place.left.type.kind === "array") return variableOf(place.left);
  return place.kind === "variable" ? place.variable : undefined;
}

/** The effects of code in one function. */
export class Analysis {
  private readonly addressed = new Set<string>();

  constructor(
    private readonly program: Program,
    definition: Definition,
  ) {
    for (const node of nodesOf(definition.body)) {
      const variable =
        node.kind === "address" ? variableOf(node.operand) : node.kind === "declare" && node.cleanup && node.variable;
      if (variable) this.addressed.add(variable.name);
    }
  }

  /** Whether only its name reaches the variable. */
  isPrivate(variable: Variable | undefined): boolean {
    return variable?.storage === "automatic" && !this.addressed.has(variable.name);
  }

  of(...nodes: Node[]): Effects {
    const effects = {
      reads: new Set<string>(),
      writes: new Set<string>(),
      observed: false,
      traps: false,
      jumps: false,
    };
    for (const node of nodes) this.add(node, effects);
    return effects;
  }

  /** What must be evaluated to find a place. */
  addressing(place: Expression): Expression[] {
    if (place.kind === "member") return this.addressing(place.operand);
    if (place.kind === "index" && place.left.type.kind === "array")
      return [...this.addressing(place.left), place.right];
    return childrenOf(place) as Expression[];
  }

  private access(place: Expression, names: Set<string>, effects: Effects): void {
    const variable = variableOf(place);
    const parts = this.addressing(place);
    names.add(variable?.name ?? ANYWHERE);
    if (variable && !this.isPrivate(variable)) names.add(SHARED);
    if (!variable || parts.some((part) => part.kind !== "constant")) effects.traps = true;
    if (isVolatile(place.type)) this.call("", effects);
    for (const part of parts) this.add(part, effects);
  }

  private call(name: string, effects: Effects): void {
    const callee = this.program.find((it) => it.name === name);
    if (callee) {
      const inner = new Analysis(this.program, callee).of(callee.body);
      for (const key of ["reads", "writes"] as const)
        if (inner[key].has(ANYWHERE) || inner[key].has(SHARED)) effects[key].add(ANYWHERE);
      effects.observed ||= inner.observed;
    } else if (name !== MIX.name) {
      effects.reads.add(ANYWHERE);
      const onlyReads = READERS.some((it) => it.name === name);
      if (!onlyReads) effects.writes.add(ANYWHERE);
      if (!onlyReads && !WRITERS.some((it) => it.name === name)) effects.observed = true;
    }
    effects.traps = true;
  }

  private add(node: Node, effects: Effects): void {
    let children = childrenOf(node);
    if (isPlace(node)) {
      this.access(node as Expression, effects.reads, effects);
      children = [];
    } else if (node.kind === "address") {
      // The name keeps a use of the address behind the declaration.
      const variable = variableOf(node.operand);
      if (variable) effects.reads.add(`declared ${variable.name}`);
      children = this.addressing(node.operand);
    } else if (node.kind === "assign" || node.kind === "step") {
      this.access(node.target, effects.writes, effects);
      if (!node.operator) children = children.slice(1);
    } else if (node.kind === "declare") {
      effects.writes.add(node.variable.name).add(`declared ${node.variable.name}`);
      if (node.cleanup) this.call("", effects);
    } else if (node.kind === "call") this.call(node.name, effects);
    else if (node.kind === "binary" && "/%".includes(node.operator) && isInteger(node.type))
      effects.traps ||= node.right.kind !== "constant" || node.right.value <= 0;
    effects.observed ||= node.kind === "loop" || node.kind === "goto";
    effects.jumps ||= ["return", "break", "continue", "goto", "label"].includes(node.kind);
    for (const child of children) this.add(child, effects);
  }
}
