import type { MarkedDiagram } from "../../base/diagram.js";
import type { Diagnostic } from "../../base/place.js";
import type { CommitSummary, Result, Sides } from "../../base/result.js";

/** Consecutive lines of one file. */
export interface Excerpt {
  file: string;
  firstLine: number;
  lines: string[];
}

export interface Entry {
  result: Result;
  sources?: Sides<Excerpt[]>;
  diagrams?: Sides<MarkedDiagram>;
}

/** All that the report's page knows. */
export interface ReportData {
  version: string;
  names: Sides<string>;
  entries: Entry[];
  warnings: readonly Diagnostic[];
  commits?: readonly CommitSummary[];
}
