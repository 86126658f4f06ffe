import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import envPaths from "env-paths";
import { InputError } from "../base/place.js";
import { onAbort, removeFolder, withTemporaryFolder } from "../inputs/cleanup.js";
import { run } from "./process.js";

export type DecompilerName = "ghidra" | "angr";

const REQUIREMENTS: Readonly<Record<DecompilerName, readonly string[]>> = {
  ghidra: ["flatline==0.1.2", "ghidra-sleigh==12.0.4"],
  angr: ["angr==10.0.5"],
};

/** In order of preference: the first is the one that the decompilers are tested on. */
const PYTHON_VERSIONS = ["3.13", "3.14"];

/** A decompiler's private virtual environment. Its name holds the pins, so that new pins get a new one. */
function environmentOf(name: DecompilerName): { folder: string; python: string; marker: string } {
  const pins = REQUIREMENTS[name].join("_").replaceAll("==", "-");
  const folder = join(envPaths("cfgkat", { suffix: "" }).data, pins);
  const python = process.platform === "win32" ? join(folder, "Scripts", "python.exe") : join(folder, "bin", "python");
  // Written last, so that half an installation counts as none.
  return { folder, python, marker: join(folder, "installed") };
}

function isInstalled(name: DecompilerName): boolean {
  const { python, marker } = environmentOf(name);
  return existsSync(marker) && existsSync(python);
}

/** The Python that runs a decompiler: the user's own, else the private one. */
export function pythonFor(name: DecompilerName, own: string | undefined): string {
  const named = own || process.env.CFGKAT_PYTHON;
  if (named) return named;
  if (isInstalled(name)) return environmentOf(name).python;
  throw new InputError({ message: `${name} is not installed; ${remedy(name)}` });
}

/** The build copies the drivers beside the code that holds this. */
export function driverUrl(script: string): URL {
  return new URL(`./drivers/${script}.py`, import.meta.url);
}

export function remedy(name: DecompilerName): string {
  return `run \`cfgkat install ${name}\`, or name a Python that has ${REQUIREMENTS[name][0]} with --python or CFGKAT_PYTHON`;
}

/** pyenv's shims refuse to run a version that is not selected, so its folders are searched. */
function pyenvPythons(version: string): string[] {
  const versions = join(process.env.PYENV_ROOT || join(homedir(), ".pyenv"), "versions");
  if (!existsSync(versions)) return [];
  // A suffix marks a free-threaded build or a preview, which the wheels do not fit.
  return readdirSync(versions)
    .filter((name) => name.startsWith(`${version}.`) && /^[\d.]+$/.test(name))
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
    .map((name) => join(versions, name, "bin", "python"));
}

async function versionOf(python: string): Promise<string | undefined> {
  const probe = [python, "-c", "import sys; print(*sys.version_info[:2], sep='.')"];
  const answer = await run(probe, { timeout: 30 }).catch(() => undefined);
  return answer && "output" in answer ? answer.output.trim() : undefined;
}

async function basePython(own: string | undefined): Promise<string> {
  if (own) {
    const version = await versionOf(own);
    if (version && PYTHON_VERSIONS.includes(version)) return own;
    const found = version ? `is Python ${version}` : "does not run as Python";
    throw new InputError({ message: `${own} ${found}; the decompilers need Python ${PYTHON_VERSIONS[0]}` });
  }
  for (const version of PYTHON_VERSIONS) {
    for (const python of [`python${version}`, ...pyenvPythons(version), "python3", "python"]) {
      if ((await versionOf(python)) === version) return python;
    }
  }
  throw new InputError({
    message: `no Python ${PYTHON_VERSIONS[0]} is on PATH or in pyenv; install one, or name it with --python`,
  });
}

/** Installs a decompiler's pinned versions, unless they are there, and says what it does through `say`. */
export async function install(
  name: DecompilerName,
  own: string | undefined,
  say: (line: string) => void,
): Promise<void> {
  const { folder, python, marker } = environmentOf(name);
  if (isInstalled(name)) return say(`${name} is already installed in ${folder}`);
  const base = await basePython(own);
  say(`installing ${REQUIREMENTS[name].join(" and ")} with ${base}`);
  const release = onAbort(() => removeFolder(folder));
  try {
    mkdirSync(folder, { recursive: true });
    await withTemporaryFolder(async (TMPDIR) => {
      const pip = [python, "-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check"];
      for (const step of [[base, "-m", "venv", "--clear", folder], pip.concat(REQUIREMENTS[name])]) {
        const attempt = await run(step, { environment: { TMPDIR } });
        if ("failure" in attempt) throw new InputError({ message: `cannot install ${name}: ${attempt.failure}` });
      }
    });
    writeFileSync(marker, "");
  } finally {
    if (!existsSync(marker)) removeFolder(folder);
    release();
  }
  say(`${name} is installed in ${folder}`);
}
