import type { Term } from "../terms/term.js";
import { wrapped } from "../terms/terms.js";
import type { Access, Instruction } from "../translate/routine.js";
import type { Machine } from "./machine.js";
import { escapeAll, memoryAt } from "./objects.js";
import type { State, Track } from "./state.js";
import { need, needAccess, wholeOf } from "./traps.js";

// Calls that only read. Each is a function of its arguments and of the memory that it can see.

type Reader = Instruction & { kind: "pure" };

/** What the tables of <ctype.h> hold: each `char`, signed or not, and `EOF`. */
const CHARACTERS = [-128n, 256n];

/** The result of a call whose arguments have these values. */
export function readerResult(m: Machine, state: State, track: Track, call: Reader, values: readonly Term[]): Term {
  const { name, sort, reads, strings, locale, operands, site } = call;
  const length = strings === "length" ? m.memory.constantString(values[0])?.length : undefined;
  if (length !== undefined && sort.bits > 0) return m.terms.constant(sort, BigInt(length));
  if (reads === "anywhere") for (const value of values) escapeAll(m, track, value.locals);
  const memories = reads === "anywhere" ? [] : reads.map((i) => memoryAt(m, track, values[i]));
  const view = (i: number, position: number): Term => {
    const region = { address: values[i], sort: undefined };
    m.memory.mention(region, operands[i], "what {} points to");
    return m.memory.view(memories[position], region);
  };
  needReading(m, state, track, call, values);
  const seen = reads === "anywhere" ? [track.memory] : reads.map(view);
  if (locale) {
    m.memory.mention({ address: locale, sort: undefined }, site, "the locale");
    seen.push(m.memory.view(track.memory, { address: locale, sort: undefined }));
  }
  const result = m.terms.apply(name, sort, [...values, ...seen]);
  if (strings && sort.bits > 1) {
    const zero = strings === "length" ? isEmpty(m, values[0], seen[0]) : areEqual(m, values, seen);
    state.facts.assume(m.terms.equal(m.terms.isZero(result), zero));
  }
  return result;
}

/** A string ends within its object, so all of it can be read if its first byte can. */
function needReading(m: Machine, { facts }: State, track: Track, call: Reader, values: readonly Term[]): void {
  const { name, reads, strings, tabular, tentative, site } = call;
  const isCharacter = (value: Term): boolean =>
    value.sort.bits > 8 && facts.decide(m.terms.within(value, wrapped(CHARACTERS, value.sort))) === true;
  if (strings) {
    const firstByte = (address: Term): Access => ({ address, sort: m.terms.bits(8), tentative, site });
    for (const address of values) needAccess(m, facts, track, firstByte(address), false);
  } else if (reads.length > 0 || (tabular && !isCharacter(values[0]))) {
    const wants = [wholeOf(m, `${name} returns`, values)];
    need(facts, track, { wants, grants: wants, site });
  }
}

function isEmpty({ terms, memory }: Machine, address: Term, view: Term): Term {
  return terms.isZero(memory.load(view, { address, sort: terms.bits(8) }));
}

/** Each string has a number, which two share exactly if they are equal. */
function areEqual(m: Machine, addresses: readonly Term[], views: readonly Term[]): Term {
  const { terms, memory } = m;
  const texts = addresses.map((address) => memory.constantString(address));
  const empty = texts.findIndex((text) => text?.length === 0);
  if (empty >= 0) return isEmpty(m, addresses[1 - empty], views[1 - empty]);
  const sort = terms.bits(32);
  const [a, b] = texts.map((text, i) =>
    text
      ? terms.constant(sort, BigInt(terms.apply(`the string ${text}`, sort).id))
      : terms.apply("the string at", sort, [addresses[i], views[i]]),
  );
  return terms.equal(a, b);
}
