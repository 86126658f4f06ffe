import { type Diagnostic, formatLine, formatPlace } from "../../../base/place.js";
import type { CommitSummary, Result, Way } from "../../../base/result.js";
import { hasRun, kindNote, provisosOf, shortId } from "../../wording.js";
import { element, sign } from "./dom.js";

const PROOFS: Readonly<Record<Way, string>> = {
  text: "By text: the same tokens over the same declarations.",
  statements: "By statements: whatever the statements and conditions mean, the sides agree on every run of the model.",
  values: "By values: on every run, the sides make the same calls with the same arguments and memory, and end alike.",
  callers: "By callers: it is private, and every caller is proved with it inlined.",
};

/** A result's heading, and what its verdict means. */
export function verdictView(result: Result): HTMLElement {
  const word = element("span", { class: `word ${result.verdict}` }, result.verdict);
  const name = element("code", {}, result.name);
  const heading = element("h2", {}, sign(result.verdict), name, kindNote(result), " ", word);
  const { expected, configuration } = result;
  const flags = configuration && element("p", {}, "With ", element("code", {}, configuration), ".");
  const moved = result.moved && element("p", {}, `It moved to ${result.places?.right?.file}.`);
  const stated = expected && element("p", {}, `The file states that the pair is ${expected}.`);
  return element("div", { class: "verdict" }, heading, flags, moved, meaning(result), stated, provisosView(result));
}

function meaning(result: Result): HTMLElement[] {
  const say = (text: string): HTMLElement => element("p", {}, text);
  const thing = result.kind ?? "function";
  switch (result.verdict) {
    case "equivalent": {
      const pairs = result.renamed?.map(({ left, right }) => `${left} → ${right}`).join(", ");
      const proof = say(PROOFS[result.by ?? "statements"]);
      return pairs ? [proof, say(`The proof pairs these locals: ${pairs}.`)] : [proof];
    }
    case "different":
      if (result.body) {
        const { left, right } = result.counterexample;
        return [say(`The left side ${left.text}, but the right ${right.text}. The bodies also part, on this run.`)];
      }
      if (!hasRun(result))
        return [say(`The sides ${thing === "text" ? "differ in" : "do not agree on"} this ${thing}.`)];
      return [
        say("The sides part on this run. What the calls and statements really do may rule it out."),
        ...(result.further ?? []).map(({ left, right }) =>
          say(
            `They also part at ${left.text} (${formatLine(left.place)}), against ${right.text} (${formatLine(right.place)}).`,
          ),
        ),
      ];
    case "unknown":
      return [diagnosticView(result.reason)];
    case "missing":
      return [say(`Only the left side has this ${thing}.`)];
    case "added":
      return [say(`Only the right side has this ${thing}.`)];
  }
}

function provisosView(result: Result): HTMLElement | undefined {
  const items = provisosOf(result).map(({ kind, text, place }) =>
    element("li", {}, element("code", {}, text), " ", element("small", {}, `${kind}, at ${formatLine(place)}`)),
  );
  const lead = result.verdict === "different" ? "The sides are equivalent if:" : "The proof assumes:";
  if (items.length === 0) return undefined;
  return element("div", { class: "provisos" }, element("b", {}, lead), element("ul", {}, items));
}

/** The commit of a range that a result belongs to, with why it could not be checked. */
export function commitView({ id, subject, errors = [] }: CommitSummary): HTMLElement {
  const title = element("p", {}, element("code", {}, shortId(id)), " ", subject);
  return element("div", { class: "commit" }, title, errors.map(diagnosticView));
}

export function diagnosticView({ message, place, excerpt }: Diagnostic): HTMLElement {
  const where = place && element("code", {}, `${formatPlace(place)}: `);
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
