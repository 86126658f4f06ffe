import type { Branch, Outline, Piece } from "./outline.js";
import type { Simulation } from "./simulation.js";
import type { Sources } from "./sources.js";

// What a file cannot be built without. With those branches off its types would be unknown, and little could be proved.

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

/**
 * For each name that the pieces use and a run leaves undeclared, the branches that would declare it. Only a record, a
 * member or what a stand-in has counts: any other name may well have another meaning in a header that is missing.
 */
export function declarationsLeftOut(sources: Sources, pieces: Iterable<Piece>, { on }: Simulation): Branch[][] {
  const lacking = new Map<string, Branch[]>();
  for (const { branch, start, end, directive, chunk } of pieces) {
    if (directive !== undefined || !chunk.isFunction || !on.has(branch)) continue;
    const { outline } = branch;
    for (let at = start; at < end; at++) {
      if (outline.kind(at) !== "identifier") continue;
      const [name, role] = [outline.ids[at], roleAt(outline, at)];
      if (lacking.has(`${role} ${name}`)) continue;
      const found = declarationsFor(sources, name, role);
      lacking.set(`${role} ${name}`, found.some((it) => on.has(it)) ? [] : found);
    }
  }
  return [...lacking.values()].filter((branches) => branches.length > 0);
}

type Role = "member" | "tag" | "callee" | "other";

function roleAt(outline: Outline, at: number): Role {
  const before = outline.kind(at - 1);
  if (before === "->" || before === ".") return "member";
  if (before === "struct" || before === "union") return "tag";
  return outline.kind(at + 1) === "(" ? "callee" : "other";
}

function declarationsFor(sources: Sources, name: number, role: Role): Branch[] {
  const isStandIn = ({ branch }: Piece): boolean => sources.files.get(branch.outline)?.source.origin === "built-in";
  const macros = sources.definitionsOf(name);
  const fits = ({ depth, branch, end }: Piece): boolean =>
    role === "tag" ? branch.outline.kind(end - 1) === "{" : depth > 0 === (role === "member");
  const declarations = role === "other" ? [] : sources.declarationsOf(name).filter(fits);
  const own = role === "callee" ? [...macros, ...declarations] : macros;
  return own.every(isStandIn) ? [...new Set([...macros, ...declarations].map(({ branch }) => branch))] : [];
}
