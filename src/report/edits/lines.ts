import { diffArrays } from "diff";
import { splitLines } from "../html/excerpts.js";
import { tokens } from "../html/tokens.js";

/** Beyond this many added and removed lines, all between the first and the last of them counts as rewritten. */
const MOST_EDITS = 4000;

/** Consecutive lines, counted from 1, `end` excluded. */
interface Lines {
  start: number;
  end: number;
}

/** Lines of the left version, and those that stand in their place on the right. Either may be none. */
interface Hunk {
  left: Lines;
  right: Lines;
}

/** The lines of a C text with its comments blanked. */
export function codeLines(text: string): string[] {
  let code = "";
  for (const { kind, start, end } of tokens(text, "c")) {
    if (kind === "comment") code += text.slice(code.length, start) + text.slice(start, end).replace(/[^\r\n]/g, " ");
  }
  return splitLines(code + text.slice(code.length));
}

/** How two versions of a file differ, line by line, as a pull request shows it. */
export class LineEdits {
  /** The right version, without comments. */
  readonly code: readonly string[];
  /** The lines of the right version that are new, in order. One that differs only in comments or spaces is not. */
  readonly edited = new Set<number>();
  /** The lines of the right version before which code was taken out. */
  readonly gaps: number[] = [];
  private readonly hunks: readonly Hunk[];

  constructor(left: string, right: string) {
    this.code = codeLines(right);
    this.hunks = left === right ? [] : hunksOf(splitLines(left), splitLines(right));
    const old = this.hunks.length > 0 ? codeLines(left) : [];
    const bare = (lines: readonly string[], { start, end }: Lines): string[] =>
      lines.slice(start - 1, end - 1).map((line) => line.replace(/\s+/g, ""));
    for (const hunk of this.hunks) {
      const [before, after] = [bare(old, hunk.left), bare(this.code, hunk.right)];
      const known = new Set(before);
      const size = this.edited.size;
      for (const [index, line] of after.entries())
        if (line && !known.has(line)) this.edited.add(hunk.right.start + index);
      if (size === this.edited.size && before.join("") !== after.join(""))
        this.gaps.push(this.within(hunk.right.start));
    }
  }

  /** The line of the right version that stands where a line of the left stood. */
  counterpart(line: number): number {
    const hunk = this.hunks.findLast(({ left }) => left.start <= line);
    if (!hunk) return line;
    const { left, right } = hunk;
    if (line >= left.end) return this.within(line - left.end + right.end);
    return this.within(Math.max(right.start, Math.min(right.start + line - left.start, right.end - 1)));
  }

  /** Whether a line of the left version was changed or taken out. */
  replaces(line: number): boolean {
    return this.hunks.some(({ left }) => left.start <= line && line < left.end);
  }

  private within(line: number): number {
    return Math.max(1, Math.min(line, this.code.length));
  }
}

function hunksOf(left: string[], right: string[]): Hunk[] {
  const changes = diffArrays(left, right, { maxEditLength: MOST_EDITS });
  if (!changes) return [middleOf(left, right)];
  const hunks: Hunk[] = [];
  const at = { left: 1, right: 1 };
  let open: Hunk | undefined;
  for (const { added, removed, count } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) {
      open = { left: { start: at.left, end: at.left }, right: { start: at.right, end: at.right } };
      hunks.push(open);
    }
    if (!added) at.left += count;
    if (!removed) at.right += count;
    if (open) [open.left.end, open.right.end] = [at.left, at.right];
  }
  return hunks;
}

function middleOf(left: readonly string[], right: readonly string[]): Hunk {
  const most = Math.min(left.length, right.length);
  let [head, tail] = [0, 0];
  while (head < most && left[head] === right[head]) head++;
  while (head + tail < most && left.at(-1 - tail) === right.at(-1 - tail)) tail++;
  const rest = (lines: readonly string[]): Lines => ({ start: head + 1, end: lines.length - tail + 1 });
  return { left: rest(left), right: rest(right) };
}
