/** Bounds on work. None counts seconds, so a verdict repeats on any machine. */
export interface Limits {
  /** Bytes in one input file. */
  fileSize: number;
  /** Depth of nested statements, brackets and operators in C. */
  nesting: number;
  /** Tokens that macros may produce in one file. */
  macroExpansion: number;
  /** Depth of nested `#include`. */
  includeDepth: number;
  /** States explored in one comparison. */
  states: number;
  /** Steps of the solver in one comparison. */
  solverWork: number;
  /** Configurations of macros compared for one file. */
  configurations: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  fileSize: 128 * 1024 * 1024,
  nesting: 1000,
  macroExpansion: 20_000_000,
  includeDepth: 200,
  states: 2_000_000,
  solverWork: 200_000_000,
  configurations: 32,
};

export const LIMIT_FLAGS: Readonly<Record<keyof Limits, string>> = {
  fileSize: "--max-file-size",
  nesting: "--max-nesting",
  macroExpansion: "--max-macro-expansion",
  includeDepth: "--max-include-depth",
  states: "--max-states",
  solverWork: "--max-solver-work",
  configurations: "--max-configurations",
};

const UNITS: Readonly<Record<keyof Limits, string>> = {
  fileSize: "bytes in a file",
  nesting: "levels of nesting",
  macroExpansion: "tokens from macros",
  includeDepth: "nested includes",
  states: "states",
  solverWork: "solver steps",
  configurations: "configurations",
};

export function limitMessage(limit: keyof Limits, limits: Limits): string {
  return `over the limit of ${limits[limit]} ${UNITS[limit]}; ${LIMIT_FLAGS[limit]} raises it`;
}

/** The limits for a try that is worth only so much. */
export function atMost(limits: Limits, states: number, solverWork: number = limits.solverWork): Limits {
  return { ...limits, states: Math.min(limits.states, states), solverWork: Math.min(limits.solverWork, solverWork) };
}
