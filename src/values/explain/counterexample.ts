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
import { isLone, type Trail } from "../product/state.js";
import type { Term } from "../terms/term.js";
import type { Observation } from "../translate/routine.js";
import { EXACTNESSES, type Exactness, Printer } from "./print.js";

// Tells an exact run in the words of its source.

const LONGEST_SUBJECT = 40;

type Test = Trail & { kind: "test" };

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

/** A call, with the assignment of its result if that is all that its statement does. */
function actionOf({ site, holder }: Observation): string {
  return written(holder?.site ?? site);
}

/** Undefined if the source has no words for what differs. */
export function counterexampleOf(mismatch: Mismatch): Counterexample | undefined {
  const steps: Step[] = [];
  let tests: Test[] = [];
  let last: Sides<Observation> | undefined;
  for (const event of eventsOf(mismatch.state.trail)) {
    if (event.kind === "test") tests.push(event);
    if (event.kind !== "step") continue;
    last = event.observations;
    steps.push({
      when: assumptionsOf(tests, mismatch),
      action: actionOf(last.left) + (event.excused ? ", as if its arguments agreed" : ""),
      left: placeOf(last.left.site),
      right: placeOf(last.right.site),
    });
    tests = [];
  }
  const when = assumptionsOf(tests, mismatch);
  const [left, right] = SIDES.map((side) => partingOf(mismatch, side, last?.[side].site));
  const { difference } = mismatch;
  if (difference.kind === "trap") {
    const { site, condition } = difference.need;
    const trap: Parting = { kind: "trap", text: `traps in ${written(site)}`, place: placeOf(site) };
    const text = condition
      ? `${textAt(site)} divides by zero or overflows`
      : `there is no valid memory for ${textAt(site)}`;
    return { steps, when: [...when, { text, [difference.side]: trap.place }], left, right, [difference.side]: trap };
  }
  if (difference.kind === "action" && left.text !== right.text) return { steps, when, left, right };
  for (const exactness of EXACTNESSES) {
    const [a, b] = SIDES.map((side) => detailOf(mismatch, side, exactness));
    if (a.value !== b.value)
      return { steps, when, left: withDetail(left, a, right), right: withDetail(right, b, left) };
  }
  if (left.text !== right.text) return { steps, when, left, right };
  const { subject } = detailOf(mismatch, "right", "names");
  const other = { ...right, text: `${right.text}, with another value of ${subject}` };
  return subject ? { steps, when, left, right: other } : undefined;
}

function assumptionsOf(tests: readonly Test[], { product }: Mismatch): Assumption[] {
  const texts = tests.map(({ branches, side }) => branches[side]?.says(true));
  return tests.map(({ branches, side, outcome, test }, i) => {
    const places = SIDES.flatMap((it) => (branches[it] ? [[it, placeOf(branches[it].site)]] : []));
    // One text is two tests where a variable was assigned in between, or a macro differs.
    const contrary = (it: Test, j: number): boolean =>
      texts[j] === texts[i] && it.side !== side && it.outcome !== outcome && isLone(it);
    const twice = isLone(tests[i]) && tests.some(contrary);
    const fact = outcome ? test : product.m.terms.not(test);
    const meaning = twice ? ` on the ${side}, that is ${new Printer(product, side, "names").value(fact)}` : "";
    return { text: `${branches[side]?.says(outcome)}${meaning}`, ...Object.fromEntries(places) };
  });
}

function partingOf({ state, product }: Mismatch, side: Side, last: Site | undefined): Parting {
  const { end } = state[side].block;
  if (end.kind === "observe")
    return { kind: "action", text: actionOf(end), place: placeOf(end.holder?.site ?? end.site) };
  if (end.kind === "return")
    return { kind: "return", text: textAt(end.site).replace(/^}$/, "return"), place: placeOf(end.site) };
  const place = placeOf(last ?? product.m.routines[side].site);
  return end.kind === "exit"
    ? { kind: "exit", text: "does not come back from that call", place }
    : { kind: "action", text: "goes on", place };
}

/** What differs on one side, beyond what its text shows. */
interface Detail {
  /** In the source's words, and in a few where those are many. */
  readonly subject: string;
  readonly short?: string;
  readonly value: string;
  /** The subject is a constant, as it is written. */
  readonly plain?: boolean;
}

function withDetail(parting: Parting, { subject, short, value, plain }: Detail, other: Parting): Parting {
  const repeats =
    subject.replace(/\s/g, "") === value.replace(/\s/g, "") ||
    value === `the result of ${subject}` ||
    value === `&${subject}`;
  if (repeats && parting.text === other.text && /^\w+$/.test(subject))
    return { ...parting, text: `${parting.text}, with ${subject} unchanged` };
  if (repeats || (plain && parting.text !== other.text)) return parting;
  const name = subject.length > LONGEST_SUBJECT && short ? short : subject;
  const verb = /^(unchanged|unassigned|out of|after|at the)/.test(value) ? " " : " = ";
  return { ...parting, text: name ? `${parting.text}, with ${name}${verb}${value}` : `${parting.text}, ${value}` };
}

function detailOf({ state, difference, product }: Mismatch, side: Side, exactness: Exactness): Detail {
  const { end } = state[side].block;
  const print = (term: Term, subject: string): string => new Printer(product, side, exactness, subject).value(term);
  if (difference.kind === "value") {
    const { position, values } = difference;
    const operand = end.kind === "observe" && position !== undefined ? end.operands?.[position] : undefined;
    const result = end.kind === "return" ? textAt(end.site).replace(/^return\b\s*|^}$/, "") : "";
    const short = position === undefined ? "the result" : operand ? `argument ${position + 1}` : "an operand";
    const subject = (operand ? textAt(operand) : result) || short;
    const term = end.kind === "observe" ? end.args[position ?? 0] : end.kind === "return" ? end.value : undefined;
    return { subject, short, value: print(values[side], subject), plain: term?.open === false };
  }
  if (difference.kind === "memory") {
    const { memory, addresses } = product.m;
    const { region, memories } = difference;
    if (!region) return { subject: "memory", value: new Printer(product, side, exactness).moment(memories[side]) };
    const value = memory.load(memories[side], region);
    const { detail } = memory.regions.split(region.address).base;
    const local = detail?.kind === "local" ? addresses.objects[detail.index].name : undefined;
    const subject = memory.textOf(region) ?? local ?? `*(${print(region.address, "")})`.replace(/^\*\(&(\w+)\)$/, "$1");
    const untouched = value.op === "load" && value.args[1] === region.address && value.args[0].op !== "apply";
    return {
      subject,
      value:
        untouched && exactness === "names" && !memory.stored(memories[side], region)
          ? "unchanged"
          : print(value, subject),
    };
  }
  const open = end.kind === "observe" && /, (unordered|in a list)/.test(end.key);
  return { subject: "", value: open ? "in an order that C leaves open" : "in this order" };
}
