import type * as Sarif from "sarif";
import type { Place } from "../../base/place.js";
import { type Counterexample, SIDES, type Side, type Sides } from "../../base/result.js";
import { partingWords } from "../wording.js";
import { hasOneSide, homeSide, location, message, type SarifContext } from "./locations.js";

const LONGEST_STEP = 300;

/** One flow for each side, the home side first, since some viewers show only one. Each has at most `most` locations. */
export function codeFlows(run: Counterexample, most: number, context: SarifContext): Sarif.CodeFlow[] {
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
      return [{ location: { ...location(place, context), message: message(origin + text, LONGEST_STEP) } }];
    };
    const locations = [
      ...run.steps.flatMap((step) => [
        ...step.when.flatMap((assumption) => stop(assumption, `when ${assumption.text}`)),
        ...stop(step, `both sides do ${step.action}`),
      ]),
      ...run.when.flatMap((assumption) => stop(assumption, `when ${assumption.text}`)),
      ...stop({ left: run.left.place, right: run.right.place }, deed(run, side)),
    ];
    return {
      message: { text: `The ${side} side` },
      threadFlows: [{ id: side, locations: shortened(locations, most) }],
    };
  });
}

export function deed(run: Counterexample, side: Side): string {
  return `the ${side} side ${partingWords(run[side]).join(" ")}`;
}

/** A long run keeps its start and what leads to the parting, with one location in place of its middle. */
function shortened(locations: Sarif.ThreadFlowLocation[], most: number): Sarif.ThreadFlowLocation[] {
  if (locations.length <= most) return locations;
  const head = Math.floor(most / 5);
  const tail = most - head - 1;
  const text = `${locations.length - head - tail} more steps; --format json has them all`;
  const gap = { location: { ...locations[head].location, message: { text } } };
  return [...locations.slice(0, head), gap, ...locations.slice(-tail)];
}
