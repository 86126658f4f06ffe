import type { ArithmeticOperator } from "../../base/integer.js";
import type { Form } from "../term.js";

// The shapes that schemas/flow-graph.schema.json allows. docs/flow-graphs.md says what they mean.

export type Id = string | number;
export type Integer = number | string;
export type OwnFlag = "traps" | "effects" | "conditional";

export type TermJson =
  | string
  | number
  | { op: "constant"; value: Integer; type: string }
  | { op: "indicator"; indicator: Id }
  | { op: "shared"; index: number }
  | { op: "undefined"; type?: string }
  | { op: "symbol"; name: string; type?: string; flags?: OwnFlag[] }
  | Composite;

export type Composite = { args: TermJson[] } & (
  | { op: "member"; ranges: [Integer, Integer][] }
  | { op: "choose" | "store" | "ordinal" | "traps" }
  | { op: "order"; total: boolean }
  | { op: "convert" | ArithmeticOperator; type: string }
  | { op: Exclude<Form, "symbol">; name: string; type?: string; flags?: OwnFlag[] }
);

export interface CaseJson {
  value: Integer;
  through?: Integer;
  next: Id;
}

interface Named {
  id: Id;
  place?: { file: string; line: number; column?: number };
}

type Flow<Primitive> =
  | { kind: "action"; action: Primitive; next: Id }
  | { kind: "branch"; test: Primitive; yes: Id; no: Id }
  | { kind: "switch"; subject: Primitive; cases: CaseJson[]; default: Id }
  | { kind: "jump"; next: Id };

export type TextNode = Named & (Flow<string> | { kind: "return"; value?: string } | { kind: "exit" });

export type TermNode = Named &
  (
    | Flow<TermJson>
    | { kind: "set"; indicator: Id; value: TermJson; next: Id }
    | { kind: "return" | "exit" | "trap" | "spin" | "reject" | "stuck"; reason?: string }
  );

interface Graph<Node> {
  version: 1;
  function: string;
  signature?: string;
  entry: Id;
  nodes: Node[];
}

export interface TextGraph extends Graph<TextNode> {
  primitives?: "c";
  declarations?: string[];
  locals?: string[];
}

export interface TermGraph extends Graph<TermNode> {
  primitives: "terms";
  detailed?: boolean;
  indicators?: { name: string; type: string }[];
  shared?: TermJson[];
}

export type GraphJson = TextGraph | TermGraph;

/** The keys and indices that lead to a field. */
export type Path = readonly (string | number)[];
