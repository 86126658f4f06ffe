import type { Sides } from "../../base/result.js";
import { Equality } from "../memory/equality.js";
import { Memory } from "../memory/memory.js";
import type { Provisos } from "../memory/provisos.js";
import { Regions } from "../memory/regions.js";
import type { Solver } from "../solver/solver.js";
import type { Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import type { Routine } from "../translate/routine.js";
import type { Sorts } from "../translate/sorts.js";
import type { Addresses } from "./addresses.js";
import { Coverage } from "./coverage.js";

/** Two routines to compare, from one memory. */
export interface Problem {
  readonly terms: Terms;
  readonly sorts: Sorts;
  readonly solver: Solver;
  readonly routines: Sides<Routine>;
  readonly addresses: Addresses;
  /** The memory at the start. */
  readonly initial: Term;
}

/** A problem under one choice of provisos. */
export interface Machine extends Problem {
  readonly provisos: Provisos;
  readonly regions: Regions;
  readonly memory: Memory;
  readonly equality: Equality;
  readonly coverage: Coverage;
}

export function machineOf(problem: Problem, provisos: Provisos): Machine {
  const { terms, solver } = problem;
  const regions = new Regions(terms);
  const memory = new Memory(terms, regions, provisos);
  return {
    ...problem,
    provisos,
    regions,
    memory,
    equality: new Equality(terms, memory, solver),
    coverage: new Coverage(),
  };
}
