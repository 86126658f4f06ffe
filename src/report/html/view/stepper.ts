import { formatLine, type Place } from "../../../base/place.js";
import type { Assumption, Counterexample, Sides } from "../../../base/result.js";
import { SIDES } from "../../../base/result.js";
import { partingWords } from "../../wording.js";
import { button, element, type Keys, reveal } from "./dom.js";

/** The steps listed at a time. A run may have many thousands. */
const LISTED = 200;

/** A counterexample as a list of steps, one of them current. The last one is the parting. */
export class Stepper {
  /** The buttons and the position. Apart from `list`, so that it can stay in view while the page scrolls. */
  readonly controls: HTMLElement;
  readonly list = element("ol", { class: "run", "aria-label": "Counterexample" });
  readonly keys: Keys = {
    ArrowLeft: () => this.move(-1),
    ArrowRight: () => this.move(1),
    Home: () => this.go(0),
    End: () => this.go(this.last),
  };
  private readonly position = element("span", { class: "position", role: "status" });
  private readonly back: HTMLButtonElement[];
  private readonly forth: HTMLButtonElement[];
  private readonly last: number;
  private index = 0;
  private firstListed = -LISTED;

  constructor(
    private readonly run: Counterexample,
    private readonly onStep: (index: number) => void,
    /** Where the function starts. A step in another file names that file. */
    private readonly home: Partial<Sides<Place>> = {},
  ) {
    this.last = run.steps.length;
    this.back = [
      button("First", "First step (Home)", () => this.go(0)),
      button("← Previous", "Previous step (left arrow)", () => this.move(-1)),
    ];
    this.forth = [
      button("Next →", "Next step (right arrow)", () => this.move(1)),
      button("Parting", "Where the sides part (End)", () => this.go(this.last)),
    ];
    this.controls = element("div", { class: "controls" }, this.back, this.forth, this.position);
  }

  /** Call once the elements are on the page. */
  go(index: number): void {
    this.index = Math.max(0, Math.min(index, this.last));
    if (this.index < this.firstListed || this.index >= this.firstListed + LISTED) this.listAround();
    // Not `disabled`, which would drop the keyboard's focus at either end.
    for (const each of this.back) each.ariaDisabled = String(this.index === 0);
    for (const each of this.forth) each.ariaDisabled = String(this.index === this.last);
    const what = this.run.steps.at(this.index)?.action;
    this.position.replaceChildren(
      element("b", {}, `Step ${this.index + 1} of ${this.last + 1}: `),
      element("span", {}, what === undefined ? "the sides part" : ["both do ", element("code", {}, what)]),
    );
    const row = this.list.children[this.index - this.firstListed];
    this.list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row.setAttribute("aria-current", "step");
    for (const each of this.list.querySelectorAll("button")) each.tabIndex = row.contains(each) ? 0 : -1;
    if (this.list.contains(document.activeElement)) row.querySelector("button")?.focus({ preventScroll: true });
    // Of a step with more conditions than fit, the end matters most.
    const tall = row.clientHeight > this.list.clientHeight;
    reveal(this.list, (tall && row.querySelector(".deed:last-child")) || row);
    this.onStep(this.index);
  }

  private move(by: number): void {
    this.go(this.index + by);
  }

  private listAround(): void {
    this.firstListed = Math.max(0, Math.min(this.index - LISTED / 2, this.last + 1 - LISTED));
    const length = Math.min(LISTED, this.last + 1 - this.firstListed);
    this.list.replaceChildren(...Array.from({ length }, (_, offset) => this.row(this.firstListed + offset)));
  }

  private row(index: number): HTMLElement {
    const step = this.run.steps.at(index);
    const number = element("button", { type: "button", "aria-label": `Step ${index + 1}` }, String(index + 1));
    const deeds = step
      ? [line("both", [element("code", {}, step.action)], step, this.home)]
      : SIDES.map((side) => {
          const [words, code = ""] = partingWords(this.run[side]);
          return line(side, [`${words} `, element("code", {}, code)], { [side]: this.run[side].place }, this.home);
        });
    const lines = element("div", {}, conditions((step ?? this.run).when), deeds);
    const row = element("li", { class: step ? "step" : "parting" }, number, lines);
    row.addEventListener("click", () => this.go(index));
    return row;
  }
}

function conditions(when: readonly Assumption[]): HTMLElement | undefined {
  const parts = when.flatMap(({ text }, index) => [index > 0 ? ", and " : "", element("code", {}, text)]);
  return when.length > 0 ? line("when", parts, {}) : undefined;
}

function line(who: string, content: (Node | string)[], places: Partial<Sides<Place>>, home = places): HTMLElement {
  const numbers = SIDES.map((side) => {
    const place = places[side];
    const attributes = { class: "where", title: place ? `${side}: ${formatLine(place)}` : "" };
    const away = place && home[side] && home[side].file !== place.file;
    const file = away ? `${place.file.replace(/^.*[/\\]/s, "")}:` : "";
    return element("span", attributes, place && `${side === "left" ? "L" : "R"} ${file}${place.address ?? place.line}`);
  });
  return element("div", { class: `deed ${who}` }, element("b", {}, who), numbers, element("span", {}, content));
}
