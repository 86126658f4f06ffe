// Compares definitions in the file that they left with themselves in the file that they went to.
import { Dependencies, unjudgedMove } from "../../compare/c/moved.js";
import { aliasesOf } from "../../compare/c/units.js";
import type { Finding } from "../../compare/options.js";
import { type Input, loadVersions } from "../../inputs/units.js";
import { compareC } from "./compare-c.js";
import type { Answer, FilesJob, Moved, Settings } from "./job.js";

export async function compareMoved(
  inputs: readonly Input[],
  job: FilesJob,
  moved: Moved,
  settings: Settings,
): Promise<Answer> {
  const { reading, comparing } = settings;
  const aliases = aliasesOf(comparing);
  const onRight = (name: string): string => aliases.get(name) ?? name;
  const [{ unit: left }, { unit: right }] = await loadVersions(inputs, reading);
  const before = new Dependencies(left, moved.names);
  const after = new Dependencies(right, moved.names.map(onRight));
  // Where the old file still spells the name of a static that went, it now means something else.
  const [remainder] = moved.remainder ? await loadVersions([moved.remainder], reading) : [];
  const isLetGo = (name: string): boolean => {
    const mentions = remainder?.unit.mentions;
    return (
      !mentions || after.isExternal(onRight(name)) || !(mentions.indicesOf(name).length > 0 || mentions.whereOff(name))
    );
  };
  const names = moved.names.filter((name) => before.defines(name) && after.defines(onRight(name)) && isLetGo(name));
  if (names.length === 0) return { findings: [], warnings: [], names: [] };
  const obstacle = before.obstacle(after) ?? after.obstacle(before);
  if (obstacle) {
    const result = unjudgedMove({ left, right }, job.name, names[0], obstacle);
    return { findings: [{ result }], warnings: [], names: [], settled: names.slice(0, 1) };
  }
  // What has linkage and did not move is compared in its own file.
  const stays = (name: string): boolean =>
    !moved.names.includes(name) &&
    [before, after].every((it) => it.isExternal(name) || !it.defines(name)) &&
    [before, after].some((it) => it.defines(name));
  const reached = [before, after].flatMap(({ words, labels }) => [...words, ...labels]);
  // Asking for a function asks for the objects that it uses, unless they are skipped.
  const selection = {
    functions: reached.filter((name) => !stays(name)),
    skip: [...(comparing.skip ?? []), ...reached.filter(stays)],
  };
  const { findings, warnings } = await compareC(inputs, job, { reading, comparing: { ...comparing, ...selection } });
  const helpers = findings.filter(({ result }) => result.verdict === "equivalent" && !result.places?.right);
  const settled = [...names, ...helpers.map(({ result }) => result.name).filter(isLetGo)];
  const isNews = ({ result }: Finding): boolean =>
    result.verdict !== "added" && (result.verdict !== "equivalent" || settled.includes(result.name));
  for (const { result } of findings) if (names.includes(result.name)) result.moved = true;
  return { findings: findings.filter(isNews), warnings, names: [], settled };
}
