import type { MarkedDiagram } from "../../../base/diagram.js";
import type { Sides } from "../../../base/result.js";
import { SIDES, type Side } from "../../../base/result.js";
import { DRAWN_NODES, LEFT_OUT, neighbourhood } from "../neighbourhood.js";
import { button, element, reveal } from "./dom.js";
import { LatestWorker } from "./worker.js";

/** Text stays legible at the scale that a drawing opens with, even if it then has to be scrolled. */
const SMALLEST_OPENING_SCALE = 0.7;
const LARGEST_OPENING_SCALE = 0.85;
const ZOOM = 1.25;

/** Graphs are laid out when they are opened: doing all of them beforehand would take seconds for each hundred. */
const layout = new LatestWorker<Sides<MarkedDiagram>, Sides<string>>("layout-worker");

/** Both flow graphs, with a counterexample's path and its current step marked. */
export class Graphs {
  readonly element: HTMLElement;
  private readonly panes = { left: new Pane("left"), right: new Pane("right") };
  private drawn: Sides<MarkedDiagram> | undefined;
  private step = 0;

  constructor(private readonly diagrams: Sides<MarkedDiagram>) {
    this.element = element("div", { class: "sides graphs" }, this.panes.left.element, this.panes.right.element);
  }

  async show(step: number): Promise<void> {
    this.step = step;
    if (!SIDES.every((side) => this.covers(side))) await this.draw();
    for (const side of SIDES) this.panes[side].mark(this.diagrams[side].path, this.step);
  }

  /** The node that the step ends on must be in the drawing. */
  private covers(side: Side): boolean {
    const { path, entry } = this.diagrams[side];
    const target = path.at(this.step)?.at(-1) ?? entry;
    return this.drawn?.[side].nodes.some((node) => node.id === target && node.label !== LEFT_OUT) ?? false;
  }

  private async draw(): Promise<void> {
    const drawn = { left: around(this.diagrams.left, this.step), right: around(this.diagrams.right, this.step) };
    this.drawn = drawn;
    const reply = await layout.ask(drawn);
    if (!reply) return;
    for (const side of SIDES) {
      if ("failure" in reply) this.panes[side].fail(reply.failure);
      else this.panes[side].hold(reply.answer[side], drawn[side]);
    }
  }
}

/** A diagram small enough to draw: as much of the path as fits, from `step` outwards, and what lies near it. */
function around(diagram: MarkedDiagram, step: number): MarkedDiagram {
  const passed = diagram.path.flat();
  const here = diagram.path.slice(0, step + 1).flat().length - 1;
  const core = new Set<number>(passed.length > 0 ? [] : [diagram.entry]);
  for (let distance = 0; distance < passed.length && core.size < DRAWN_NODES; distance++) {
    for (const index of [here - distance, here + distance]) if (index in passed) core.add(passed[index]);
  }
  return neighbourhood(diagram, core, Math.max(DRAWN_NODES, core.size + DRAWN_NODES / 4));
}

class Pane {
  readonly element: HTMLElement;
  private readonly canvas: HTMLElement;
  private readonly caption = element("span");
  private svg: SVGSVGElement | undefined;
  private scale = 1;

  constructor(private readonly side: Side) {
    const attributes = { class: "canvas", tabindex: "0", role: "group", "aria-label": `Flow graph, ${side}` };
    this.canvas = element("div", attributes, element("p", { class: "note" }, "Drawing…"));
    const header = element(
      "header",
      {},
      element("b", {}, side),
      this.caption,
      button("−", "Zoom out", () => this.zoom(this.scale / ZOOM)),
      button("+", "Zoom in", () => this.zoom(this.scale * ZOOM)),
      button("Fit", "Show the whole graph", () => this.zoom(Math.min(this.fit("width"), this.fit("height")))),
    );
    this.element = element("div", { class: "pane" }, header, this.canvas);
  }

  fail(reason: string): void {
    this.canvas.replaceChildren(element("p", { class: "note" }, reason));
  }

  hold(markup: string, diagram: MarkedDiagram): void {
    const svg = new DOMParser().parseFromString(markup, "image/svg+xml").querySelector("svg");
    if (!svg) {
      this.fail("The drawing could not be read.");
      return;
    }
    // Graphviz titles each part with its internal name, which a browser would show as a tooltip.
    for (const title of svg.querySelectorAll("title")) title.remove();
    svg.setAttribute("role", "img");
    svg.setAttribute("aria-label", `Flow graph of ${diagram.name}, ${this.side}`);
    this.svg = svg;
    this.canvas.replaceChildren(svg);
    this.caption.textContent = diagram.nodes.some((node) => node.label === LEFT_OUT)
      ? "flow graph, in part"
      : "flow graph";
    this.zoom(Math.max(SMALLEST_OPENING_SCALE, this.fit("width")));
  }

  mark(path: readonly number[][], step: number): void {
    const { svg } = this;
    if (!svg) return;
    for (const old of svg.querySelectorAll(".current, .target")) old.classList.remove("current", "target");
    let previous = step > 0 ? path[step - 1]?.at(-1) : undefined;
    for (const node of path.at(step) ?? []) {
      const edge = previous === undefined ? ".entry" : `.e${previous}-${node}`;
      for (const part of svg.querySelectorAll(`.n${node}, ${edge}`)) part.classList.add("current");
      previous = node;
    }
    svg.querySelector(`.n${previous}`)?.classList.add("target");
    svg.classList.toggle("parted", step === path.length - 1);
    this.centre();
  }

  private centre(): void {
    const target = this.canvas.querySelector(".target") ?? this.canvas.querySelector(".start");
    if (target) reveal(this.canvas, target, this.canvas.clientWidth / 5);
  }

  /** The scale at which the drawing fits the canvas in one direction. */
  private fit(direction: "width" | "height"): number {
    const room = direction === "width" ? this.canvas.clientWidth : this.canvas.clientHeight;
    return Math.min(LARGEST_OPENING_SCALE, (room - 8) / (this.svg?.[direction].baseVal.value ?? 1));
  }

  private zoom(scale: number): void {
    if (!this.svg) return;
    this.scale = Math.max(0.02, Math.min(scale, 3));
    this.svg.style.width = `${this.svg.width.baseVal.value * this.scale}px`;
    this.centre();
  }
}
