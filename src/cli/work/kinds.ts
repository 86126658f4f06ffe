/** What an input holds. */
export type Kind = "c" | "program" | "graph";

/** What a file's name says that it holds. */
export function kindByName(path: string): Kind | undefined {
  if (/\.[chi]$/.test(path)) return "c";
  if (path.endsWith(".cfgkat")) return "program";
  return path.endsWith(".json") ? "graph" : undefined;
}

const UNREAD_SOURCE =
  /\.(?:[SsC]|sx|asm|[yl]|yy|ll|lex|cc|cpp|cxx|c\+\+|hh|hpp|hxx|ipp|tcc|m|mm|cuh?|rl|re|gperf|pgc|lds?|[ch]\.(?:cmake\.in|cmake|in))$/;

/** Whether a file goes into a program together with C, but is in a language that is not read. */
export function isUnreadSource(path: string): boolean {
  return UNREAD_SOURCE.test(path);
}

export function isHeader(path: string): boolean {
  return /\.(?:h|inc|inl|def)$/.test(path);
}

/** Whether JSON is meant as a flow graph. It need not parse: a broken graph must be reported, not passed over. */
export function looksLikeGraph(content: Uint8Array): boolean {
  // Without its zeros, UTF-16 reads as ASCII.
  const text = Buffer.from(content.buffer, content.byteOffset, content.length).toString("latin1").replaceAll("\0", "");
  const keys = ["function", "entry", "nodes"].filter((key) => new RegExp(`"${key}"\\s*:`).test(text));
  return /^[^\w"[{]*\{/.test(text) && (keys.length >= 2 || text.includes("flow-graph.schema.json"));
}
