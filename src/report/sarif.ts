import type * as Sarif from "sarif";
import { type Diagnostic, formatLine, type Place } from "../base/place.js";
import type { Counterexample, Report, Result } from "../base/result.js";
import { codeFlows, deed } from "./sarif/flows.js";
import { hasOneSide, homeSide, location, message, ROOT, rootUri, type SarifContext } from "./sarif/locations.js";
import { kindNote, provisosOf, runOf, shortId } from "./wording.js";

// GitHub refuses a log with over 25,000 results, or over 10 MB when packed, and shows 1,000 flow locations of a result.
const MOST_RESULTS = 25_000;
const MOST_NOTIFICATIONS = 1000;
const FLOW_LOCATIONS = { fewest: 2, most: 500, inAll: 100_000 };

const RULES = {
  different: {
    level: "error",
    title: "The two versions can behave differently",
    help: "Follow the code flow to where the versions part. What the calls and statements really do may rule that run out. If the message names facts after 'unless' and they hold, the versions are equivalent, and --assume accepts them.",
  },
  missing: {
    level: "error",
    title: "A definition is only on the left side",
    help: "If it was renamed, pass --rename OLD=NEW. If it was removed on purpose, pass --skip NAME.",
  },
  unknown: {
    level: "warning",
    title: "A change could not be compared",
    help: "The message names the construct or the limit. Nothing is known about this change.",
  },
  "unexpectedly-equivalent": {
    level: "error",
    title: "A pair that is stated to differ is equivalent",
    help: "The file ends in (equiv 0), but its two programs have the same runs.",
  },
  assumed: {
    level: "note",
    title: "A proof rests on facts that were assumed",
    help: "The versions are equivalent where the facts in the message hold. --assume or the project file accepted them.",
  },
} as const;

type Rule = keyof typeof RULES;

const LOGICAL_KINDS = { function: "function", object: "variable", type: "type", text: "module" } as const;

/** The report as the text of a SARIF 2.1.0 log. `errors` are the inputs that could not be read. */
export function toSarif(report: Report, context: SarifContext, errors: readonly Diagnostic[] = []): string {
  const alerts = report.results.flatMap((result) => {
    const rule = ruleOf(result);
    return rule ? { result, rule } : [];
  });
  const kept = alerts.length <= MOST_RESULTS ? alerts : gravest(alerts);
  const { fewest, most, inAll } = FLOW_LOCATIONS;
  const runs = kept.filter(({ result }) => result.verdict === "different").length;
  const flowLength = Math.max(fewest, Math.min(most, Math.floor(inAll / (2 * runs))));
  const cut = { message: `${alerts.length - kept.length} more results are left out; --format json has them all` };
  const notifications = [
    ...errors.map((error) => notification(error, "error", context)),
    ...[...(kept === alerts ? [] : [cut]), ...report.warnings].map((each) => notification(each, "warning", context)),
  ];
  const log: Sarif.Log = {
    $schema: "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "cfgkat", semanticVersion: context.version, rules: describeRules() } },
        originalUriBaseIds: { [ROOT]: { uri: rootUri(context) } },
        invocations: [
          {
            executionSuccessful: errors.length === 0,
            toolExecutionNotifications: notifications.slice(0, MOST_NOTIFICATIONS),
          },
        ],
        columnKind: "utf16CodeUnits",
        results: kept.map(({ result, rule }) => {
          const own = result.commit ? { ...context, leftRevision: `${shortId(result.commit)}~` } : context;
          return sarifResult(result, rule, flowLength, own);
        }),
        properties: { summary: report.summary, by: waysOf(report.results), commits: report.commits },
      },
    ],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

/** Undefined for what is only counted. */
function ruleOf(result: Result): Rule | undefined {
  if (result.verdict === "added") return undefined;
  if (result.verdict !== "equivalent") return result.verdict;
  if (result.expected === "different") return "unexpectedly-equivalent";
  return result.assumed?.length ? "assumed" : undefined;
}

function gravest<Alert extends { rule: Rule }>(alerts: readonly Alert[]): Alert[] {
  const levels = ["error", "warning", "note"];
  return levels.flatMap((level) => alerts.filter(({ rule }) => RULES[rule].level === level)).slice(0, MOST_RESULTS);
}

/** How many proofs took each way. */
function waysOf(results: readonly Result[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const it of results) if (it.verdict === "equivalent" && it.by) counts[it.by] = (counts[it.by] ?? 0) + 1;
  return counts;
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

function notification(diagnostic: Diagnostic, level: "warning" | "error", context: SarifContext): Sarif.Notification {
  const locations = diagnostic.place && [location(diagnostic.place, context)];
  return { level, message: message(diagnostic.message), locations };
}

function sarifResult(result: Result, rule: Rule, flowLength: number, context: SarifContext): Sarif.Result {
  const { file, name, kind, configuration, commit } = result;
  const provisos = provisosOf(result);
  const place = (!context.rightGenerated && context.causeOf?.(result)) || ownPlace(result, context);
  const subject = [
    name + kindNote(result),
    configuration && `with ${configuration}`,
    commit && `in ${shortId(commit)}`,
  ];
  const related = provisos.map((it, id) => ({ id, ...location(it.place, context), message: message(it.text) }));
  const proof = result.verdict === "equivalent" ? { by: result.by, assumed: result.assumed } : undefined;
  const unless = result.verdict === "different" ? result.unless : undefined;
  const identity = [file, name, kind !== "function" && kind, configuration, commit];
  return {
    ruleId: rule,
    ruleIndex: Object.keys(RULES).indexOf(rule),
    level: result.verdict === result.expected ? "note" : RULES[rule].level,
    message: message(`${subject.filter(Boolean).join(" ")}: ${statement(result, context)}`),
    locations: [{ ...location(place, context), logicalLocations: [{ name, kind: LOGICAL_KINDS[kind ?? "function"] }] }],
    relatedLocations: related.length > 0 ? related : undefined,
    partialFingerprints: { "function/v1": identity.filter(Boolean).join(":") },
    codeFlows: result.verdict === "different" ? codeFlows(runOf(result), flowLength, context) : undefined,
    properties: { kind: kind ?? "function", configuration, commit, unless, ...proof },
  };
}

/** Where a result shows, for want of an edit that causes it. */
function ownPlace(result: Result, context: SarifContext): Place {
  const home = homeSide(context);
  if (result.verdict === "different") return result.counterexample[home].place;
  const start = result.places?.[home] ?? result.places?.left ?? { file: result.file, line: 1, column: 1 };
  // A reason may lie on either side, so its line is trusted only where both sides can be opened.
  return (result.verdict === "unknown" && !hasOneSide(context) && result.reason.place) || start;
}

function statement(result: Result, context: SarifContext): string {
  const all = (facts: readonly { text: string }[]): string => facts.map(({ text }) => text).join(" and ");
  const facts = all(provisosOf(result));
  switch (result.verdict) {
    case "different": {
      const told = (run: Counterexample): string =>
        `${run.when.length > 0 ? `when ${all(run.when)}, ` : ""}${deed(run, "left")}, but ${deed(run, "right")}.`;
      const body = result.body ? ` The bodies differ too: ${told(result.body)}` : "";
      const parting = [told(result.counterexample) + body, ...(result.further ?? []).map(told)].join(" Also, ");
      return facts ? `different, unless ${facts}. Otherwise, ${parting}` : parting;
    }
    case "unknown": {
      const { message: reason, place } = result.reason;
      return `not decided: ${reason}${place ? ` (${formatLine(place)})` : ""}`;
    }
    case "missing":
      return `only in ${context.leftRevision ?? "the left side"}.`;
    default:
      return result.expected === "different" ? "equivalent, but stated to differ." : `equivalent, assuming ${facts}.`;
  }
}
