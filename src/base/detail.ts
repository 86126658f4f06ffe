// The first release wrote graphs with keys that told less apart. What a key has gained since is written as a detail,
// so that it can be left out again when a function is compared with such a graph.

export function detail(text: string): string {
  return text === "" ? "" : `⟦${text}⟧`;
}

export function withoutDetails(key: string): string {
  if (!key.includes("⟦")) return key;
  let depth = 0;
  return key.replace(/[⟦⟧]|[^⟦⟧]+/g, (piece) => {
    if (piece === "⟦") depth++;
    else if (piece === "⟧") depth--;
    else if (depth === 0) return piece;
    return "";
  });
}
