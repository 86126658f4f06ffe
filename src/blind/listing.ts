import type { Span } from "../base/place.js";
import { Unprintable } from "./code.js";
import { Names } from "./names.js";

/** A line of C, and where in the source it comes from. */
export interface Line {
  readonly text: string;
  readonly span?: Span;
}

/** A label is printed only if something jumps to it, and a jump only if its label is placed. */
export interface Label {
  readonly wanted: string;
  placed: boolean;
  used: boolean;
}

interface Item {
  readonly kind: "line" | "mark" | "jump" | "close";
  readonly what: string | Label;
  readonly depth: number;
  readonly span?: Span;
}

/** Clang refuses more than 256 levels of brackets. */
const DEEPEST = 250;
/** Indentation stops growing here, so that the text stays linear in the function. */
const DEEPEST_INDENT = 40;

/** The lines of one function's body, with their indentation and their labels. */
export class Listing {
  private readonly items: Item[] = [];
  private readonly labels = new Map<string, Label>();
  private depth = 1;

  line(text: string, span?: Span): void {
    this.add("line", text, span);
  }

  open(heading: string, span?: Span): void {
    this.line(`${heading} {`, span);
    if (++this.depth > DEEPEST)
      throw new Unprintable(`its blocks would nest over ${DEEPEST} deep, which clang refuses`);
  }

  reopen(heading: string, span?: Span): void {
    this.close(`${heading} {`, span);
    this.depth++;
  }

  close(trailer = "", span?: Span): void {
    this.depth--;
    this.add("close", `} ${trailer}`.trimEnd(), trailer ? span : undefined);
  }

  /** A `case` or a `default`. */
  mark(text: string, span: Span): void {
    this.add("mark", text, span);
  }

  /** The source's label of this name. */
  named(name: string): Label {
    const label = this.labels.get(name) ?? this.fresh(name);
    this.labels.set(name, label);
    return label;
  }

  fresh(wanted: string): Label {
    return { wanted, placed: false, used: false };
  }

  place(label: Label, span: Span): void {
    if (!label.placed) this.add("mark", label, span);
    label.placed = true;
  }

  jump(label: Label, span: Span): void {
    label.used = true;
    this.add("jump", label, span);
  }

  lines(): Line[] {
    const items = this.items.filter(({ what }) => typeof what === "string" || (what.placed && what.used));
    const names = new Names("L_");
    const known = new Map<Label, string>();
    const nameOf = (label: Label): string => {
      const name = known.get(label) ?? names.take(label.wanted.replace(/^(L_)*/, "L_"));
      known.set(label, name);
      return name;
    };
    return items.map(({ kind, what, depth, span }, index) => {
      const words = typeof what === "string" ? what : nameOf(what);
      // Before C23, a label must mark a statement.
      const bare = (items[index + 1]?.kind ?? "close") === "close";
      const text = kind === "mark" ? `${words}:${bare ? " ;" : ""}` : kind === "jump" ? `goto ${words};` : words;
      return { text: "  ".repeat(Math.min(kind === "mark" ? depth - 1 : depth, DEEPEST_INDENT)) + text, span };
    });
  }

  private add(kind: Item["kind"], what: Item["what"], span: Span | undefined): void {
    this.items.push({ kind, what, depth: this.depth, span });
  }
}
