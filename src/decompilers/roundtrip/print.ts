import type { Span } from "../../base/place.js";
import { bracketed } from "./spell.js";
import { isNothing, type Tree } from "./tree.js";

/** A line of C, and what it was printed from. */
export interface Line {
  text: string;
  origin: Span;
}

export const PROTOTYPES = ["void pact(int);", "int pbool(int);", "int pval(int);"];

/** Indentation stops growing here, so that the text stays linear in the tree. */
const DEEPEST_INDENT = 40;

export function printOperand(tree: Tree): string {
  return tree.kind === "!" ? expression(tree) : bracketed(expression(tree));
}

function expression(tree: Tree): string {
  switch (tree.kind) {
    case "!":
      return `!${printOperand(tree.children[0])}`;
    case "&&":
    case "||":
      return tree.children.map(printOperand).join(` ${tree.kind} `);
    case ",":
      return tree.children.map(expression).join(", ");
    case "?": {
      const [test, yes, no] = tree.children.map(printOperand);
      return `${test} ? ${yes} : ${no}`;
    }
    default:
      return tree.text;
  }
}

function statementsOf(body: Tree): readonly Tree[] {
  return (body.kind === "block" ? body.children : [body]).filter((child) => !isNothing(child));
}

class Printer {
  readonly lines: Line[] = [];

  line(depth: number, text: string, origin: Span): void {
    this.lines.push({ text: "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + text, origin });
  }

  sequence(body: Tree, depth: number): void {
    const statements = statementsOf(body);
    for (const [index, child] of statements.entries()) {
      if (child.kind === "label" || child.kind === "case") {
        // Before C23, a label must mark a statement.
        const bare = (statements[index + 1]?.kind ?? "declaration") === "declaration";
        this.line(depth - 1, `${child.text}:${bare ? " ;" : ""}`, child.origin);
      } else {
        const last = this.statement(child, depth).trimEnd();
        const tested = child.kind === "do" && !isNothing(child.children[0]);
        if (last) this.line(depth, last, (tested ? child.children[0] : child).origin);
      }
    }
  }

  /** Prints `head` and its body. Returns what the next line must start with: a closing brace, or nothing. */
  private clause(head: string, origin: Span, body: Tree, depth: number): string {
    const statements = statementsOf(body);
    if (statements.length === 0) {
      this.line(depth, `${head} {}`, origin);
      return "";
    }
    const simple = statements.length === 1 && ["expression", "jump", "goto"].includes(statements[0].kind);
    this.line(depth, simple ? head : `${head} {`, origin);
    this.sequence(body, depth + 1);
    return simple ? "" : "} ";
  }

  /** Prints all of a statement but its last line, which it returns. */
  private statement(tree: Tree, depth: number): string {
    const { kind, text, children, origin } = tree;
    const [first, body, start, step] = children;
    const test = (): string => expression(first) || "1";
    switch (kind) {
      case "expression":
        return `${expression(first)};`;
      case "declaration":
        return isNothing(first) ? `${text};` : `${text} = ${printOperand(first)};`;
      case "jump":
        return `${text};`;
      case "goto":
        return `goto ${text};`;
      case "if":
        return this.conditional(tree, depth);
      case "while":
      case "switch":
        return this.clause(`${kind} (${test()})`, origin, body, depth);
      case "do":
        return `${this.clause("do", origin, body, depth)}while (${test()});`;
      case "for":
        return this.clause(`for (${[start, first, step].map(expression).join("; ")})`, origin, body, depth);
      default:
        this.line(depth, "{", origin);
        this.sequence(tree, depth + 1);
        return "}";
    }
  }

  private conditional({ children }: Tree, depth: number): string {
    let rest = "";
    for (const [index, arm] of children.entries()) {
      const lead = index === 0 ? "" : `${rest}else `;
      if (arm.kind === "arm") {
        rest = this.clause(`${lead}if (${expression(arm.children[0])})`, arm.origin, arm.children[1], depth);
      } else if (!isNothing(arm)) {
        rest = this.clause(lead.trimEnd(), arm.origin, arm, depth);
      }
    }
    return rest;
  }
}

/** The definition of `symbol`, with external linkage whatever it had. */
export function printFunction(symbol: string, body: Tree): Line[] {
  const printer = new Printer();
  printer.line(0, `void ${symbol}(void) {`, body.origin);
  printer.sequence(body, 1);
  printer.line(0, "}", { start: body.origin.end - 1, end: body.origin.end });
  return printer.lines;
}
