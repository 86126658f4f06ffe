// Reads git's blobs in batches, and keeps them: most files are the same in every revision.
import { InputError } from "../base/place.js";
import { git, gitLine } from "./git.js";

const CACHED_BYTES = 256 * 2 ** 20;
const BATCH = 1000;

const contents = new Map<string, Uint8Array>();
let cachedBytes = 0;

/** The content of a blob. One run of git costs more than many blobs, so it fetches some of `others` along with it. */
export function blobOf(top: string, id: string, others: () => readonly string[] = () => []): Uint8Array {
  const cached = contents.get(id);
  if (cached) return cached;
  if (cachedBytes > CACHED_BYTES) {
    contents.clear();
    cachedBytes = 0;
  }
  const batch = [...new Set([id, ...others().filter((other) => !contents.has(other))])].slice(0, BATCH);
  if (!load(top, batch) && download(top, batch)) load(top, batch);
  const content = contents.get(id);
  if (!content) throw new InputError({ message: `git: the repository lacks the object ${id}` });
  return content;
}

/** False if the repository lacks one of them. */
function load(top: string, ids: readonly string[]): boolean {
  let output: Buffer;
  try {
    output = git(top, ["cat-file", "--batch", "--buffer"], `${ids.join("\n")}\n`, { GIT_NO_LAZY_FETCH: "1" });
  } catch (error) {
    // Some versions of git die of an object that they may not fetch.
    if (error instanceof InputError && promisorOf(top)) return false;
    throw error;
  }
  // Each answer is a line "ID missing", or a line "ID blob SIZE", the content, and a newline.
  let offset = 0;
  for (const id of ids) {
    const start = output.indexOf(10, offset) + 1;
    const [, type, size] = output.toString("latin1", offset, start - 1).split(" ");
    offset = type === "missing" ? start : start + Number(size) + 1;
    if (type === "blob") contents.set(id, new Uint8Array(output.buffer, output.byteOffset + start, Number(size)));
  }
  cachedBytes += output.length;
  return ids.every((id) => contents.has(id));
}

/** Completes a partial clone as git itself would, but in one request. False if there is nowhere to ask. */
function download(top: string, ids: readonly string[]): boolean {
  const remote = promisorOf(top);
  if (!remote || /^(?:1|true|yes|on)$/i.test(process.env.GIT_NO_LAZY_FETCH ?? "")) return false;
  const quietly = ["--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--no-auto-gc"];
  const command = ["-c", "fetch.negotiationAlgorithm=noop", "fetch", ...quietly, "--filter=blob:none", "--stdin"];
  git(top, [...command, "--", remote], `${ids.join("\n")}\n`);
  return true;
}

function promisorOf(top: string): string | undefined {
  const settings = gitLine(top, ["config", "--get-regexp", "^(remote\\..*\\.promisor|extensions\\.partialclone)$"]);
  const match = /^remote\.(.*)\.promisor true$|^extensions\.partialclone (.*)$/m.exec(settings);
  return match?.[1] ?? match?.[2];
}
