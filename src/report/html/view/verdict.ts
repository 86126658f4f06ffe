import type { Diagnostic } from "../../../base/place.js";
import type { Result } from "../../../base/result.js";
import { element, placeText, sign } from "./dom.js";

/** A result's heading, and what its verdict means. */
export function verdictView(result: Result): HTMLElement {
  const word = element("span", { class: `word ${result.verdict}` }, result.verdict);
  const heading = element("h2", {}, sign(result.verdict), element("code", {}, result.name), " ", word);
  const stated = result.expected && element("p", {}, `The file states that the pair is ${result.expected}.`);
  return element("div", { class: "verdict" }, heading, meaning(result), stated);
}

function meaning(result: Result): HTMLElement[] {
  const say = (text: string): HTMLElement => element("p", {}, text);
  switch (result.verdict) {
    case "equivalent": {
      const pairs = result.renamed?.map(({ left, right }) => `${left} → ${right}`).join(", ");
      const proof = say("Whatever the statements and conditions mean, the sides agree on every run of the model.");
      return pairs ? [proof, say(`The proof pairs these locals: ${pairs}.`)] : [proof];
    }
    case "different":
      return [say("The sides part on this run. What the statements really mean may rule it out.")];
    case "unknown":
      return [diagnosticView(result.reason)];
    case "missing":
      return [say("Only the left side has this function.")];
    case "added":
      return [say("Only the right side has this function.")];
  }
}

export function diagnosticView({ message, place, excerpt }: Diagnostic): HTMLElement {
  const where = place && element("code", {}, `${placeText(place)}:${place.column}: `);
  return element("div", { class: "diagnostic" }, where, message, excerpt && element("pre", {}, excerpt));
}

/** What was not compared, folded. The list is made when it is first opened. */
export function warningsView(warnings: readonly Diagnostic[]): HTMLElement | undefined {
  if (warnings.length === 0) return undefined;
  const summary = element("summary", {}, `${warnings.length} ${warnings.length === 1 ? "warning" : "warnings"}`);
  const details = element("details", { class: "warnings" }, summary);
  const fill = (): void => details.append(element("div", { tabindex: "0" }, warnings.map(diagnosticView)));
  details.addEventListener("toggle", fill, { once: true });
  return details;
}
