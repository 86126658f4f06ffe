import { execFile } from "node:child_process";
import { basename, resolve } from "node:path";
import { type Limits, limitMessage } from "../base/limits.js";
import { InputError } from "../base/place.js";

export interface Request {
  program: readonly string[];
  flags: readonly string[];
  /** Folders of headers that are searched only if it fails without them. */
  spare: readonly string[];
  directory: string;
  /** Absolute. */
  file: string;
  /** Given on standard input, where the compiler could not read the file itself. */
  text?: string;
  /** The name that places should show for an absolute path. */
  shown(path: string): string;
  limits: Limits;
}

export interface Preprocessed {
  content: Uint8Array;
  /** Every file that was included. Absolute. */
  headers: string[];
}

/** The compiler ran, and rejected the file. */
export class RejectedError extends InputError {}

/** The reader knows these names, so that code which only moved, or is read a second later, is unchanged. */
const SYMBOLIC_PLACES = [
  "-Wno-builtin-macro-redefined",
  ...["LINE", "FILE", "DATE", "TIME", "TIMESTAMP"].map((name) => `-D__${name}__=__cfgkat_${name}__`),
];

const LINE_MARKER = /^(# \d+ )"((?:[^"\\\n]|\\.)*)"/gm;

/** Runs the user's compiler as a preprocessor. It writes no file, and no shell is involved. */
export async function preprocess(request: Request): Promise<Preprocessed & Pick<Request, "spare">> {
  let complaint = "";
  for (const extra of [SYMBOLIC_PLACES, []]) {
    for (const spare of request.spare.length > 0 ? [[], request.spare] : [[]]) {
      const flags = [...request.flags, ...spare.flatMap((path) => ["-I", path])];
      const { output, failure } = await runCompiler(request, [...flags, "-E", "-w", ...extra, "-x", "c"]);
      if (failure === undefined) return { ...withMarkersRenamed(output, request), spare };
      complaint = failure;
    }
  }
  const name = request.shown(request.file);
  throw new RejectedError({ message: `${basename(request.program[0])} cannot preprocess ${name}: ${complaint}` });
}

function runCompiler(request: Request, flags: readonly string[]): Promise<{ output: Buffer; failure?: string }> {
  const { directory, file, text, limits } = request;
  const [program, ...args] = [...request.program, ...flags, text === undefined ? file : "-"];
  // The first two would make it write dependency files. The date is for a compiler that lets no name be redefined.
  const env = {
    ...process.env,
    DEPENDENCIES_OUTPUT: undefined,
    SUNPRO_DEPENDENCIES: undefined,
    SOURCE_DATE_EPOCH: "0",
  };
  const options = { cwd: directory, env, encoding: "buffer", maxBuffer: limits.fileSize } as const;
  return new Promise((succeed, fail) => {
    const child = execFile(program, args, options, (error, output, errors) => {
      if (!error) return succeed({ output });
      if (typeof error.code !== "string") {
        const lines = errors.toString().split("\n").filter(Boolean);
        const ending = error.signal ? `killed by ${error.signal}` : `exit status ${error.code}`;
        return succeed({ output, failure: lines.find((line) => /\berror\b/.test(line)) ?? lines[0] ?? ending });
      }
      const message = error.code.includes("MAXBUFFER")
        ? `${request.shown(file)}, preprocessed: ${limitMessage("fileSize", limits)}`
        : `cannot run ${program}: ${error.code === "ENOENT" ? "not found" : error.code}`;
      return fail(new InputError({ message }));
    });
    // A compiler that stops reading says why through its exit status.
    child.stdin?.on("error", () => {}).end(text);
  });
}

/** Line markers name files as the compiler found them, from its own folder. Latin-1 keeps every other byte. */
function withMarkersRenamed(output: Buffer, request: Request): Preprocessed {
  const renamed = new Map<string, string>();
  const headers = new Set<string>();
  const rename = (quoted: string): string => {
    const name = unquoted(quoted);
    if (/^<.*>$/.test(name) && name !== "<stdin>") return quoted;
    const path = name === "<stdin>" ? request.file : resolve(request.directory, name);
    if (path !== request.file) headers.add(path);
    return Buffer.from(JSON.stringify(request.shown(path)).slice(1, -1)).toString("latin1");
  };
  const text = output.toString("latin1").replace(LINE_MARKER, (_, start: string, quoted: string) => {
    const name = renamed.get(quoted) ?? rename(quoted);
    renamed.set(quoted, name);
    return `${start}"${name}"`;
  });
  if (renamed.size === 0) {
    throw new InputError({
      message: `${request.program[0]} printed no line markers; is it a compiler like gcc or clang?`,
    });
  }
  return { content: Buffer.from(text, "latin1"), headers: [...headers] };
}

function unquoted(quoted: string): string {
  const bytes = quoted.replace(/\\([0-7]{3}|.)/g, (_, escaped: string) =>
    escaped.length === 3 ? String.fromCharCode(Number.parseInt(escaped, 8)) : escaped,
  );
  return Buffer.from(bytes, "latin1").toString();
}
