import { intType, LONG } from "../base/integer.js";
import type { Limits } from "../base/limits.js";
import { type Diagnostic, InputError, type Place } from "../base/place.js";
import { readUnit } from "../c/read.js";
import type { Statement } from "../c/syntax.js";
import type { TranslationUnit } from "../c/unit.js";
import type { GraphDocument } from "../graph/json/document.js";
import type { Id, Path, TextGraph, TextNode } from "../graph/json/format.js";
import { fragmentFault } from "./fragment.js";
import { someNode } from "./tree.js";

/** What places call the generated text, until they are mapped back. No file has this name. */
const GENERATED = "\0graph";
const INCLUDE = /^\s*#\s*include\s*<[\w./-]+>\s*$/;
const NEVER_RETURNS = "/* WARNING: Subroutine does not return */";

/** One line of the generated function, with the field that it comes from. */
interface Line {
  text: string;
  path: Path;
  /** The statements of the body that must start on this line, and no others. */
  statements: Statement["kind"][];
}

/** A graph of C expressions as a C function. Its places are those of the graph's nodes. */
export interface TextGraphUnit {
  unit: TranslationUnit;
  /** Maps back the place of a warning about the function's file. */
  relocate(diagnostic: Diagnostic): Diagnostic;
}

/**
 * Writes a graph as a function of labels and gotos and reads that as C, so that an expression means just what it
 * means in a C file. Throws an `InputError` with the field's path for any text that is not what its field is for.
 */
export function readTextGraph(document: GraphDocument, json: TextGraph, limits: Limits): TextGraphUnit {
  const lines = new Writer(document, json).lines();
  const pathOf = (place: Place | undefined): Path => lines[(place?.line ?? 0) - 1]?.path ?? [];
  const reject = ({ place, message }: Diagnostic): InputError => document.error(pathOf(place), message);
  let unit: TranslationUnit;
  try {
    unit = readUnit({ path: GENERATED, content: lines.map((line) => line.text).join("\n") }, { limits });
  } catch (error) {
    throw error instanceof InputError && error.diagnostic.place ? reject(error.diagnostic) : error;
  }
  const fault = faultOf(unit, json.function, lines);
  if (fault) throw reject(fault);

  const locate = (place: Place): Place => {
    const path = pathOf(place);
    return path[0] === "nodes" ? document.place(Number(path[1])) : document.locate(path);
  };
  return {
    unit: {
      ...unit,
      path: document.path,
      locate: (span) => locate(unit.locate(span)),
      diagnose: undefined,
    },
    relocate: (it) => (it.place?.file === GENERATED ? { message: it.message, place: locate(it.place) } : it),
  };
}

/** Whatever shows that the C front end did not read the lines as they were meant. */
function faultOf(unit: TranslationUnit, name: string, lines: readonly Line[]): Diagnostic | undefined {
  const at = (line: number, message: string): Diagnostic => ({ message, place: { file: GENERATED, line, column: 1 } });
  const head = lines.findIndex((line) => line.text.endsWith("{")) + 1;
  if (unit.errors.length > 0) return unit.errors[0];
  const [definition] = unit.functions.filter((it) => !it.included);
  if (definition && unit.locate(definition).line < head)
    return at(unit.locate(definition).line, "must not define a function");
  if (definition?.name !== name) return at(head, `must be the head of a C function named ${name}`);
  const parsed = definition.parse();
  if ("error" in parsed) return parsed.error;

  const found = lines.map((): string[] => []);
  for (const statement of parsed.syntax.body.body) {
    if (statement.start === statement.end) continue;
    const { line } = unit.locate(statement);
    if (
      someNode(
        statement,
        () => false,
        (expression) => expression.kind === "statements",
      )
    ) {
      return at(line, "must not hold statements");
    }
    const isCall = statement.kind === "expression" && statement.expression.kind === "call";
    if (statement.kind === "expression" && lines[line - 1].text.includes(NEVER_RETURNS) && !isCall) {
      return at(line, "must be a call, as it leads to an exit");
    }
    // One declaration may have several declarators.
    if (statement.kind !== "declaration" || found[line - 1].length === 0) found[line - 1].push(statement.kind);
  }
  const wrong = lines.findIndex((line, index) => `${line.statements}` !== `${found[index]}`);
  if (wrong < 0) return undefined;
  return at(wrong + 1, lines[wrong].path[0] === "locals" ? "must declare a variable" : "must be one C expression");
}

class Writer {
  constructor(
    private readonly document: GraphDocument,
    private readonly json: TextGraph,
  ) {}

  lines(): Line[] {
    const { declarations = [], locals = [], signature, entry, nodes } = this.json;
    const headPath = [signature === undefined ? "function" : "signature"];
    const head = this.fragment(signature ?? `void ${this.json.function}(void)`, headPath);
    return [
      ...declarations.map((text, index): Line => {
        const path = ["declarations", index];
        return {
          text: INCLUDE.test(text) ? text.replace(/\s+/g, " ") : this.declaration(text, path),
          path,
          statements: [],
        };
      }),
      { text: `${head} {`, path: headPath, statements: [] },
      ...locals.map((text, index): Line => {
        const path = ["locals", index];
        return { text: `${this.fragment(text.replace(/;\s*$/, ""), path)};`, path, statements: ["declaration"] };
      }),
      { text: this.jump(entry, ["entry"]), path: ["entry"], statements: ["goto"] },
      ...nodes.map((node, index): Line => {
        const { text, path, statements } = this.node(node, index);
        return { text: `${label(index)}: ${text}`, path, statements: ["label", ...statements] };
      }),
      { text: "}", path: headPath, statements: [] },
    ];
  }

  private node(node: TextNode, index: number): Line {
    const at = (field: string): Path => ["nodes", index, field];
    switch (node.kind) {
      case "action": {
        const path = at("action");
        const next = this.document.target(node.next, at("next"));
        const mark = this.json.nodes[next].kind === "exit" ? `${NEVER_RETURNS} ` : "";
        const text = `${mark}${this.fragment(node.action, path)}; goto ${label(next)};`;
        return { text, path, statements: ["expression", "goto"] };
      }
      case "branch": {
        const [yes, no] = [this.jump(node.yes, at("yes")), this.jump(node.no, at("no"))];
        return {
          text: `if (${this.fragment(node.test, at("test"))}) ${yes} else ${no}`,
          path: at("test"),
          statements: ["if"],
        };
      }
      case "switch": {
        const cases = this.document.cases(index, node.cases).map(({ low, high, position }) => {
          const path = [...at("cases"), position];
          const range = low === high ? [low] : [low, high];
          const values = range.map((value) => this.literal(value, path)).join(" ... ");
          return `case ${values}: ${this.jump(node.cases[position].next, [...path, "next"])}`;
        });
        const body = `${cases.join(" ")} default: ${this.jump(node.default, at("default"))}`;
        const path = at("subject");
        return { text: `switch (${this.fragment(node.subject, path)}) { ${body} }`, path, statements: ["switch"] };
      }
      case "jump":
        return { text: this.jump(node.next, at("next")), path: at("next"), statements: ["goto"] };
      default: {
        const value = node.kind === "return" && node.value !== undefined ? this.fragment(node.value, at("value")) : "";
        return { text: `return ${value};`, path: at("value"), statements: ["return"] };
      }
    }
  }

  /** The edge from anything but an action. */
  private jump(id: Id, path: Path): string {
    const target = this.document.target(id, path);
    if (this.json.nodes[target].kind !== "exit") return `goto ${label(target)};`;
    throw this.document.error(path, "only a call that does not return may lead to an exit");
  }

  private literal(value: bigint, path: Path): string {
    if (value < LONG.min || value > intType(64, false).max) throw this.document.error(path, "does not fit in 64 bits");
    return value < 0n ? `-${-value - 1n} - 1` : value > LONG.max ? `${value}u` : `${value}`;
  }

  private declaration(text: string, path: Path): string {
    return `${this.fragment(text.replace(/;\s*$/, ""), path, true)};`;
  }

  /** The text on one line, once it is seen to stay inside its place. */
  private fragment(text: string, path: Path, semicolons = false): string {
    const fault = fragmentFault(text, semicolons);
    if (fault) throw this.document.error(path, fault);
    return text.replace(/[\r\n]/g, " ");
  }
}

function label(node: number): string {
  return `graph_node_${node}`;
}
