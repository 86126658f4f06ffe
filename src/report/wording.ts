import {
  type CommitSummary,
  type Counterexample,
  fails,
  type Parting,
  type Proviso,
  type Result,
  type Summary,
} from "../base/result.js";

// The words that all formats share.

export const CAVEAT = "Calls and some statements are not interpreted: what they do may rule out a run shown here.";

export const MARKS: Readonly<Record<CommitSummary["verdict"] | keyof Summary, string>> = {
  equivalent: "✓",
  different: "✗",
  unknown: "?",
  missing: "✗",
  added: "+",
  empty: "·",
  error: "!",
};

/** What a side does at a parting, as a predicate: words, then any source text. */
export function partingWords({ kind, text }: Parting): [words: string, code?: string] {
  if (kind === "action") return ["does", text];
  if (kind !== "return") return [kind === "reject" ? "fails an assertion" : text];
  const value = text.replace(/^returns?\b\s*/, "");
  return value ? ["returns", value] : ["returns"];
}

/** The verdicts, with what most needs attention first. */
export const URGENCY = ["different", "missing", "unknown", "added", "equivalent"] as const;

export function byUrgency(results: readonly Result[]): Result[] {
  return URGENCY.flatMap((verdict) => results.filter((result) => result.verdict === verdict));
}

export function isUnchanged(result: Result): boolean {
  return result.verdict === "equivalent" && result.by === "text" && !result.moved;
}

/** Of a difference's counterexamples, the one to step through. */
export function runOf(result: { counterexample: Counterexample; body?: Counterexample }): Counterexample {
  return result.body ?? result.counterexample;
}

/** Whether a result shows a run, and not two declarations. */
export function hasRun(result: Result): boolean {
  return result.verdict === "different" && runOf(result).left.kind !== "signature";
}

/** The facts that a difference would vanish under, or that a proof has accepted. */
export function provisosOf(result: Result): Proviso[] {
  if (result.verdict === "different") return result.unless ?? [];
  return (result.verdict === "equivalent" && result.assumed) || [];
}

/** The facts in words. Those of a kind about one place share a sentence: "a(), b() and c() do not change x". */
export function provisoTexts(provisos: readonly Proviso[]): string[] {
  const all = [...new Map(provisos.map((it) => [it.text, it])).values()];
  const count = (place: string): number => all.filter((it) => it.kind === "apart" && it.about?.includes(place)).length;
  const groups = new Map<string, { proviso: Proviso; place: string; others: string[] }>();
  for (const proviso of all) {
    const [first, second] = proviso.about ?? ["", proviso.text];
    const [other, place] = proviso.kind === "apart" && count(first) > count(second) ? [second, first] : [first, second];
    const key = `${proviso.kind} ${place}`;
    if (!groups.get(key)?.others.push(other)) groups.set(key, { proviso, place, others: [other] });
  }
  return [...groups.values()].map(({ proviso, place, others }) => {
    const verb = proviso.kind === "apart" ? "overlap" : "change";
    return others.length > 1
      ? `${others.slice(0, -1).join(", ")} and ${others.at(-1)} do not ${verb} ${place}`
      : proviso.text;
  });
}

/** A result that stands for a whole file is named for the last part of its path, which many folders may share. */
export function isWholeFile({ file, name }: Result): boolean {
  const last = file.replace(/^.*[/\\]/s, "");
  return last === name || (!/\.([chi]|json)$/.test(last) && last.replace(/\.[^.]*$/, "") === name);
}

export function titleOf(result: Result): string {
  return isWholeFile(result) ? result.file : result.name;
}

/** The kind of a result, where its name could be taken for a function's. */
export function kindNote({ kind, name }: Result): string {
  return kind === "object" || (kind === "type" && !/^(?:struct|union|enum|typedef) /.test(name)) ? ` (${kind})` : "";
}

/** For each file that lost one function and gained one: the flag that would compare the two. */
export function renameHints(results: readonly Result[]): string[] {
  const files = new Map<string, Result[]>();
  for (const result of results) {
    const lone = result.verdict === "missing" || result.verdict === "added";
    if (!lone || (result.kind ?? "function") !== "function") continue;
    files.get(result.file)?.push(result) ?? files.set(result.file, [result]);
  }
  return [...files.values()].flatMap((lone) => {
    const [gone, fresh] = ["missing", "added"].map((verdict) => lone.find((result) => result.verdict === verdict));
    return gone && fresh && lone.length === 2 ? `--rename ${gone.name}=${fresh.name}` : [];
  });
}

export function shortId(commit: string): string {
  return commit.slice(0, 10);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** As in "17 equivalent, 1 different", or "3 edited: 2 equivalent, 1 different; 412 unchanged". */
export function tally(
  results: readonly Result[],
  paint: (text: string, verdict: keyof Summary) => string = (text) => text,
): string {
  if (results.length === 0) return "nothing to compare";
  const edited = results.filter((result) => !isUnchanged(result));
  const verdicts = ["equivalent", "different", "unknown", "missing", "added"] as const;
  const counts = verdicts
    .map((verdict) => ({ verdict, count: edited.filter((result) => result.verdict === verdict).length }))
    .flatMap(({ verdict, count }) => (count > 0 ? paint(`${count} ${verdict}`, verdict) : []))
    .join(", ");
  const unchanged = results.length - edited.length;
  if (unchanged > 0) return `${edited.length} edited${counts && `: ${counts}`}; ${unchanged} unchanged`;
  const stated = results.filter((result) => result.expected !== undefined);
  const agreeing = stated.filter((result) => result.expected === result.verdict);
  return counts + (stated.length > 0 ? `; ${agreeing.length} of ${stated.length} as stated` : "");
}

/** As in ", unless f() does not change x", where provisos are all that keeps a commit's `results` from passing. */
export function commitProviso(results: readonly Result[], quote: (text: string) => string): string {
  const lists = results.filter(fails).map(provisosOf);
  if (lists.length === 0 || lists.some((list) => list.length === 0)) return "";
  const [first, ...rest] = provisoTexts(lists.flat());
  return `, unless ${quote(first)}${rest.length > 0 ? `, and ${counted(rest.length, "more proviso")}` : ""}`;
}

const COMMIT_WORDS: Readonly<Record<CommitSummary["verdict"], string>> = {
  equivalent: "equivalent",
  different: "different",
  unknown: "unknown",
  empty: "with nothing to compare",
  error: "with an error",
};

/** As in "12 commits: 9 equivalent, 1 different, 2 with nothing to compare". */
export function commitTally(commits: readonly CommitSummary[]): string {
  const counts = Object.entries(COMMIT_WORDS).flatMap(([verdict, words]) => {
    const { length } = commits.filter((commit) => commit.verdict === verdict);
    return length > 0 ? `${length} ${words}` : [];
  });
  return commits.length === 0 ? "no commits to check" : `${counted(commits.length, "commit")}: ${counts.join(", ")}`;
}
