import { formatLine, type Place } from "../../base/place.js";
import type { Assumption, Counterexample, Step } from "../../base/result.js";
import type { Palette } from "./palette.js";
import { visible } from "./visible.js";

/** How many steps of a long shared run are shown: where it starts, and what leads to the parting. */
const FIRST_STEPS = 3;
const LAST_STEPS = 7;
const FEWEST_HIDDEN = 6;
const MOST_TESTS = 100;
/** Paths longer than this lose the folders that they all share. */
const PATH_WIDTH = 28;
const TEXT_WIDTH = 60;
const LONGEST_STEP = 120;
const LONGEST_TEXT = 400;
const WHO_WIDTH = "right  ".length;

interface Row {
  who: "both" | "left" | "right" | "";
  /** A word that stands in place of the places. */
  word?: string;
  left?: Place;
  right?: Place;
  text: string;
}

/** A run as a table: who acts, where, and what they do. */
export function counterexampleLines(run: Counterexample, paint: Palette): string[] {
  const rows: Row[] = [
    ...sharedRows(run.steps),
    ...whenRows(run.when),
    { who: "left", left: run.left.place, text: nearDifference(run.left.text, run.right.text) },
    { who: "right", right: run.right.place, text: nearDifference(run.right.text, run.left.text) },
  ];
  const folder = sharedFolder(rows.flatMap((row) => [row.left?.file ?? [], row.right?.file ?? []].flat()));
  const cells = placeCells(rows, folder);
  const width = Math.max(...cells.map((cell) => cell.length));
  const colours = { both: paint.dim, left: paint.cyan, right: paint.magenta, "": paint.dim };
  const lines = rows.map(({ who, word, text }, index) => {
    const head = colours[who](who.padEnd(WHO_WIDTH)) + (word ? paint.yellow : paint.dim)(cells[index].padEnd(width));
    const shown = visible(clipped(text, LONGEST_TEXT));
    return `${head}  ${who === "left" || who === "right" ? colours[who](shown) : shown}`;
  });
  return folder ? [paint.dim("in".padEnd(WHO_WIDTH) + visible(folder)), ...lines] : lines;
}

function clipped(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** Drops most of a long start that two texts share, so that clipping never hides where they differ. */
function nearDifference(text: string, other: string): string {
  let shared = 0;
  while (shared < text.length && text[shared] === other[shared]) shared++;
  return shared > LONGEST_TEXT / 2 && text !== other ? `…${text.slice(shared - TEXT_WIDTH / 2)}` : text;
}

function sharedRows(steps: readonly Step[]): Row[] {
  const rowsOf = (step: Step): Row[] => [
    ...whenRows(step.when),
    { who: "both", left: step.left, right: step.right, text: clipped(step.action, LONGEST_STEP) },
  ];
  const hidden = steps.length - FIRST_STEPS - LAST_STEPS;
  if (hidden < FEWEST_HIDDEN) return steps.flatMap(rowsOf);
  return [
    ...steps.slice(0, FIRST_STEPS).flatMap(rowsOf),
    { who: "both", word: "…", text: `${hidden} more steps; --format json has them all` },
    ...steps.slice(-LAST_STEPS).flatMap(rowsOf),
  ];
}

function whenRows(assumptions: readonly Assumption[]): Row[] {
  const rows: Row[] = [];
  for (const { text } of assumptions.slice(0, MOST_TESTS)) {
    const last = rows.at(-1);
    if (!last) rows.push({ who: "", word: "when", text });
    else if (last.text.length + text.length > TEXT_WIDTH) rows.push({ who: "", word: "and", text });
    else last.text += `, and ${text}`;
  }
  const hidden = assumptions.length - MOST_TESTS;
  return hidden > 0 ? [...rows, { who: "", word: "and", text: `${hidden} more; --format json has them all` }] : rows;
}

/** One column where the shared steps are on the same lines of both sides, else a column for each side. */
function placeCells(rows: readonly Row[], folder: string): string[] {
  const spell = (place?: Place): string => (place ? visible(formatLine(place).slice(folder.length)) : "");
  if (rows.every(({ left, right }) => !left || !right || (left.line === right.line && !left.address))) {
    return rows.map((row) => row.word ?? spell(row.left ?? row.right));
  }
  const width = Math.max(...rows.map((row) => spell(row.left).length));
  return rows.map((row) => row.word ?? `${spell(row.left).padEnd(width)}  ${spell(row.right)}`);
}

function sharedFolder(files: readonly string[]): string {
  if (files.every((file) => file.length <= PATH_WIDTH)) return "";
  const folders = [...files[0].matchAll(/[/\\]/g)].map((slash) => files[0].slice(0, slash.index + 1));
  return folders.findLast((folder) => folder.length > 1 && files.every((file) => file.startsWith(folder))) ?? "";
}
