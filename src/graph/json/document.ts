import type { Limits } from "../../base/limits.js";
import type { InputError, Place } from "../../base/place.js";
import { TextSource } from "../../base/text.js";
import type { CaseJson, GraphJson, Id, Path } from "./format.js";
import { fieldError, offsetsOf, parseJson, spanOf } from "./text.js";
import { validate } from "./validate.js";

/** One range of a switch. `position` is its index in the file's list. */
export interface Case {
  low: bigint;
  high: bigint;
  next: number;
  position: number;
}

/** A file of flow-graph JSON that keeps the schema, and whose nodes have distinct ids. */
export class GraphDocument {
  readonly path: string;
  private readonly indices = new Map<string, number>();
  private nodeOffsets: number[] | undefined;

  /** Asynchronous only because the schema's validator is loaded on first use. */
  static async read(path: string, text: string, limits: Limits): Promise<GraphDocument> {
    const source = new TextSource(path, text);
    return new GraphDocument(source, await validate(source, parseJson(source, limits)));
  }

  private constructor(
    private readonly source: TextSource,
    readonly json: GraphJson,
  ) {
    this.path = source.path;
    for (const [index, { id }] of this.json.nodes.entries()) {
      const first = this.indices.get(`${id}`);
      if (first !== undefined) throw this.error(["nodes", index, "id"], `nodes[${first}] has this id too`);
      this.indices.set(`${id}`, index);
    }
  }

  error(path: Path, message: string): InputError {
    return fieldError(this.source, path, message);
  }

  locate(path: Path): Place {
    return this.source.locate(spanOf(this.source, path));
  }

  /** The index of the node that the field at `path` names. */
  target(id: Id, path: Path): number {
    const index = this.indices.get(`${id}`);
    if (index === undefined) throw this.error(path, `no node has the id ${JSON.stringify(id)}`);
    return index;
  }

  /** The cases of the switch at `node`, sorted, and checked to be disjoint. */
  cases(node: number, cases: readonly CaseJson[]): Case[] {
    const at = (position: number, field: string): Path => ["nodes", node, "cases", position, field];
    const ranges = cases.map(({ value, through = value, next }, position) => {
      const [low, high] = [BigInt(value), BigInt(through)];
      if (high < low) throw this.error(at(position, "through"), `must not be less than ${low}`);
      return { low, high, next: this.target(next, at(position, "next")), position };
    });
    ranges.sort((a, b) => Number(a.low - b.low));
    const overlap = ranges.find((range, index) => index > 0 && range.low <= ranges[index - 1].high);
    if (overlap) throw this.error(at(overlap.position, "value"), `another case has ${overlap.low} too`);
    return ranges;
  }

  /** The place that a node states, or else where it stands in the file. */
  place(node: number): Place {
    const stated = this.json.nodes[node].place;
    if (stated) return { file: stated.file, line: stated.line, column: stated.column ?? 1 };
    this.nodeOffsets ??= offsetsOf(this.source, (path) => path.length === 2 && path[0] === "nodes");
    return this.source.locate({ start: this.nodeOffsets[node], end: this.nodeOffsets[node] });
  }
}
