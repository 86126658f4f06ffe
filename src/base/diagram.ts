/** A graph ready to draw. Plain data, so it can cross to a worker or into a page. */
export interface Diagram {
  name: string;
  entry: number;
  nodes: DiagramNode[];
  edges: DiagramEdge[];
}

export interface DiagramNode {
  id: number;
  kind: "action" | "branch" | "set" | "end" | "state";
  label: string;
  line?: number;
}

export interface DiagramEdge {
  from: number;
  to: number;
  label?: string;
}

/** One side's graph with a counterexample's way through it. */
export interface MarkedDiagram extends Diagram {
  /** The nodes passed in each step, in order, its action last. The final entry leads to the parting. */
  path: number[][];
}
