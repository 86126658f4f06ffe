// The share of functions that lower: they parse, and their flow graph has no node that is stuck.
// Every local is opaque, as it is in the first attempt at a proof.
import { type Diagnostic, diagnosticAt, formatPlace } from "../../src/base/place.js";
import type { FunctionDefinition, TranslationUnit } from "../../src/c/unit.js";
import { Terms } from "../../src/graph/terms.js";
import { Calls } from "../../src/lower/calls.js";
import { lowerFunction } from "../../src/lower/function.js";
import { Subroutine } from "../../src/lower/locals.js";
import { commandLine, share } from "./inputs.js";

function obstacleIn(unit: TranslationUnit, definition: FunctionDefinition): Diagnostic | undefined {
  const parsed = definition.parse();
  if ("error" in parsed) return parsed.error;
  const plan = { model: "c", calls: new Calls(unit, {}), lenient: false, isIndicator: () => false } as const;
  const { nodes } = lowerFunction(new Terms(), new Subroutine(definition.name, parsed.syntax, unit), plan).graph;
  const stuck = nodes.filter((node) => node.kind === "end").find((node) => node.end === "stuck");
  return stuck && diagnosticAt(unit, stuck.span, stuck.reason ?? "stuck");
}

let [lowered, total] = [0, 0];
for await (const { unit } of commandLine("lowering.ts").subjects) {
  const own = unit.functions.filter((definition) => !definition.included);
  // File-level text that could not be read may be a function, so it counts as one.
  const obstacles = [...unit.errors, ...own.flatMap((definition) => obstacleIn(unit, definition) ?? [])];
  for (const { place, message } of obstacles) console.log(`  ${place ? formatPlace(place) : unit.path}: ${message}`);
  total += own.length + unit.errors.length;
  lowered += own.length + unit.errors.length - obstacles.length;
}
console.log(`lowered: ${share(lowered, total)}`);
