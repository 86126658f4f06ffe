// Opens loops and swaps branches by editing a file's text. It takes only the extents of statements from the parser,
// and nothing from the lowering, so the checker and it cannot share a mistake about control flow.
import type { Statement, StatementOf } from "../../src/c/syntax.js";
import type { FunctionDefinition, TranslationUnit } from "../../src/c/unit.js";
import { type Edit, Editor } from "./editor.js";
import { childrenOf, type Node, statementsOf } from "./nodes.js";

export interface Rewrite {
  text: string;
  /** The functions in which a loop or a branch was rewritten. */
  changed: Set<string>;
  loops: number;
  branches: number;
  /** Loops and branches that a macro gave, or that a directive cuts through. */
  left: number;
}

type Loop = StatementOf<"while" | "do" | "for">;
type Range = readonly [from: number, to: number];

const LOOP_PARTS = ["init", "test", "step", "body"] as const;
type LoopParts<Part> = Record<(typeof LOOP_PARTS)[number], Part>;

interface Opening {
  loop: Loop;
  keyword: number;
  ranges: LoopParts<Range>;
  /** What its labels start with. Without one, it becomes a `for (;;)`. */
  label?: string;
}

/** Also puts a `;` in every body that is written out, so that its tokens are not the same as before. */
export function rewrite(unit: TranslationUnit): Rewrite {
  const editor = new Editor(unit);
  const result: Rewrite = { text: "", changed: new Set(), loops: 0, branches: 0, left: 0 };
  const edits = editor.definitions().flatMap((definition) => new Rewriter(editor, result).editsOf(definition));
  return { ...result, text: editor.text(edits) };
}

function isLoop(statement: Statement): statement is Loop {
  return statement.kind === "while" || statement.kind === "do" || statement.kind === "for";
}

/** Each `break` or `continue` below a node that leaves it. */
function jumpsOut(node: Node, kind: "break" | "continue"): Statement[] {
  if ("statement" in node) {
    const { statement } = node;
    if (statement.kind === kind) return [statement];
    if (isLoop(statement) || (kind === "break" && statement.kind === "switch")) return [];
  }
  return childrenOf(node).flatMap((child) => jumpsOut(child, kind));
}

/** Whether text means the same to the preprocessor after a move. */
function isMovable(text: string): boolean {
  let depth = 0;
  for (const [, directive] of text.matchAll(/^[ \t]*#[ \t]*([a-z]+)/gm)) {
    if (directive.startsWith("if")) depth++;
    else if (depth === 0 && /^(?:el|endif)/.test(directive)) return false;
    else if (directive === "endif") depth--;
    else if (/^(?:define|undef|include)/.test(directive)) return false;
  }
  return depth === 0;
}

class Rewriter {
  private edits: Edit[] = [];

  constructor(
    private readonly editor: Editor,
    private readonly counts: Rewrite,
  ) {}

  editsOf(definition: FunctionDefinition): Edit[] {
    const { editor } = this;
    const parsed = definition.parse();
    const statements = "syntax" in parsed ? statementsOf(parsed.syntax.body) : [];
    // An edit swallows those inside it, so the jumps go first, and then each statement after its parts.
    const openings = new Map<Statement, Opening | undefined>(
      statements.filter(isLoop).map((it) => [it, this.plan(it)]),
    );
    for (const statement of statements) {
      const opening = openings.get(statement);
      // The branch into the handler of a `__try` has no text.
      if (statement.kind === "if" && statement.end > statement.start) this.swapArms(statement);
      else if (opening) this.open(opening);
      else if (isLoop(statement)) this.counts.left++;
    }
    if (this.edits.length > 0) this.counts.changed.add(definition.name);
    const brace = definition.end - 1;
    if (editor.written(brace)) this.edits.push({ from: editor.before(brace), to: editor.before(brace), text: ";" });
    return this.edits;
  }

  private swapArms({ start, end, arms, otherwise }: StatementOf<"if">): void {
    // A body that is only a comment has no tokens to move it by.
    const bodies = [...arms.map((arm) => arm.body), ...(otherwise ? [otherwise] : [])];
    if (bodies.flatMap(statementsOf).some((it) => it.start === end && it.kind === "expression")) {
      this.counts.left += arms.length;
      return;
    }
    for (let index = arms.length - 1; index >= 0; index--) {
      const keyword = index === 0 ? this.editor.next("if", start) : arms[index - 1].body.end + 1;
      this.counts[this.swap(keyword, arms[index].body.end, end) ? "branches" : "left"]++;
    }
  }

  /** `middle` is the token after the first branch: the `else`, if there is one. */
  private swap(keyword: number, middle: number, end: number): boolean {
    const { editor } = this;
    const close = editor.next(")", keyword + 2);
    const hasElse = middle < end;
    if (!editor.written(keyword, close, hasElse ? middle : close)) return false;
    if (!editor.separable({ start: keyword, end })) return false;
    const to = editor.after(end - 1);
    const ranges: Range[] = [
      [editor.after(keyword), editor.after(close)],
      [editor.after(close), hasElse ? editor.before(middle) : to],
      [hasElse ? editor.after(middle) : to, to],
    ];
    if (!this.areMovable(ranges)) return false;
    const [test, yes, no] = ranges.map((range) => this.take(range));
    this.edits.push({ from: editor.before(keyword), to, text: `if (!${test}) {${no} } else {${yes} }` });
    return true;
  }

  /** Takes turns between `for (;;)` and gotos, where a loop allows both. For gotos, it edits the loop's jumps. */
  private plan(loop: Loop): Opening | undefined {
    const { editor } = this;
    const keyword = editor.next(loop.kind, loop.start);
    const ranges = editor.separable({ start: keyword, end: loop.end }) && this.rangesOf(loop, keyword);
    if (!ranges || !this.areMovable(Object.values(ranges))) return undefined;
    const continues = jumpsOut({ statement: loop.body }, "continue");
    const jumps = [...jumpsOut({ statement: loop.body }, "break"), ...continues];
    const allowsGotos = editor.written(...jumps.map((jump) => jump.end - 2));
    const allowsEndless = continues.length === 0 || loop.kind === "while";
    if (!allowsGotos && !allowsEndless) return undefined;
    const number = this.counts.loops++;
    if (!allowsGotos || (allowsEndless && loop.test && number % 2 === 1)) return { loop, keyword, ranges };
    const label = `loop${number}`;
    for (const { kind, end } of jumps) {
      this.edits.push({ from: editor.before(end - 2), to: editor.after(end - 2), text: `goto ${label}_${kind}` });
    }
    return { loop, keyword, ranges, label };
  }

  private open({ loop, keyword, ranges, label }: Opening): void {
    const [init, test, step, body] = LOOP_PARTS.map((part) => this.take(ranges[part]));
    const exit = loop.test ? `if (!(${test})) ${label ? `goto ${label}_break` : "break"};` : test;
    const [first, last] = loop.kind === "do" ? ["", exit] : [exit, `${step};`];
    const text = label
      ? `{ ${init}; ${label}:; ${first} ${body} ${label}_continue:; ${last} goto ${label}; ${label}_break:; }`
      : `{ ${init}; for (;;) { ${first} ${body} ${last} } }`;
    this.edits.push({ from: this.editor.before(keyword), to: this.editor.after(loop.end - 1), text });
  }

  private rangesOf(loop: Loop, keyword: number): LoopParts<Range> | undefined {
    const { editor } = this;
    const between = (a: number, b: number): Range => [editor.after(a), editor.before(b)];
    const none: Range = [0, 0];
    if (loop.kind === "do") {
      const [middle, last] = [loop.body.end, loop.end - 1];
      if (!editor.written(keyword, middle, last)) return undefined;
      return { init: none, test: between(middle, last), step: none, body: between(keyword, middle) };
    }
    const open = keyword + 1;
    const close = editor.next(")", open + 1);
    if (!editor.written(keyword, open, close)) return undefined;
    const body: Range = [editor.after(close), editor.after(loop.end - 1)];
    if (loop.kind === "while") return { init: none, test: between(open, close), step: none, body };
    const first = editor.next(";", open + 1);
    const second = editor.next(";", first + 1);
    if (!editor.written(first, second)) return undefined;
    return { init: between(open, first), test: between(first, second), step: between(second, close), body };
  }

  private areMovable(ranges: readonly Range[]): boolean {
    return ranges.every(([from, to]) => isMovable(this.editor.text([], from, to)));
  }

  /** A stretch of text with the edits made in it so far, which are thereby used up. */
  private take([from, to]: Range): string {
    const isInside = (edit: Edit): boolean => edit.from >= from && edit.to <= to;
    const text = this.editor.text(this.edits.filter(isInside), from, to);
    this.edits = this.edits.filter((edit) => !isInside(edit));
    return text;
  }
}
