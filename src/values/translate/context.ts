import type { Intervals } from "../../base/intervals.js";
import type { Span } from "../../base/place.js";
import type { Expression, FunctionSyntax, Initializer, Statement, Variable } from "../../c/syntax.js";
import type { Type } from "../../c/types.js";
import type { TranslationUnit } from "../../c/unit.js";
import type { Calls } from "../../lower/calls.js";
import type { Site } from "../memory/provisos.js";
import type { Region, Term } from "../terms/term.js";
import type { Terms } from "../terms/terms.js";
import type { Builder } from "./builder.js";
import type { Operators, Value } from "./operators.js";
import type { Block, Local } from "./routine.js";
import type { Sorts } from "./sorts.js";

// What the parts of the translation share. They call each other through `Context`.

/** A function definition, parsed, with the file that gives its names their meaning. */
export interface Body {
  readonly name: string;
  readonly syntax: FunctionSyntax;
  readonly unit: TranslationUnit;
  readonly calls: Calls;
  /** Empty in the file that is compared. In another, it keeps that file's private names apart. */
  readonly prefix: string;
}

/** What a visible function may do, as far as its callers can tell. */
export interface Summary {
  /** It neither writes memory that outlives it nor is observed. */
  readonly silent: boolean;
  /** The globals and the pointer parameters through which it may write. Undefined for anywhere. */
  readonly writes?: { readonly globals: readonly Expression[]; readonly parameters: readonly number[] };
  readonly borrows: boolean;
  readonly results?: Intervals;
  /** The definitions from which that is known. */
  readonly sources?: readonly Body[];
}

/** How one side sees the functions that it calls. */
export interface Program {
  /** The other side's names for its functions and globals. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The body to put in place of a call. */
  inline(name: string, caller: Body): Body | undefined;
  summary(name: string, caller: Body): Summary | undefined;
  /** Whether no pointer can point to the `static` scalar of this name in the compared file. */
  isUnaddressed(name: string): boolean;
  /** Whether the user says that its calls are actions, whatever is known of it. */
  isImpure(name: string): boolean;
}

/** A block, or the rest of one after a variable that has a cleanup. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly depth: number;
  /** The locals in memory that die with it. */
  readonly locals: { readonly local: number; readonly site: Site }[];
  readonly cleanup?: Variable;
}

/** Where a jump leads. A label's scope is set when the label is met. */
export interface Target {
  readonly block: Block;
  scope: Scope | undefined;
}

export interface Case {
  readonly low: Expression;
  readonly high: Expression | undefined;
  readonly target: Block;
}

/** One run of one function's body: the function that is compared, or a call that is inlined. */
export interface Frame {
  readonly body: Body;
  readonly caller: Frame | undefined;
  scope: Scope;
  readonly labels: Map<string, Target>;
  /** The jumps whose way out of scopes is emitted once all is known. */
  readonly jumps: { readonly block: Block; readonly from: Scope; readonly to: Target }[];
  breaking?: Target;
  continuing?: Target;
  switching?: { readonly cases: Case[]; otherwise?: Block };
  /** Leaves the function with this value. */
  readonly leave: (value: Value | undefined, site: Site) => void;
}

export interface RegisterPlace {
  readonly register: number;
  readonly type: Type;
}

export interface MemoryPlace {
  readonly address: Term;
  readonly type: Type;
  readonly site: Site;
  readonly bounds?: Region;
  readonly record?: Region;
  readonly safe?: boolean;
  /** Though its type is not known, it is known not to be an array. */
  readonly scalar?: boolean;
  readonly unnamed?: boolean;
  /** It ends a record, so as an array it may run on. */
  readonly last?: boolean;
}

/** What an lvalue stands for. */
export type Place = RegisterPlace | MemoryPlace;

/** What earlier translations of a function have shown of its variables. */
export interface Usage {
  readonly inMemory: WeakSet<object>;
  /** Assigned as a whole, so not an array. */
  readonly assigned: WeakSet<object>;
  /** May be read after a call returns for the second time. */
  readonly resumed: WeakSet<object>;
}

export interface Context {
  readonly terms: Terms;
  readonly sorts: Sorts;
  readonly builder: Builder;
  readonly operators: Operators;
  readonly program: Program;
  readonly usage: Usage;
  readonly locals: Local[];
  /** The index in `locals` of each declaration and compound literal. */
  readonly indices: Map<object, number>;
  /** The declarations in memory of the helpers that have been left. Inlined again, each gets another local. */
  readonly ended: Set<object>;
  /** The number of elements of each variable-length array. */
  readonly lengths: Map<Variable, Term>;
  readonly named: Set<string>;
  readonly fixtures: string[];
  /** A variable in a register turned out to need an address, so the code so far is void. */
  again: boolean;
  frame: Frame;
  site(span: Span): Site;
  value(expression: Expression): Value;
  condition(expression: Expression, yes: Block, no: Block): void;
  statement(statement: Statement): void;
  initialize(place: Place, initializer: Initializer): void;
  /** Puts a function's body in place of a call. */
  expand(body: Body, args: readonly Value[]): Value;
}
