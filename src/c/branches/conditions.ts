import type { Limits } from "../../base/limits.js";
import type { Lexicon } from "../lex/lexicon.js";
import { evaluateCondition, type Surroundings } from "../preprocess/condition.js";
import { Expander } from "../preprocess/expander.js";
import { type Macro, type Packed, spell } from "../preprocess/macros.js";
import type { Branch, Conditional } from "./outline.js";

/** Stands for a macro, or for the answer to a call, that may be anything. */
export const OPEN = Symbol("open");

/** What conditions are evaluated against. */
export interface Facts {
  macro(name: number, spelling: string): Macro | undefined | typeof OPEN;
  /** Undefined for what the preprocessor would answer by itself. */
  answer(call: string): bigint | undefined | typeof OPEN;
  hasHeader(operand: string, next: boolean): boolean;
}

class Exhausted extends Error {}

/** Evaluates the conditions of outlines in three-valued logic. */
export class Conditions implements Surroundings {
  readonly nesting: number;
  /** The first open macro or call that was met since this was cleared. */
  firstOpen: string | undefined;
  private readonly expander: Expander;
  private readonly met = new Set<Macro>();

  constructor(
    readonly lexicon: Lexicon,
    limits: Limits,
    private readonly facts: Facts,
  ) {
    this.nesting = limits.nesting;
    this.expander = new Expander(lexicon, { get: (name) => this.known(name) }, limits, () => {
      throw new Exhausted();
    });
  }

  /** The branch that is on, or undefined if that depends on something open. Those after `last` are all one. */
  choose({ branches }: Conditional, last?: Branch): Branch | undefined {
    for (const [i, branch] of branches.entries()) {
      const holds = this.holds(branch);
      if (holds !== false) return holds && branch;
      if (branch === last) return branches[i + 1];
    }
    return undefined;
  }

  /** Whether a branch is off, whatever is open. */
  excludes(branch: Branch): boolean {
    const branches = branch.conditional?.branches ?? [];
    const earlier = branches.slice(0, branches.indexOf(branch));
    return this.holds(branch) === false || earlier.some((each) => this.holds(each) === true);
  }

  expand(line: readonly Packed[], condition = false): Packed[] {
    return this.guarded(() => this.expander.expand(line, undefined, condition)) ?? [];
  }

  isMacro(name: number): boolean {
    return this.known(name) !== undefined;
  }

  isOpen(subject: number | string): boolean {
    const text = typeof subject === "string" ? subject : this.lexicon.spellings[subject];
    const open = (typeof subject === "string" ? this.facts.answer(subject) : this.facts.macro(subject, text)) === OPEN;
    if (open) this.firstOpen ??= text;
    return open;
  }

  answer(call: string): bigint | undefined {
    const answer = this.facts.answer(call);
    return answer === OPEN ? undefined : answer;
  }

  hasHeader(operand: readonly Packed[], next: boolean): boolean {
    return this.facts.hasHeader(spell(operand, this.lexicon), next);
  }

  line(): number {
    return 1;
  }

  warn(): void {}

  /** As for the preprocessor, a condition that cannot be evaluated is false. */
  private holds({ directive, line }: Branch): boolean | undefined {
    const before = this.firstOpen;
    this.firstOpen = undefined;
    const outcome = this.guarded(() => evaluateCondition(directive, line, this.expander, this));
    if (typeof outcome !== "boolean" && this.firstOpen !== undefined) return undefined;
    this.firstOpen = before;
    return outcome === true;
  }

  private known(name: number): Macro | undefined {
    const macro = this.lexicon.words[name] ? this.facts.macro(name, this.lexicon.spellings[name]) : undefined;
    if (macro === OPEN || !macro) return undefined;
    this.met.add(macro);
    return macro;
  }

  /** Outlines and their macros outlive an expansion that is cut short. */
  private guarded<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      for (const macro of this.met) macro.expanding = false;
      if (error instanceof Exhausted) return undefined;
      throw error;
    }
  }
}
