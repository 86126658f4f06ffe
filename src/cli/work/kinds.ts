/** What an input holds. */
export type Kind = "c" | "program" | "graph";

/** What a file's name says that it holds. */
export function kindByName(path: string): Kind | undefined {
  if (/\.[chi]$/.test(path)) return "c";
  if (path.endsWith(".cfgkat")) return "program";
  return path.endsWith(".json") ? "graph" : undefined;
}

/** Whether JSON is meant as a flow graph. It need not parse: a broken graph must be reported, not passed over. */
export function looksLikeGraph(content: Uint8Array): boolean {
  // Without its zeros, UTF-16 reads as ASCII.
  const text = Buffer.from(content.buffer, content.byteOffset, content.length).toString("latin1").replaceAll("\0", "");
  const keys = ["function", "entry", "nodes"].filter((key) => new RegExp(`"${key}"\\s*:`).test(text));
  return /^[^\w"[{]*\{/.test(text) && (keys.length >= 2 || text.includes("flow-graph.schema.json"));
}
