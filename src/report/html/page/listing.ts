import type { Side } from "../../../base/result.js";
import type { Excerpt } from "../data.js";
import { columnsOf, isFocus, lineKey, type Mark, strongestByLine } from "../marks.js";
import { languageOf, type Token, tokens } from "../tokens.js";
import { element, reveal } from "../view/dom.js";

interface Line {
  row: HTMLElement;
  text: string;
  /** Offsets count from the start of the line. */
  tokens: Token[];
}

/** One side's source, coloured, with line numbers and the marks of a step. */
export class Listing {
  readonly element: HTMLElement;
  private readonly code: HTMLElement;
  private readonly caption = element("span", { class: "path" });
  private readonly lines = new Map<string, Line>();
  private marked: Line[] = [];

  constructor(side: Side, excerpts: readonly Excerpt[]) {
    const rows = excerpts.flatMap((excerpt, index) => {
      const label = excerpt.file === excerpts[index - 1]?.file ? "⋯" : excerpt.file;
      return [index > 0 && element("div", { class: "gap" }, label), ...this.rows(excerpt)];
    });
    const content = rows.length > 0 ? element("div", {}, rows) : element("p", { class: "note" }, "No source to show.");
    const attributes = { class: "listing", tabindex: "0", role: "group", "aria-label": `Source, ${side}` };
    this.code = element("div", attributes, content);
    this.nameFile(excerpts.at(0)?.file);
    const header = element("header", {}, element("b", {}, side), this.caption);
    this.element = element("div", { class: "pane" }, header, this.code);
  }

  /** Scrolls to the last mark. */
  mark(marks: readonly Mark[]): void {
    for (const line of this.marked) paint(line);
    this.marked = strongestByLine(marks).flatMap((mark) => {
      const line = this.lines.get(lineKey(mark.place.file, mark.place.line));
      if (line) paint(line, mark);
      return line ?? [];
    });
    const focus = this.code.querySelector("mark");
    if (!focus) return;
    this.nameFile(marks.at(-1)?.place.file);
    reveal(this.code, focus);
  }

  private nameFile(file = ""): void {
    this.caption.title = file;
    this.caption.replaceChildren(element("bdi", { dir: "ltr" }, file));
  }

  private rows({ file, firstLine, lines }: Excerpt): HTMLElement[] {
    // Read as one text, since a comment may span lines.
    const all = [...tokens(lines.join("\n"), languageOf(file))];
    let start = 0;
    let first = 0;
    return lines.map((text, index) => {
      const end = start + text.length;
      const row = element("div", { "data-line": String(firstLine + index) });
      const line: Line = { row, text, tokens: [] };
      while (first < all.length && all[first].end <= start) first++;
      for (let next = first; next < all.length && all[next].start < end; next++) {
        const token = all[next];
        line.tokens.push({ ...token, start: Math.max(0, token.start - start), end: Math.min(token.end, end) - start });
      }
      start = end + 1;
      this.lines.set(lineKey(file, firstLine + index), line);
      paint(line);
      return row;
    });
  }
}

function paint(line: Line, mark?: Mark): void {
  line.row.className = mark ? `line at-${mark.role}` : "line";
  const end = line.text.length;
  if (!mark || !isFocus(mark)) {
    line.row.replaceChildren(coloured(line, 0, end));
    return;
  }
  const [from, to] = columnsOf(mark, line.text);
  const focus = element("mark", {}, coloured(line, from, to));
  line.row.replaceChildren(element("span", {}, coloured(line, 0, from), focus, coloured(line, to, end)));
}

function coloured({ text, tokens }: Line, from: number, to: number): HTMLElement {
  const parts: (Node | string)[] = [];
  let done = from;
  for (const token of tokens) {
    const start = Math.max(token.start, from);
    const end = Math.min(token.end, to);
    if (start >= end) continue;
    parts.push(text.slice(done, start), element("span", { class: `tok-${token.kind}` }, text.slice(start, end)));
    done = end;
  }
  return element("span", {}, parts, text.slice(done, to));
}
