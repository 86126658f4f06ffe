import { SIDES, type Side, type Sides } from "../../base/result.js";
import { type FlowGraph, termOf } from "../../graph/flow.js";
import type { Term } from "../../graph/term.js";
import type { Local } from "../../lower/locals.js";

// Any one-to-one pairing of locals of equal type is sound, so all that follows is guessing.

/** Locals of the two sides that are taken for one. */
export type Pairing = Sides<Local>[];

/** For each local's key, a hash of each place where it is used. */
export type Contexts = ReadonlyMap<string, readonly number[]>;

/** Past this many locals of one type, only those that are used exactly alike are matched by their use. */
const MOST_SCORED = 200;
const MOST_EXCHANGES = 24;
/** Up to this many locals of one type, every exchange is tried. */
const FEW = 4;

/** The uses of the opaque locals with these keys, hashed so that renaming any of them changes nothing. */
export function contextsOf(graph: FlowGraph, keys: ReadonlySet<string>): Contexts {
  const contexts = new Map<string, number[]>([...keys].map((key) => [key, []]));
  const hashes = new Map<Term, number>();
  const hash = (term: Term): number => {
    let value = hashes.get(term);
    if (value === undefined) {
      // Neither the sense of a test nor the order of a comparison survives a rewrite.
      const parts = term.args.map(hash);
      if (term.op === "order") parts.sort((a, b) => a - b);
      const own = term.args.length === 0 ? (keys.has(term.name) ? 0 : term.id + 1) : hashText(term.op + term.name);
      value = parts.reduce(mix, own);
      hashes.set(term, value);
    }
    return value;
  };
  const visit = (term: Term, context: number): void => {
    if (term.op === "symbol") contexts.get(term.name)?.push(context);
    for (const [i, arg] of term.args.entries()) visit(arg, mix(context, term.op === "order" ? 0 : i));
  };
  for (const node of graph.nodes) if (node.kind !== "end") visit(termOf(node), hash(termOf(node)));
  return contexts;
}

/** Guesses which locals that only one side has are the same. */
export class Matcher {
  private readonly uses: Sides<(local: Local) => ReadonlySet<number>>;

  constructor(contexts: Sides<Contexts>) {
    const reader = (all: Contexts): ((local: Local) => ReadonlySet<number>) => {
      const sets = new Map([...all].map(([key, hashes]) => [key, new Set(hashes)]));
      return (local) => sets.get(local.key) ?? new Set();
    };
    this.uses = { left: reader(contexts.left), right: reader(contexts.right) };
  }

  /** From 0, for no use in common, to 1. */
  likeness({ left, right }: Sides<Local>): number {
    const [a, b] = [this.uses.left(left), this.uses.right(right)];
    const common = [...a].filter((hash) => b.has(hash)).length;
    return common === 0 ? 0 : common / (a.size + b.size - common);
  }

  /** The likeliest pairing: by use, and then in order of declaration. */
  best(locals: Sides<readonly Local[]>): Pairing {
    return groupsOf(locals, (local) => local.type).flatMap((group) => {
      const pairing: Pairing = [];
      const free = { left: new Set(group.left), right: new Set(group.right) };
      const take = (pair: Sides<Local>): void => {
        if (!free.left.has(pair.left) || !free.right.has(pair.right)) return;
        free.left.delete(pair.left);
        free.right.delete(pair.right);
        pairing.push(pair);
      };
      const rest = (): Sides<Local[]> => ({ left: [...free.left], right: [...free.right] });
      const alike = groupsOf(group, (local, side) => [...this.uses[side](local)].sort().join());
      for (const pair of alike.flatMap(zip)) take(pair);
      if (free.left.size + free.right.size <= MOST_SCORED) {
        const { left, right } = rest();
        const scored = left.flatMap((a) =>
          right.map((b) => ({ left: a, right: b, score: this.likeness({ left: a, right: b }) })),
        );
        for (const pair of scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)) take(pair);
      }
      for (const pair of zip(rest())) take(pair);
      return pairing;
    });
  }

  /** Other pairings worth a try: two pairs of one type exchange their partners. */
  *alternatives(pairing: Pairing): Generator<Pairing> {
    let count = 0;
    for (const [i, a] of pairing.slice(0, MOST_SCORED).entries()) {
      const kin = pairing.filter((pair) => pair.left.type === a.left.type);
      for (const b of kin.filter((pair) => pairing.indexOf(pair) > i)) {
        const exchanged = [
          { left: a.left, right: b.right },
          { left: b.left, right: a.right },
        ];
        const loss = this.likeness(a) + this.likeness(b) - this.likeness(exchanged[0]) - this.likeness(exchanged[1]);
        if (loss > 0 && kin.length > FEW) continue;
        if (count++ === MOST_EXCHANGES) return;
        yield pairing.map((pair) => (pair === a ? exchanged[0] : pair === b ? exchanged[1] : pair));
      }
    }
  }
}

function groupsOf(locals: Sides<readonly Local[]>, key: (local: Local, side: Side) => string): Sides<Local[]>[] {
  const groups = new Map<string, Sides<Local[]>>();
  for (const side of SIDES) {
    for (const local of locals[side]) {
      const name = key(local, side);
      const group = groups.get(name) ?? { left: [], right: [] };
      group[side].push(local);
      groups.set(name, group);
    }
  }
  return [...groups.values()];
}

function zip({ left, right }: Sides<readonly Local[]>): Pairing {
  return left.slice(0, right.length).map((local, i) => ({ left: local, right: right[i] }));
}

function mix(hash: number, part: number): number {
  return Math.imul(Math.imul(hash, 31) + part + 1, 0x9e3779b1) >>> 2;
}

function hashText(text: string): number {
  return [...text].reduce((hash, character) => mix(hash, character.charCodeAt(0)), 0);
}
