import { type Expression, fold, subexpressions } from "../kat/syntax.js";
import { type Alphabet, type Atom, range, type Valuation } from "./alphabet.js";
import { booleanSemantics, type Contexts } from "./boolean-semantics.js";
import { acc, brk, type Continuation, floor, jmp, ret } from "./continuation.js";
import {
  type IndexedFamily,
  type LabeledFamily,
  leastFamily,
  prefix,
  START,
  sequencing,
  union,
} from "./guarded-language.js";

/** ⟦e⟧♯ and ⟦e⟧ˡ. */
interface Semantics {
  readonly start: IndexedFamily;
  from(label: string): IndexedFamily;
}

/** ⟦e⟧, cut to the words of at most `bound` actions. */
export function continuationSemantics(alphabet: Alphabet, e: Expression, bound: number): LabeledFamily {
  const { start, from } = fold<Expression, Semantics>(e, subexpressions, (part, operands) =>
    semanticsOf(alphabet, part, operands, bound),
  );
  return new Map([[START, start], ...alphabet.labels.map((label) => [label, from(label)] as const)]);
}

function semanticsOf(alphabet: Alphabet, e: Expression, operands: Semantics[], bound: number): Semantics {
  const empty: IndexedFamily = range(alphabet.valuations).map(() => []);
  const base = (start: IndexedFamily): Semantics => ({ start, from: () => empty });
  const skip = immediately(alphabet, acc);
  switch (e.kind) {
    case "assert":
      return base(where(booleanSemantics(alphabet, e.test), skip));
    case "action": {
      const words = skip.map((ends) => ends.flatMap((end) => range(alphabet.atoms).map((a) => prefix(a, e.name, end))));
      return base(bound > 0 ? words : empty);
    }
    case "assign":
      return base(immediately(alphabet, (i) => acc(alphabet.assign(i, e.indicator, e.value))));
    case "break":
      return base(immediately(alphabet, brk));
    case "return":
      return base(immediately(alphabet, () => ret));
    case "goto":
      return base(immediately(alphabet, (i) => jmp(e.label, i)));
    case "label":
      return { start: skip, from: (label) => (label === e.label ? skip : empty) };
    case "if":
      return branching(booleanSemantics(alphabet, e.test), operands[0], operands[1]);
    case "sequence":
      return operands.reduce((first, second) => sequence(first, second, bound), base(skip));
    case "while":
      return loop(booleanSemantics(alphabet, e.test), operands[0], skip, bound);
  }
}

/** { α · c(i) | α ∈ At } at each i. */
function immediately(alphabet: Alphabet, c: (i: Valuation) => Continuation): IndexedFamily {
  return range(alphabet.valuations).map((i) =>
    range(alphabet.atoms).map((atom) => ({ atoms: [atom], actions: [], continuation: c(i) })),
  );
}

/** The traces that start in a context of `b`. */
function where(b: Contexts, g: IndexedFamily): IndexedFamily {
  return g.map((language, i) => language.filter((trace) => b(i, trace.atoms[0])));
}

function either(b: Contexts, g: IndexedFamily, h: IndexedFamily): IndexedFamily {
  const notB = (i: Valuation, atom: Atom): boolean => !b(i, atom);
  return union(where(b, g), where(notB, h));
}

function branching(b: Contexts, e: Semantics, f: Semantics): Semantics {
  return { start: either(b, e.start, f.start), from: (label) => union(e.from(label), f.from(label)) };
}

function sequence(e: Semantics, f: Semantics, bound: number): Semantics {
  return {
    start: sequencing(e.start, f.start, bound),
    from: (label) => union(sequencing(e.from(label), f.start, bound), f.from(label)),
  };
}

function loop(b: Contexts, e: Semantics, skip: IndexedFamily, bound: number): Semantics {
  const floored = (g: IndexedFamily): IndexedFamily =>
    g.map((language) => language.map((trace) => ({ ...trace, continuation: floor(trace.continuation) })));
  const start: IndexedFamily = leastFamily(skip.length, (g) => either(b, floored(sequencing(e.start, g, bound)), skip));
  return { start, from: (label) => floored(sequencing(e.from(label), start, bound)) };
}
