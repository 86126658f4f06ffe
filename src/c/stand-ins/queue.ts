// The types, accessors and loops of <sys/queue.h>. What changes a list is left out, and so stays an action.

interface Family {
  /** What its members' names start with. */
  readonly prefix: string;
  /** Whether a head points to the last link, and whether an entry points to the link before it. */
  readonly last: boolean;
  readonly previous: boolean;
}

const FAMILIES: Readonly<Record<string, Family>> = {
  LIST: { prefix: "l", last: false, previous: true },
  SLIST: { prefix: "sl", last: false, previous: false },
  STAILQ: { prefix: "stq", last: true, previous: false },
  SIMPLEQ: { prefix: "sq", last: true, previous: false },
  TAILQ: { prefix: "tq", last: true, previous: true },
};

/** glibc lacks the `_SAFE` loops. Programs that use them bring the BSDs', which all mean this, so they are only lent. */
function macrosOf(name: string, { prefix, last, previous }: Family): string[] {
  const [first, next] = [`${prefix}h_first`, `${prefix}e_next`];
  return [
    `HEAD(tag, T) struct tag { struct T *${first}; ${last ? `struct T **${prefix}h_last;` : ""} }`,
    `ENTRY(T) struct { struct T *${next}; ${previous ? `struct T **${prefix}e_prev;` : ""} }`,
    `FIRST(h) ((h)->${first})`,
    `EMPTY(h) ((h)->${first} == (void *)0)`,
    `NEXT(e, link) ((e)->link.${next})`,
    `FOREACH(e, h, link) for ((e) = (h)->${first}; (e); (e) = (e)->link.${next})`,
    `FOREACH_SAFE(e, h, link, kept) for ((e) = (h)->${first}; (e) && ((kept) = (e)->link.${next}, 1); (e) = (kept))`,
  ].map((macro) => `#${macro.startsWith("FOREACH_SAFE") ? "lend" : "define"} ${name}_${macro}`);
}

export const QUEUE_FAMILIES: readonly string[] = Object.keys(FAMILIES);

export function queueHeader(): string {
  const before = (link: string): string => `(*((struct tag *)${link})->tqh_last)`;
  return [
    ...Object.entries(FAMILIES).flatMap(([name, family]) => macrosOf(name, family)),
    `#define TAILQ_LAST(h, tag) ${before("(h)->tqh_last")}`,
    `#define TAILQ_PREV(e, tag, link) ${before("(e)->link.tqe_prev")}`,
    "#define TAILQ_FOREACH_REVERSE(e, h, tag, link) for ((e) = TAILQ_LAST(h, tag); (e); (e) = TAILQ_PREV(e, tag, link))",
  ].join("\n");
}
