import type { ArithmeticOperator } from "../base/integer.js";
import type { Span } from "../base/place.js";
import type { FunctionType, Type } from "./types.js";

// The tree is never deeper than the nesting limit: what real code chains without nesting
// (`else if`, `&&`, commas, labels) is a list. Spans count tokens after preprocessing.

/** What a name stands for. Every use of one declaration holds the same object. */
export type Declaration = Variable | Parameter | Global | Enumerator;

/** An object declared inside a function, and not `extern`. */
export interface Variable extends Span {
  readonly kind: "variable";
  readonly name: string;
  readonly type: Type;
  readonly storage: "automatic" | "static" | "thread";
  /** How many other variables of this name are in scope, and hidden, where this one is declared. */
  readonly shadows: number;
  /** What may bring a run to its declaration again. A label comes first. */
  readonly repeatedBy: "label" | "loop" | undefined;
  readonly initializer: Initializer | undefined;
  /** Attributes, `_Alignas` and `asm` names that may bear on behaviour, each in a canonical spelling: `cleanup(drop)`. */
  readonly attributes: readonly string[];
  /** The function that a `cleanup` attribute names. Undefined too where a macro hides it, and `attributes` tells. */
  readonly cleanup: Expression | undefined;
  /** Whether `sizeof`, `typeof` or what may be a macro is applied to it. */
  readonly measured: boolean;
}

export interface Parameter {
  readonly kind: "parameter";
  readonly name: string;
  /** Arrays and functions have decayed. */
  readonly type: Type;
  readonly position: number;
}

/** A function or an object with linkage. Its facts are those of all its declarations together. */
export interface Global {
  readonly kind: "global";
  readonly name: string;
  readonly type: Type;
  readonly noreturn: boolean;
  /** Declared `pure` or `const`. */
  readonly pure: boolean;
  readonly returnsTwice: boolean;
  /** Declared `static`. */
  readonly internal: boolean;
  readonly weak: boolean;
  /** Declared only by stand-ins, or by what a compiler marks as system headers. */
  readonly system: boolean;
  /** As those of a variable, sorted: `alias("impl")`, `asm("name")`, `visibility("hidden")`. */
  readonly attributes: readonly string[];
}

export interface Enumerator {
  readonly kind: "enumerator";
  readonly name: string;
  readonly type: Type;
  /** Where it cannot be computed: the last explicit initialiser and the distance from it. */
  readonly value: bigint | { readonly base: Expression; readonly offset: number };
}

export type Relation = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** Brackets and `__extension__` leave no node. `type` is before decay and promotion, with qualifiers. */
export type Expression = Span & { readonly type: Type } & (
    | { readonly kind: "integer"; readonly value: bigint }
    // A floating constant, `nullptr`, `__LINE__`, `__FILE__`, `__func__`: equal `text` means equal value and type.
    | { readonly kind: "literal"; readonly text: string }
    // Adjacent strings are joined. `text` is a canonical C spelling: equal exactly where prefix and code units are.
    | { readonly kind: "string"; readonly text: string }
    | { readonly kind: "name"; readonly name: string; readonly declaration: Declaration | undefined }
    | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expression }
    | {
        readonly kind: "update";
        readonly operator: "++" | "--";
        readonly prefix: boolean;
        readonly operand: Expression;
      }
    | {
        readonly kind: "binary";
        readonly operator: ArithmeticOperator | Relation;
        readonly left: Expression;
        readonly right: Expression;
      }
    | { readonly kind: "logical"; readonly operator: "&&" | "||"; readonly operands: readonly Expression[] }
    | {
        readonly kind: "assignment";
        /** Undefined for a plain `=`. */
        readonly operator: ArithmeticOperator | undefined;
        readonly target: Expression;
        readonly value: Expression;
      }
    | {
        readonly kind: "conditional";
        readonly test: Expression;
        /** Undefined in GNU's `a ?: b`. */
        readonly consequent: Expression | undefined;
        readonly alternative: Expression;
      }
    | { readonly kind: "comma"; readonly operands: readonly Expression[] }
    | {
        readonly kind: "call";
        readonly callee: Expression;
        readonly arguments: readonly Expression[];
        /** A decompiler's comment says that this call does not return. */
        readonly noreturn: boolean;
        /**
         * Set where the callee may be a macro, or is a builtin that goes by its operands' types or leaves them
         * unevaluated. It spells what such a callee could tell apart in the arguments, and their trees do not.
         */
        readonly macro?: string;
      }
    | { readonly kind: "index"; readonly base: Expression; readonly index: Expression }
    | { readonly kind: "member"; readonly base: Expression; readonly arrow: boolean; readonly name: string }
    | { readonly kind: "cast"; readonly operand: Expression }
    // `operand` is kept, unevaluated, beside its type `of`.
    | {
        readonly kind: "sizeof";
        readonly operator: "sizeof" | "_Alignof";
        readonly of: Type;
        readonly operand: Expression | undefined;
      }
    | { readonly kind: "compound"; readonly initializer: InitializerList; readonly static: boolean }
    // `text` spells its tokens, for where it is part of a type.
    | { readonly kind: "statements"; readonly body: Block; text(): string }
    | { readonly kind: "label-address"; readonly label: string }
    // Any other form with its own syntax: `va_arg`, `offsetof`, a `_Generic` that could not be resolved, a call
    // with a type for an argument. `text` spells all but the operands, types by their keys.
    | {
        readonly kind: "special";
        readonly text: string;
        readonly operands: readonly Expression[];
        readonly effects: boolean;
        /** Of `offsetof(T, a.b[i])`: `((T *)0)->a.b[i]`. */
        readonly member?: Expression;
      }
  );

export type UnaryOperator = "+" | "-" | "~" | "!" | "*" | "&" | "__real__" | "__imag__";

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export type Initializer = Expression | InitializerList;

export interface InitializerList extends Span {
  readonly kind: "list";
  readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initializer }[];
}

export type Designator =
  { readonly member: string } | { readonly low: Expression; readonly high: Expression | undefined };

/**
 * A label, `case` or `default` is a statement of its own, before the one it marks. Where the grammar wants
 * a single statement, the two are wrapped in a block. Labels are unique in a function: `__label__` ones get a suffix.
 */
export type Statement = Span &
  (
    | { readonly kind: "expression"; readonly expression: Expression }
    // One for each declarator of a local object.
    | { readonly kind: "declaration"; readonly variable: Variable }
    // A typedef or tag inside a function whose array lengths are evaluated here.
    | { readonly kind: "typedef"; readonly type: Type }
    // `;` and declarations that declare no object are empty blocks, or nothing.
    | { readonly kind: "block"; readonly body: readonly Statement[] }
    | { readonly kind: "if"; readonly arms: readonly Arm[]; readonly otherwise: Statement | undefined }
    | { readonly kind: "while" | "do"; readonly test: Expression; readonly body: Statement }
    | {
        readonly kind: "for";
        readonly init: Statement | undefined;
        readonly test: Expression | undefined;
        readonly step: Expression | undefined;
        readonly body: Statement;
      }
    | { readonly kind: "switch"; readonly subject: Expression; readonly body: Statement }
    | { readonly kind: "case"; readonly low: Expression; readonly high: Expression | undefined }
    | { readonly kind: "default" | "break" | "continue" }
    | { readonly kind: "label" | "goto"; readonly label: string }
    | { readonly kind: "computed-goto"; readonly target: Expression }
    | { readonly kind: "return"; readonly value: Expression | undefined }
    | {
        readonly kind: "asm";
        /** Qualifiers, template, constraints and clobbers, in a canonical spelling. */
        readonly text: string;
        readonly outputs: readonly Expression[];
        readonly inputs: readonly Expression[];
        readonly labels: readonly string[];
      }
    // Read, but with no meaning here: a nested function, `switch (/* incomplete */)`, an OpenMP pragma.
    | { readonly kind: "unsupported"; readonly reason: string }
  );

export type StatementOf<Kind extends Statement["kind"]> = Statement & { kind: Kind };
export type Block = StatementOf<"block">;

export interface Arm {
  readonly test: Expression;
  readonly body: Statement;
}

export interface FunctionSyntax {
  /** An old-style definition has the types of its parameters filled in. */
  readonly type: FunctionType;
  readonly parameters: readonly Parameter[];
  /** Every variable of the body, in order of declaration. */
  readonly variables: readonly Variable[];
  readonly hasStatementExpression: boolean;
  /** A call of each function that the body calls by name. */
  readonly calls: ReadonlyMap<string, ExpressionOf<"call">>;
  readonly body: Block;
}
