// Pairs what one file lost with what another gained, once all files have been compared.
import type { Result } from "../../base/result.js";
import { aliasesOf } from "../../compare/c/units.js";
import type { Answer, FilesJob, Job, Settings } from "./job.js";
import { isHeader, kindByName } from "./kinds.js";

/** Past this many pairs of files, the rest stay missing and added. */
const MOST_PAIRS = 200;

interface Move {
  from: number;
  to: number;
  job: FilesJob;
}

/** The answers to `jobs`, with each definition that moved compared with itself. */
export async function withMoves(
  jobs: readonly Job[],
  answers: readonly Answer[],
  settings: Settings,
  run: (jobs: readonly Job[]) => Promise<Answer[]>,
): Promise<Answer[]> {
  const aliases = aliasesOf(settings.comparing);
  const moves = movesAmong(jobs, answers, aliases);
  const outcomes = await run(moves.map(({ job }) => job));
  const revised = answers.map((answer) => ({ ...answer }));
  for (const [index, { from, to }] of moves.entries()) {
    const { findings, warnings, settled = [] } = outcomes[index];
    if (settled.length === 0) continue;
    const renamed = settled.map((name) => aliases.get(name) ?? name);
    const others = (at: number, verdict: string, names: readonly string[]): Answer["findings"] =>
      revised[at].findings.filter(({ result }) => result.verdict !== verdict || !names.includes(result.name));
    revised[to].findings = others(to, "added", renamed);
    revised[from].findings = [...others(from, "missing", settled), ...findings];
    revised[from].warnings = [...revised[from].warnings, ...warnings];
  }
  return revised;
}

function movesAmong(jobs: readonly Job[], answers: readonly Answer[], aliases: ReadonlyMap<string, string>): Move[] {
  const files = jobs.map((job) => (job.kind === "files" && kindByName(job.name) === "c" ? job : undefined));
  const lone = (index: number, verdict: Result["verdict"]): string[] =>
    answers[index].findings.filter(({ result }) => result.verdict === verdict).map(({ result }) => result.name);
  const gained = new Map<string, number[]>();
  for (const to of files.keys()) {
    for (const name of lone(to, "added")) gained.set(name, [...(gained.get(name) ?? []), to]);
  }
  const moves = new Map<string, Move & { names: string[] }>();
  for (const [from, source] of files.entries()) {
    for (const name of source ? lone(from, "missing") : []) {
      for (const to of gained.get(aliases.get(name) ?? name) ?? []) {
        const target = files[to];
        // A header gives the linker nothing by itself. Its includers have their own answers.
        if (!source || !target || to === from || isHeader(source.name) !== isHeader(target.name)) continue;
        const names = moves.get(`${from} ${to}`)?.names ?? [];
        names.push(name);
        const inputs = { left: source.inputs.left, right: target.inputs.right };
        const moved = { names, remainder: source.inputs.right };
        const job: FilesJob = {
          kind: "files",
          name: source.name,
          bytes: (source.bytes + target.bytes) / 2,
          inputs,
          moved,
        };
        moves.set(`${from} ${to}`, { from, to, job, names });
      }
    }
  }
  return [...moves.values()].slice(0, MOST_PAIRS);
}
