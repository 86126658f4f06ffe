import { formatLine } from "../../../base/place.js";
import { SIDES } from "../../../base/result.js";
import { hasRun, runOf } from "../../wording.js";
import type { Entry } from "../data.js";
import { faultMarks, marksAt } from "../marks.js";
import { element } from "../view/dom.js";
import { Graphs } from "../view/graphs.js";
import { Stepper } from "../view/stepper.js";
import { verdictView } from "../view/verdict.js";
import { Listing } from "./listing.js";

/** Fills `host` with one result. Gives the stepper if there is a counterexample. */
export function showDetail(host: HTMLElement, { result, sources, diagrams }: Entry): Stepper | undefined {
  host.replaceChildren(verdictView(result));
  host.scrollTop = 0;
  if (!sources) {
    for (const side of SIDES) {
      const place = result.places?.[side];
      if (place) host.append(element("p", { class: "origin" }, element("b", {}, side), formatLine(place)));
    }
    return undefined;
  }
  const listings = { left: new Listing("left", sources.left), right: new Listing("right", sources.right) };
  const code = element("div", { class: "sides" }, listings.left.element, listings.right.element);
  if (result.verdict !== "different") {
    host.append(code);
    const marks = result.verdict === "unknown" ? faultMarks(result.reason) : [];
    // A reason does not name its side, so it is marked only where the file tells.
    const sides = SIDES.filter((side) => sources[side].some((excerpt) => excerpt.file === marks.at(0)?.place.file));
    if (sides.length === 1) listings[sides[0]].mark(marks);
    return undefined;
  }
  const run = runOf(result);
  const graphs = diagrams && new Graphs(diagrams);
  const show = (step: number): void => {
    for (const side of SIDES) listings[side].mark(marksAt(run, step, side));
    void graphs?.show(step);
  };
  const stepper = new Stepper(run, show, result.places);
  host.append(hasRun(result) ? stepper.controls : "", stepper.list, code, graphs?.element ?? "");
  stepper.go(run.steps.length);
  return stepper;
}
