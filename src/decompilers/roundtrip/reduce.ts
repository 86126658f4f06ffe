import { applyEdits, type Edit, editsOf, sizeOf } from "./edits.js";
import { printFunction } from "./print.js";
import type { Tree } from "./tree.js";

export interface Oracle {
  /** Which of these functions, tried together in one file, still show the fault. */
  together(bodies: readonly Tree[]): Promise<boolean[]>;
  /** Whether this one shows it alone. If so, it is the smallest so far. */
  accept(body: Tree): Promise<boolean>;
}

const CANDIDATES_PER_FILE = 12;

interface Candidate {
  edits: readonly Edit[];
  body: Tree;
  text: string;
}

/** Hierarchical delta debugging (Misherghi and Su, 2006), with several candidates to each run of the tool. */
class Reduction {
  /** Whether each function tried so far shows the fault. */
  private readonly known = new Map<string, boolean>();

  constructor(
    private body: Tree,
    private readonly oracle: Oracle,
  ) {}

  /** Tries every edit once. Returns whether any was kept. */
  async pass(): Promise<boolean> {
    const start = this.body;
    const refuted = new Set<string>();
    for (;;) {
      const edits = editsOf(this.body)
        .filter((edit) => !refuted.has(edit.key))
        .slice(0, CANDIDATES_PER_FILE);
      if (edits.length === 0) return this.body !== start;
      const singles = await this.failing(edits.map((edit) => [edit]));
      const good = singles.map((candidate) => candidate.edits[0]);
      // Edits that work apart often work together, which saves a round for each.
      const joined = await this.failing(good.slice(1).map((_, index) => good.slice(0, index + 2)));
      const kept = await this.keepSmallest([...singles, ...joined]);
      for (const edit of edits) if (!kept || !good.includes(edit)) refuted.add(edit.key);
    }
  }

  private async failing(choices: readonly (readonly Edit[])[]): Promise<Candidate[]> {
    const size = sizeOf(this.body);
    const candidates = choices
      .map((edits) => ({ edits, body: applyEdits(this.body, edits) }))
      .filter(({ body }) => sizeOf(body) < size)
      .map((candidate) => ({
        ...candidate,
        text: printFunction("f", candidate.body)
          .map((line) => line.text)
          .join(),
      }));
    const fresh = [...new Map(candidates.map(({ text, body }) => [text, body]))].filter(
      ([text]) => !this.known.has(text),
    );
    const answers = fresh.length > 0 ? await this.oracle.together(fresh.map(([, body]) => body)) : [];
    for (const [index, [text]] of fresh.entries()) this.known.set(text, answers[index]);
    return candidates.filter(({ text }) => this.known.get(text));
  }

  /** A fault may depend on a function's neighbours or its address, so a candidate counts only once it fails alone. */
  private async keepSmallest(candidates: Candidate[]): Promise<boolean> {
    for (const { body, text } of candidates.sort((a, b) => sizeOf(a.body) - sizeOf(b.body))) {
      if (this.known.get(text) && (await this.oracle.accept(body))) {
        this.body = body;
        return true;
      }
      this.known.set(text, false);
    }
    return false;
  }
}

/** Shrinks `body`, which shows the fault alone, until no single edit of it does. */
export async function reduce(body: Tree, oracle: Oracle): Promise<void> {
  const reduction = new Reduction(body, oracle);
  while (await reduction.pass());
}
