import type { Block, Branch } from "../translate/routine.js";

// A false proviso can make an assertion or a check fail on every run. Both sides then stop, and agree whatever follows.

const LONGEST_FAILURE = 6;

/** The blocks that a proof has reached, and the outcomes that it has taken at each branch. */
export class Coverage {
  private readonly taken = new Map<Branch, boolean | "both">();
  private readonly reached = new Set<Block>();

  reach(block: Block): void {
    this.reached.add(block);
  }

  hasReached(block: Block): boolean {
    return this.reached.has(block);
  }

  /** Gives the block that the outcome leads to. */
  take(branch: Branch, outcome: boolean): Block {
    this.taken.set(branch, (this.taken.get(branch) ?? outcome) === outcome ? outcome : "both");
    return outcome ? branch.yes : branch.no;
  }

  /** The branches at which every run took the way that ends the program, although the other does not. */
  fatal(): Branch[] {
    return [...this.taken].flatMap(([branch, outcome]) =>
      outcome !== "both" && exits(branch.yes) === outcome && exits(branch.no) !== outcome && branch.test.open
        ? branch
        : [],
    );
  }
}

function exits(start: Block): boolean {
  let { end } = start;
  for (let i = 0; i < LONGEST_FAILURE && (end.kind === "jump" || end.kind === "observe"); i++) ({ end } = end.next);
  return end.kind === "exit";
}
