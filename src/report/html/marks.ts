import type { Diagnostic, Place } from "../../base/place.js";
import type { Counterexample, Side } from "../../base/result.js";

/** Why a place is marked while one step is shown, weakest first. */
export type Role = "passed" | "test" | "step" | "parting";

export interface Mark {
  place: Place;
  role: Role;
  /** What the run calls the thing at `place`. */
  text: string;
}

/** The marks on one side at a step, where `run.steps.length` is the parting. The step's own place comes last. */
export function marksAt(run: Counterexample, index: number, side: Side): Mark[] {
  const step = run.steps.at(index);
  const passed = run.steps
    .slice(0, index)
    .map((each): Mark => ({ place: each[side], role: "passed", text: each.action }));
  const tests = (step ?? run).when.flatMap(({ text, [side]: place }): Mark[] =>
    place ? [{ place, role: "test", text }] : [],
  );
  const own: Mark = step
    ? { place: step[side], role: "step", text: step.action }
    : { place: run[side].place, role: "parting", text: run[side].text };
  return [...passed, ...tests, own];
}

/** The mark of what a side is doing now. */
export function isFocus(mark: Mark): boolean {
  return mark.role === "step" || mark.role === "parting";
}

/** Where marks share a line, the later one wins. */
export function strongestByLine(marks: readonly Mark[]): Mark[] {
  return [...new Map(marks.map((mark) => [lineKey(mark.place.file, mark.place.line), mark])).values()];
}

export function lineKey(file: string, line: number): string {
  return `${line}:${file}`;
}

/** The mark of an error, or of the reason for an `unknown`. */
export function faultMarks({ place }: Diagnostic): Mark[] {
  return place ? [{ place, role: "parting", text: "" }] : [];
}

/** The columns, from 0, that a mark covers in its line: its text if it stands there, or else the word there. */
export function columnsOf(mark: Mark, line: string): [number, number] {
  const start = Math.min(Math.max(0, mark.place.column - 1), line.length);
  // A parting may go on to say how its values differ.
  const text = mark.text.replace(/, with .*/s, "");
  const written = text && line.startsWith(text, start) ? text : /^\w+/.exec(line.slice(start))?.[0];
  return [start, Math.min(line.length, start + (written?.length ?? 1))];
}
