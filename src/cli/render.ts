import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { type Diagnostic, InputError } from "../base/place.js";
import type { Report, Side, Sides } from "../base/result.js";
import type { Finding } from "../compare/options.js";
import { ancestors, readIfPresent, statOf } from "../inputs/files.js";
import type { Causes, TextOf } from "../report/edits/causes.js";
import { toJson } from "../report/json.js";
import { PLAIN } from "../report/text/palette.js";
import { toText } from "../report/text.js";
import { type Flags, limitsOf } from "./options.js";
import { paletteFor, STDOUT } from "./streams.js";
import { VERSION } from "./version.js";

/** What was compared. */
export interface Origin {
  /** As the user would name the sides: two paths, or two revisions. */
  names: Sides<string>;
  /** The folder that places are relative to, if not the working folder. */
  folder?: string;
  /** Set where the left side is a git revision. */
  leftRevision?: string;
  /** Set where the right side is a tool's output, and no file that a viewer could open. */
  rightGenerated?: boolean;
  /** A side's content of a file that a place names, if it is not the file on disk. */
  read?(side: Side, file: string): Uint8Array | string | undefined;
}

/** All that the formats draw on. */
export interface Material {
  report: Report;
  findings: readonly Finding[];
  errors: readonly Diagnostic[];
  origin: Origin;
  /** In a range: what each commit was compared with, by its hash. */
  origins?: ReadonlyMap<string | undefined, Origin>;
}

/** The report in the format that `--format` names. */
export async function render(command: Command, material: Material): Promise<string> {
  const { format = "text", output = "-" } = command.opts<Flags>();
  const { report, errors } = material;
  switch (format) {
    case "text":
      return toText(report, output === "-" ? await paletteFor(STDOUT) : PLAIN);
    case "json":
      return toJson(report);
    case "markdown":
      return (await import("../report/markdown.js")).toMarkdown(report, errors);
    case "sarif":
      return sarif(material, await readers(command, material));
    case "html":
      return html(material, await readers(command, material));
  }
}

type Readers = (commit: string | undefined) => TextOf;

async function readers(command: Command, { origin, origins }: Material): Promise<Readers> {
  const { decodeText } = await import("../c/decode.js");
  return (commit) => (side, file) => {
    const { read, folder = "", leftRevision } = origins?.get(commit) ?? origin;
    // A file that a revision lacks is not the one on disk, unless it lies outside the repository.
    const onDisk = leftRevision === undefined || resolve(file) === file;
    try {
      const content =
        read?.(side, file) ?? (onDisk ? readIfPresent(resolve(folder, file), limitsOf(command)) : undefined);
      return content === undefined ? undefined : decodeText(content, file);
    } catch (error) {
      // The report already says why this file could not be read.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
}

async function sarif({ report, findings, errors, origin }: Material, readerOf: Readers): Promise<string> {
  const { toSarif } = await import("../report/sarif.js");
  const edits = await import("../report/edits/causes.js");
  const { folder, leftRevision, rightGenerated } = origin;
  const byResult = new Map(findings.map((finding) => [finding.result, finding]));
  // The results of one commit are consecutive, so only its files are kept.
  let current: { commit?: string; causes: Causes } | undefined;
  return toSarif(
    report,
    {
      ...{ version: VERSION, leftRevision, rightGenerated },
      root: pathToFileURL(folder ?? ancestors().find((each) => statOf(join(each, ".git"))) ?? process.cwd()).href,
      urlOf: (file) => pathToFileURL(resolve(folder ?? "", file)).href,
      causeOf(result) {
        const { commit } = result;
        if (!current || current.commit !== commit) current = { commit, causes: new edits.Causes(readerOf(commit)) };
        return current.causes.of(byResult.get(result) ?? { result });
      },
    },
    errors,
  );
}

async function html({ report, findings, origin }: Material, readerOf: Readers): Promise<string> {
  const { toHtml } = await import("../report/html.js");
  const { readPage } = await import("../inputs/pages.js");
  return toHtml(findings, report.warnings, {
    version: VERSION,
    names: origin.names,
    commits: report.commits,
    template: await readPage("report"),
    sourceText: (side, file, commit) => readerOf(commit)(side, file),
  });
}
