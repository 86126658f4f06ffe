import type { Outline } from "./outline.js";
import type { Simulation } from "./simulation.js";
import type { Sources } from "./sources.js";

/**
 * The header that declares most of a file's external functions, if a run leaves it out and no other declares them.
 * A build that compiles the file also switches that header on, and with it the file's types.
 */
export function ownHeaderLeftOut(sources: Sources, { on }: Simulation): Outline | undefined {
  const { outline } = sources.main;
  const headers = [...sources.files.keys()].filter((each) => each !== outline);
  if (headers.every(({ root }) => on.has(root))) return undefined;
  const votes = new Map<Outline | undefined, number>();
  for (const piece of outline.pieces) {
    const { chunk, branch, start } = piece;
    if (!chunk.isFunction || piece !== chunk.pieces[0] || !on.has(branch) || outline.kind(start) === "static") continue;
    const name = outline.declaredBy(piece).at(-1);
    const declarations = name === undefined ? [] : headers.flatMap((header) => header.declarationsOf(name));
    if (declarations.length === 0) continue;
    const header = declarations.some((it) => on.has(it.branch.outline.root))
      ? undefined
      : declarations[0].branch.outline;
    votes.set(header, (votes.get(header) ?? 0) + 1);
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}
