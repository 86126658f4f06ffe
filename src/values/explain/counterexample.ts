import type { Place } from "../../base/place.js";
import {
  type Assumption,
  type Counterexample,
  type Parting,
  SIDES,
  type Side,
  type Sides,
  type Step,
} from "../../base/result.js";
import { type Site, textAt } from "../memory/provisos.js";
import type { Mismatch } from "../product/product.js";
import type { Trail } from "../product/state.js";
import type { Term } from "../terms/term.js";
import { Printer } from "./print.js";

// Tells an exact run in the words of its source.

export function placeOf({ source, span }: Site): Place {
  return source.locate(span);
}

/** The earliest first. */
export function eventsOf(trail: Trail | undefined): Trail[] {
  const events: Trail[] = [];
  for (let event = trail; event; event = event.before) events.push(event);
  return events.reverse();
}

function written(site: Site): string {
  const text = textAt(site);
  const macro = site.source.macroAround?.(site.span);
  return macro ? `${text} /* in ${macro} */` : text;
}

export function counterexampleOf(mismatch: Mismatch): Counterexample {
  const steps: Step[] = [];
  let when: Assumption[] = [];
  let last: Sides<Site> | undefined;
  for (const event of eventsOf(mismatch.state.trail)) {
    if (event.kind === "step") {
      last = { left: event.observations.left.site, right: event.observations.right.site };
      steps.push({ when, action: written(last.left), left: placeOf(last.left), right: placeOf(last.right) });
      when = [];
    } else if (event.kind === "test") {
      const { branches, side, outcome } = event;
      const places = SIDES.flatMap((it) => (branches[it] ? [[it, placeOf(branches[it].site)]] : []));
      when.push({ text: branches[side]?.says(outcome) ?? "", ...Object.fromEntries(places) });
    }
  }
  const [left, right] = SIDES.map((side) => partingOf(mismatch, side, last?.[side]));
  const { difference } = mismatch;
  if (difference.kind === "trap") {
    const { site, condition } = difference.need;
    const trap: Parting = { kind: "trap", text: `traps in ${written(site)}`, place: placeOf(site) };
    when.push({
      text: condition ? `${textAt(site)} divides by zero or overflows` : `${textAt(site)} cannot be reached`,
      [difference.side]: trap.place,
    });
    return { steps, when, left, right, [difference.side]: trap };
  }
  for (const exactly of [false, true]) {
    const details = SIDES.map((side) =>
      detailOf(mismatch, side, new Printer(mismatch.product, side, exactly), left.text === right.text),
    );
    if (!exactly && details[0].value === details[1].value && (details[0].value !== "" || left.text === right.text))
      continue;
    [left, right].forEach((parting, i) => {
      const { subject, value } = details[i];
      if (value !== "" && subject !== value)
        parting.text += subject
          ? `, with ${subject}${/^(un\w+ed|out of|after|at the)/.test(value) ? " " : " = "}${value}`
          : `, ${value}`;
    });
    break;
  }
  return { steps, when, left, right };
}

function partingOf({ state, product }: Mismatch, side: Side, last: Site | undefined): Parting {
  const { end } = state[side].block;
  if (end.kind === "observe") return { kind: "action", text: written(end.site), place: placeOf(end.site) };
  if (end.kind === "return")
    return { kind: "return", text: textAt(end.site).replace(/^}$/, "return"), place: placeOf(end.site) };
  const place = placeOf(last ?? product.m.routines[side].site);
  return end.kind === "exit"
    ? { kind: "exit", text: "does not come back from that call", place }
    : { kind: "action", text: "goes on", place };
}

/** What differs on one side, beyond what its text shows. */
function detailOf(
  { state, difference, product }: Mismatch,
  side: Side,
  printer: Printer,
  alike: boolean,
): { subject: string; value: string } {
  const { end } = state[side].block;
  if (difference.kind === "value") {
    const { position, values } = difference;
    const operand = end.kind === "observe" && position !== undefined ? end.operands?.[position] : undefined;
    const result = end.kind === "return" ? textAt(end.site).replace(/^return\b\s*|^}$/, "") : "";
    const subject = (operand ? textAt(operand) : result) || (position === undefined ? "the result" : "an operand");
    return {
      subject: subject.length > 40 ? (position === undefined ? "the result" : `argument ${position + 1}`) : subject,
      value: printer.value(values[side]),
    };
  }
  if (difference.kind === "memory") {
    const { memory, addresses } = product.m;
    const { region, memories } = difference;
    if (!region) return { subject: "memory", value: printer.moment(memories[side]) };
    const value = memory.load(memories[side], region);
    const { detail } = memory.regions.split(region.address).base;
    const local = detail?.kind === "local" ? addresses.objects[detail.index].name : undefined;
    const subject = memory.textOf(region) ?? local ?? `*(${printer.value(region.address)})`;
    const unchanged = (term: Term): boolean =>
      term.op === "load" && term.args[1] === region.address && term.args[0].op !== "apply";
    return {
      subject,
      value:
        unchanged(value) && memory.stored(memories[side], region) === undefined ? "unchanged" : printer.value(value),
    };
  }
  if (!alike || end.kind !== "observe") return { subject: "", value: "" };
  const open = /, (unordered|in a list)/.test(end.key);
  return {
    subject: "",
    value: open ? "in an order that C leaves open" : `as ${end.key.replace(/( void \(\))? +\d+$/, "")}`,
  };
}
