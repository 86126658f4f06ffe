import type { Region, Term } from "../terms/term.js";
import { type Block, type Instruction, type Local, successors, type Terminator } from "./routine.js";

// Fills in `Block.live`, by walking back from each use. That costs the sum of the live ranges, however many registers
// there are.

function regionTerms(region: Region | undefined): Term[] {
  return region ? [region.address, ...regionTerms(region.bounds)] : [];
}

function operandsOf(step: Instruction | Terminator): readonly Term[] {
  switch (step.kind) {
    case "set":
      return [step.value];
    case "unless":
      return [step.value, step.otherwise];
    case "load":
      return [...regionTerms(step.access), ...regionTerms(step.access.record)];
    case "store":
      return [...regionTerms(step.access), ...regionTerms(step.access.record), step.value];
    case "check":
      return [step.condition];
    case "pure":
    case "observe":
      return step.args;
    case "declare":
      return step.length ? [step.length] : [];
    case "branch":
      return [step.test];
    case "return":
      return step.value ? [step.value] : [];
    default:
      return [];
  }
}

function registersIn(terms: readonly Term[]): number[] {
  const registers: number[] = [];
  const parts = new Set(terms);
  for (const part of parts) {
    if (part.op === "register") registers.push(Number(part.value));
    for (const arg of part.args) if (arg.open) parts.add(arg);
  }
  return registers;
}

export function markLive(blocks: readonly Block[], locals: readonly Local[], charge: (steps: number) => void): void {
  const predecessors = blocks.map((): Block[] => []);
  const defined = blocks.map(() => new Set<number>());
  /** By register: the blocks at whose terminator it is read, and those at whose start it is. */
  const uses = new Map<number, { ends: Block[]; starts: Block[] }>();
  const use = (register: number, where: "ends" | "starts", block: Block): void => {
    if (!uses.has(register)) uses.set(register, { ends: [], starts: [] });
    uses.get(register)?.[where].push(block);
  };
  for (const block of blocks) {
    for (const next of successors(block.end)) predecessors[next.rank].push(block);
    for (const instruction of block.code) {
      for (const register of registersIn(operandsOf(instruction)))
        if (!defined[block.rank].has(register)) use(register, "starts", block);
      const target =
        instruction.kind === "declare"
          ? locals[instruction.local].register
          : "target" in instruction && instruction.target;
      if (typeof target === "number") defined[block.rank].add(target);
    }
    for (const register of registersIn(operandsOf(block.end))) use(register, "ends", block);
  }
  for (const [register, { ends, starts }] of uses) {
    const before = ({ rank }: Block): Block[] =>
      predecessors[rank].filter(({ end }) => end.kind !== "observe" || end.result?.target !== register);
    const open = [...ends, ...starts.flatMap(before)];
    for (let block = open.pop(); block; block = open.pop()) {
      if (block.live.at(-1) === register) continue;
      charge(1);
      block.live.push(register);
      if (!defined[block.rank].has(register)) for (const earlier of before(block)) open.push(earlier);
    }
  }
}
