// Results for what is compiled into a program but is not read here: assembly, grammars, C++ and submodules.
import { posix } from "node:path";
import type { Place } from "../../base/place.js";
import type { Sides } from "../../base/result.js";
import { type CompareOptions, type Comparison, isSelected } from "../../compare/options.js";
import { contentOf, type Input } from "../../inputs/units.js";
import type { FilesJob, Settings } from "./job.js";

/** In these, comments and layout are those of C. */
const LIKE_C = /\.(?:c|cc|cpp|cxx|c\+\+|C|h|hh|hpp|hxx|ipp|tcc|m|mm|cu|cuh)$/;

/** One `unknown`, unless the two versions are the same but for comments. `why` says why the file is not read. */
export async function compareUnread(job: FilesJob, why: string, settings: Settings): Promise<Comparison> {
  const content = async (input?: Input): Promise<Buffer | undefined> =>
    input && Buffer.from(await contentOf(input, settings.reading.limits));
  const [left, right] = [await content(job.inputs.left), await content(job.inputs.right)];
  if (left && right && (left.equals(right) || (LIKE_C.test(job.name) && (await isSameCode(left, right))))) {
    return { findings: [], warnings: [], names: [] };
  }
  const what = !left ? "is new" : !right ? "is gone" : "changed";
  const line = left && right ? firstDifferingLine(left, right) : 1;
  return unreadResult(job, `this file ${what}, and ${why}`, settings.comparing, line);
}

export function unreadResult(job: FilesJob, message: string, options: CompareOptions, line = 1): Comparison {
  const name = posix.basename(job.name);
  const at = (input?: Input): Place | undefined => input && { file: input.path, line, column: 1 };
  const places: Partial<Sides<Place>> = { left: at(job.inputs.left), right: at(job.inputs.right) };
  const reason = { message, place: places.right ?? places.left };
  if (options.functionsOnly) return { findings: [], warnings: [reason], names: [] };
  const result = { file: job.name, name, kind: "text", verdict: "unknown", reason, places } as const;
  return { findings: isSelected([name], options) ? [{ result }] : [], warnings: [], names: [name] };
}

async function isSameCode(left: Buffer, right: Buffer): Promise<boolean> {
  const texts = [left, right].map((content) => content.toString("latin1").replaceAll("\r\n", "\n"));
  // Where a raw string, a digit separator or a splice may hide the start of a literal or the end of a comment.
  if (texts.some((text) => /R"|\b\d\w*'|\/\/.*\\\s*$|[*/]\\\n|"[^"\n]*\\\n|\0/m.test(text))) return false;
  const { plainLines } = await import("../../inputs/outline.js");
  const [a, b] = texts.map((text) => plainLines(text.replaceAll("\\\n", "")).join("\n"));
  return a === b;
}

function firstDifferingLine(left: Buffer, right: Buffer): number {
  const [a, b] = [left, right].map((content) => content.toString("latin1").split("\n"));
  const first = a.findIndex((line, index) => line !== b[index]);
  return Math.min(first < 0 ? a.length : first + 1, a.length, b.length);
}
