import { fails, SIDES, type Side, type Sides } from "../base/result.js";
import type { Finding } from "../compare/options.js";
import { faultMarks, type Mark, marksAt } from "../report/html/marks.js";
import { byId, element, onKeys, sign } from "../report/html/view/dom.js";
import { Graphs } from "../report/html/view/graphs.js";
import { Stepper } from "../report/html/view/stepper.js";
import { diagnosticView, verdictView, warningsView } from "../report/html/view/verdict.js";
import { hasRun, runOf } from "../report/wording.js";
import type { Editor } from "./editor.js";
import type { Answer } from "./protocol.js";

/** What stands below the editors: the verdict of one function, its counterexample and its graphs. */
export class AnswerView {
  private readonly tabs = byId("tabs", HTMLElement);
  private readonly host = byId("answer", HTMLElement);
  private readonly status = byId("status", HTMLElement);
  private stepper: Stepper | undefined;
  /** The function that the user picked, which stays picked through edits. */
  private picked: string | undefined;

  constructor(private readonly editors: Sides<Editor>) {
    onKeys(() => this.stepper?.keys);
  }

  /** Dims the answer, which is no longer about the text in the editors. */
  outdate(): void {
    this.host.ariaBusy = "true";
    this.status.textContent = "checking…";
  }

  show(answer: Answer, files: Sides<string>): void {
    this.host.ariaBusy = "false";
    this.stepper = undefined;
    this.tabs.replaceChildren();
    if ("error" in answer) {
      this.status.textContent = "cannot check";
      this.host.replaceChildren(diagnosticView(answer.error));
      this.mark(files, () => faultMarks(answer.error));
      return;
    }
    const { findings, warnings } = answer;
    const finding =
      findings.find(({ result }) => result.name === this.picked) ??
      findings.find(({ result }) => result.verdict === "different") ??
      findings.find(({ result }) => fails(result)) ??
      findings.at(0);
    this.status.textContent = tally(findings);
    for (const each of findings.length > 1 ? findings : []) {
      this.addTab(each, each === finding, () => this.show(answer, files));
    }
    const heading = finding
      ? verdictView(finding.result)
      : element("p", { class: "note" }, "Write a function on each side.");
    this.host.replaceChildren(heading, warningsView(warnings) ?? "");
    this.mark(files, () => (finding?.result.verdict === "unknown" ? faultMarks(finding.result.reason) : []));
    if (finding) this.showRun(finding, files);
  }

  private addTab({ result }: Finding, current: boolean, showAgain: () => void): void {
    const attributes = { type: "button", "aria-pressed": String(current) };
    const tab = element("button", attributes, sign(result.verdict), " ", element("code", {}, result.name));
    tab.addEventListener("click", () => {
      this.picked = result.name;
      showAgain();
      this.tabs.querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
    });
    this.tabs.append(tab);
  }

  private showRun({ result, diagrams }: Finding, files: Sides<string>): void {
    const graphs = diagrams && new Graphs(diagrams);
    if (result.verdict !== "different") {
      this.host.append(graphs?.element ?? "");
      void graphs?.show(0);
      return;
    }
    const run = runOf(result);
    this.stepper = new Stepper(run, (step) => {
      this.mark(files, (side) => marksAt(run, step, side));
      void graphs?.show(step);
    });
    this.host.append(hasRun(result) ? this.stepper.controls : "", this.stepper.list, graphs?.element ?? "");
    this.stepper.go(run.steps.length);
  }

  private mark(files: Sides<string>, marksOf: (side: Side) => Mark[]): void {
    for (const side of SIDES) this.editors[side].mark(marksOf(side).filter((mark) => mark.place.file === files[side]));
  }
}

function tally(findings: readonly Finding[]): string {
  const counts = new Map<string, number>();
  for (const { result } of findings) counts.set(result.verdict, (counts.get(result.verdict) ?? 0) + 1);
  return [...counts].map(([verdict, count]) => `${count} ${verdict}`).join(", ") || "nothing to compare";
}
