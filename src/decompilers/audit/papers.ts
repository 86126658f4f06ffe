import type { MarkedDiagram } from "../../base/diagram.js";
import type { Place } from "../../base/place.js";
import type { Result, Side, Sides } from "../../base/result.js";
import type { Finding } from "../../compare/options.js";
import { visible } from "../../report/text/visible.js";
import { partingWords } from "../../report/wording.js";
import { retold } from "../retold.js";
import type { BinaryFunction, Dump } from "./dumps.js";
import type { Judged } from "./judge.js";

const LONGEST_COMMENT = 300;

/** A function of a binary, and all that is known of it. */
export interface Case extends Judged {
  subject: BinaryFunction;
  dump: Dump;
}

/**
 * The texts of one binary's audit: its graphs on the left, and on the right the decompiler's output, both plain and
 * annotated. Each function has one line of heading in all three, so the last two are numbered alike.
 */
export class Papers {
  private readonly graphs: string[] = [];
  private readonly output: string[] = [];
  private readonly annotated: string[] = [];

  constructor(
    /** The binary, and the file that holds the output. */
    private readonly files: Sides<string>,
    /** The lines of that file that come before this binary's. */
    private readonly offset = 0,
  ) {}

  get texts(): Record<"graphs" | "output" | "annotated", string> {
    const text = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");
    return { graphs: text(this.graphs), output: text(this.output), annotated: text(this.annotated) };
  }

  get length(): number {
    return this.output.length;
  }

  /** Adds a function to the texts, and gives its finding with places in them. */
  add({ subject, dump, graph, finding }: Case): Finding {
    const before = { left: this.graphs.length, right: this.offset + this.output.length };
    const locate = ({ file, line, column }: Place): Place => {
      if (file === "right") return { file: this.files.right, line: before.right + line, column };
      const address = graph?.addresses[line - 2] ?? subject.address;
      return { file: this.files.left, line: before.left + line, column, address };
    };
    // A text may name a call by its line, which on either side is one of the output.
    const words = (text: string): string =>
      reworded(text, dump.spellings ?? {}).replace(/(?<=\) of line )\d+/g, (line) => `${before.right + Number(line)}`);
    const start = (file: Side): Place => locate(finding.result.places?.[file] ?? { file, line: 1, column: 1 });
    const places = { left: { ...start("left"), address: subject.address }, right: start("right") };
    const result = { ...retold(finding.result, { locate, words }), file: this.files.left, name: subject.name, places };

    const title = `${subject.name} at ${subject.address}`;
    const lines = dump.output?.lines ?? [];
    const notes = notesOf(result, this.files.right);
    this.graphs.push(comment(title), ...(graph?.lines ?? []), "");
    this.output.push(comment(title), ...lines, "");
    this.annotated.push(
      comment(`${title}: ${clipped(verdictWords(result))}`),
      ...lines.map((line, index) => {
        const note = notes.get(before.right + index + 2);
        return note ? `${line}  ${comment(`cfgkat: ${clipped(note)}`)}` : line;
      }),
      "",
    );
    const drawn = (side: Side, diagram: MarkedDiagram): MarkedDiagram => ({
      ...diagram,
      name: subject.name,
      nodes: diagram.nodes.map((it) => ({ ...it, label: words(it.label), line: it.line && it.line + before[side] })),
    });
    const { diagrams } = finding;
    return {
      result,
      diagrams: diagrams && { left: drawn("left", diagrams.left), right: drawn("right", diagrams.right) },
    };
  }
}

/** Whether a text is empty, or starts as annotated output does. */
export function isAnnotated(text: string): boolean {
  return text === "" || /^\/\* .* at 0x[\da-f]+: (?:equivalent|different|unknown)/.test(text);
}

/** Undoes the driver's mending. */
function reworded(text: string, spellings: Readonly<Record<string, string>>): string {
  return text
    .replace(/^cfgkat_end\(\)$/, "/* the call does not return */")
    .replace(/\bcfgkat_jump\((?:\(long\))?(.*)\)/, (_, target) => `goto ${target.startsWith("0x") ? "" : "*"}${target}`)
    .replace(/[\w$]+/g, (word) => (Object.hasOwn(spellings, word) ? spellings[word] : word));
}

function verdictWords(result: Result): string {
  if (result.verdict === "different") {
    const unless = result.unless ? `, unless ${result.unless.map(({ text }) => text).join(" and ")}` : "";
    return `different, see line ${result.counterexample.right.place.line}${unless}`;
  }
  return result.verdict === "unknown" ? `unknown, ${result.reason.message}` : result.verdict;
}

/** What to say beside lines of the output. */
function notesOf(result: Result, file: string): Map<number, string> {
  if (result.verdict === "unknown") {
    const { place, message } = result.reason;
    return new Map(place?.file === file ? [[place.line, message]] : []);
  }
  if (result.verdict !== "different") return new Map();
  const { steps, when, left, right } = result.counterexample;
  const last = steps.at(-1);
  const wanted = `the binary ${partingWords(left).join(" ")} at ${left.place.address}`;
  const from = last ? `after line ${last.right.line}` : "from the start";
  const tests = when.length > 0 ? `, when ${when.map(({ text }) => text).join(" and ")}` : "";
  return new Map([
    [right.place.line, `${result.unless ? "perhaps wrong" : "wrong"}: ${wanted} instead, ${from}${tests}`],
  ]);
}

function clipped(text: string): string {
  return text.length > LONGEST_COMMENT ? `${text.slice(0, LONGEST_COMMENT)}…` : text;
}

/** A comment that nothing in `text` can end. */
function comment(text: string): string {
  return `/* ${visible(text).replaceAll("*/", "* /").replaceAll("/*", "/ *")} */`;
}
