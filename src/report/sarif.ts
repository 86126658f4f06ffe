import type * as Sarif from "sarif";
import type { Diagnostic, Place } from "../base/place.js";
import type { Counterexample, Report, Result, Sides } from "../base/result.js";
import { SIDES, type Side } from "../base/result.js";
import { partingWords } from "./html/wording.js";

export interface SarifContext {
  /** The version of cfgkat. */
  version: string;
  /** The `file:` URL of the repository's top folder, or of the working folder outside a repository. */
  root: string;
  /** The `file:` URL of a file that a place names. */
  urlOf(file: string): string;
  /** Set where the left side is a git revision, whose line numbers do not fit the files that a viewer opens. */
  leftRevision?: string;
  /** Set where the right side is a tool's output, which is no file of the repository. */
  rightGenerated?: boolean;
}

const ROOT = "%SRCROOT%";

const RULES = {
  different: {
    level: "error",
    title: "The two versions of a function can part",
    help: "Follow the code flow to where the versions part. What the statements really mean may rule that run out.",
  },
  missing: {
    level: "error",
    title: "A function is only on the left side",
    help: "If it was renamed, pass --rename OLD=NEW. If it was removed on purpose, pass --skip NAME.",
  },
  unknown: {
    level: "warning",
    title: "A function could not be compared",
    help: "The message names the construct or the limit. Nothing is known about this function.",
  },
  "unexpectedly-equivalent": {
    level: "error",
    title: "A pair that is stated to differ is equivalent",
    help: "The file ends in (equiv 0), but its two programs have the same runs.",
  },
} as const;

type Rule = keyof typeof RULES;

/** The report as the text of a SARIF 2.1.0 log. Equivalent and added functions are only counted. */
export function toSarif(report: Report, context: SarifContext): string {
  const log: Sarif.Log = {
    $schema: "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "cfgkat", semanticVersion: context.version, rules: describeRules() } },
        originalUriBaseIds: { [ROOT]: { uri: rootUri(context) } },
        invocations: [
          {
            executionSuccessful: true,
            toolExecutionNotifications: report.warnings.map((warning) => notification(warning, context)),
          },
        ],
        columnKind: "utf16CodeUnits",
        results: report.results.flatMap((result) => sarifResult(result, context) ?? []),
        properties: { summary: report.summary },
      },
    ],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

function describeRules(): Sarif.ReportingDescriptor[] {
  return Object.entries(RULES).map(([id, { level, title, help }]) => ({
    id,
    shortDescription: { text: title },
    fullDescription: { text: `${title}.` },
    help: { text: help },
    defaultConfiguration: { level },
  }));
}

function notification(warning: Diagnostic, context: SarifContext): Sarif.Notification {
  const locations = warning.place && [location(warning.place, context)];
  return { level: "warning", message: message(warning.message), locations };
}

function sarifResult(result: Result, context: SarifContext): Sarif.Result | undefined {
  const home = homeSide(context);
  const start = result.places?.[home] ?? result.places?.left ?? { file: result.file, line: 1, column: 1 };
  const entry = (rule: Rule, text: string, place: Place): Sarif.Result => ({
    ruleId: rule,
    ruleIndex: Object.keys(RULES).indexOf(rule),
    level: result.verdict === result.expected ? "note" : RULES[rule].level,
    message: message(`${result.name}: ${text}`),
    locations: [{ ...location(place, context), logicalLocations: [{ name: result.name, kind: "function" }] }],
    partialFingerprints: { "function/v1": `${result.file}:${result.name}` },
  });
  switch (result.verdict) {
    case "different": {
      const run = result.counterexample;
      const when = run.when.length > 0 ? `when ${run.when.map((assumption) => assumption.text).join(" and ")}, ` : "";
      const text = `${when}${deed(run, "left")}, but ${deed(run, "right")}.`;
      return { ...entry("different", text, run[home].place), codeFlows: codeFlows(run, context) };
    }
    case "unknown": {
      const { message: reason, place } = result.reason;
      const where = place ? ` (${place.file}:${place.line})` : "";
      // The reason may lie on either side, so its line is trusted only where both sides can be opened.
      return entry("unknown", `not decided: ${reason}${where}`, hasOneSide(context) ? start : (place ?? start));
    }
    case "missing":
      return entry("missing", `only in ${context.leftRevision ?? "the left side"}.`, start);
    case "equivalent":
      if (result.expected !== "different") return undefined;
      return entry("unexpectedly-equivalent", "equivalent, but stated to differ.", start);
    case "added":
      return undefined;
  }
}

/** The side that results point at: the changed code, unless a tool made it. */
function homeSide(context: SarifContext): Side {
  return context.rightGenerated ? "left" : "right";
}

/** Whether a viewer can open only the home side. */
function hasOneSide(context: SarifContext): boolean {
  return context.leftRevision !== undefined || context.rightGenerated === true;
}

/** One flow for each side, the home side first, since some viewers show only one. */
function codeFlows(run: Counterexample, context: SarifContext): Sarif.CodeFlow[] {
  const home = homeSide(context);
  return [home, ...SIDES.filter((side) => side !== home)].map((side) => {
    const stop = (places: Partial<Sides<Place>>, text: string): Sarif.ThreadFlowLocation[] => {
      const own = places[side];
      // A line that cannot be opened is pinned to its counterpart, and named in the message.
      const pinned = side !== home && hasOneSide(context);
      const place = pinned ? (places[home] ?? run[home].place) : own;
      if (!own || !place) return [];
      const revision = context.leftRevision === undefined ? "" : `${context.leftRevision}:`;
      const origin = pinned ? `${revision}${own.file}:${own.line}: ` : "";
      return [{ location: { ...location(place, context), message: message(origin + text) } }];
    };
    const locations = [
      ...run.steps.flatMap((step) => [
        ...step.when.flatMap((assumption) => stop(assumption, `when ${assumption.text}`)),
        ...stop(step, `both sides do ${step.action}`),
      ]),
      ...run.when.flatMap((assumption) => stop(assumption, `when ${assumption.text}`)),
      ...stop({ left: run.left.place, right: run.right.place }, deed(run, side)),
    ];
    return { message: { text: `The ${side} side` }, threadFlows: [{ id: side, locations }] };
  });
}

function deed(run: Counterexample, side: Side): string {
  return `the ${side} side ${partingWords(run[side]).join(" ")}`;
}

function location(place: Place, context: SarifContext): Sarif.Location {
  const uri = strictUri(context.urlOf(place.file));
  const root = rootUri(context);
  const artifactLocation = uri.startsWith(root)
    ? // A colon in the first segment would read as a scheme.
      { uri: uri.slice(root.length).replaceAll(":", "%3A"), uriBaseId: ROOT }
    : { uri };
  const region = { startLine: Math.max(1, place.line), startColumn: Math.max(1, place.column) };
  return { physicalLocation: { artifactLocation, region } };
}

function rootUri(context: SarifContext): string {
  return strictUri(context.root).replace(/\/?$/, "/");
}

/** A URL may hold a few characters that RFC 3986 does not allow in a path. */
function strictUri(url: string): string {
  return url.replace(/[[\]|^]/g, encodeURIComponent);
}

/** In a SARIF message, braces make a placeholder and `[text](1)` makes a link; C has both. */
function message(text: string): Sarif.Message {
  const plain = text.replace(/[{}]/g, "$&$&");
  return { text: plain.includes("](") ? plain.replace(/[[\]\\]/g, "\\$&") : plain };
}
