import { SIDES, type Side, type Sides } from "../base/result.js";
import { endsInExit } from "./effects/endings.js";
import type { Mismatch } from "./product/product.js";
import { suspectsOf } from "./suspects.js";
import type { Body, Program, Summary } from "./translate/context.js";

// Which callees are inlined: those that must be, and those near which a proof has failed.

/** In tokens: the longest callee that is inlined only as a last try. */
const LONGEST_TRIED = 1500;
/** Functions that only compute tend to call more of their kind, so after two rounds of them all short ones go in. */
const LONGEST_SILENT = 200;
/** How many of the calls before a failure are suspected of ending the run. */
const LATEST_CALLS = 4;

/** The functions that the two sides can call. */
export interface Callees {
  /** The right side's name for each of the left's that has another. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The definition that a call in `caller` reaches. It may stand in another file. */
  body(side: Side, name: string, caller: Body): Body | undefined;
  /** Whether the caller's own file defines it as `static`. */
  isPrivateTo(side: Side, caller: Body, name: string): boolean;
  /** Whether neither file takes the address of its `static` scalar of this name. */
  isUnaddressed(name: string): boolean;
  summary(side: Side, name: string, caller: Body): Summary | undefined;
  /** `apart`: one side alone defines it, or the two have different types. `edited`: their text differs. */
  relation(side: Side, name: string): "apart" | "edited" | "same";
}

export interface InliningOptions {
  readonly impure?: readonly string[];
  /** Functions that a proof must have inlined wherever they are called. */
  readonly inline?: ReadonlySet<string>;
}

/** In tokens. */
export function lengthOf({ syntax: { body } }: Body): number {
  return body.end - body.start;
}

export class Inlining {
  /** The callees that are inlined as a try, by their names on the right. */
  private readonly tried = new Set<string>();
  /** How many rounds have inlined a function that only computes. */
  private silentRounds = 0;

  constructor(
    private readonly bodies: Sides<Body>,
    private readonly callees: Callees,
    private readonly options: InliningOptions,
  ) {}

  /** `used` gains each definition that the translation learns from. */
  program(side: Side, used: Set<Body>): Program {
    const { callees, options, tried } = this;
    const aliases = side === "left" ? callees.aliases : new Map<string, string>();
    return {
      aliases,
      isUnaddressed: (name) => callees.isUnaddressed(name),
      isImpure: (name) => options.impure?.includes(name) === true,
      summary: (name, caller) => {
        const summary = callees.summary(side, name, caller);
        for (const body of summary?.sources ?? []) used.add(body);
        return summary;
      },
      inline: (name, caller) => {
        // A function of another file may be one that the other side cannot call.
        const foreign = caller.prefix !== "" && callees.isPrivateTo(side, caller, name);
        const needed = options.inline?.has(name) || callees.relation(side, name) === "apart";
        const chosen = foreign || tried.has(aliases.get(name) ?? name);
        const silent = this.silentRounds > 1 && callees.summary(side, name, caller)?.silent;
        const body = needed || chosen || silent ? callees.body(side, name, caller) : undefined;
        if (!body || (!needed && lengthOf(body) > (chosen ? LONGEST_TRIED : LONGEST_SILENT))) return undefined;
        if (body.syntax.type.variadic && !needed && !this.exits(side, name, caller)) return undefined;
        used.add(body);
        return body;
      },
    };
  }

  /** Inlines more from now on. False if there is nothing worth it. */
  widen(mismatch: Mismatch, lost: boolean): boolean {
    const names = this.worthInlining(mismatch, lost);
    for (const name of names) this.tried.add(name);
    const isSilent = (name: string): boolean =>
      SIDES.some((side) => this.callees.summary(side, name, this.bodies[side])?.silent);
    if (names.some(isSilent)) this.silentRounds++;
    return names.length > 0;
  }

  /** Once `lost` inside a callee that both sides share, only what one side alone calls is worth more. */
  private worthInlining(mismatch: Mismatch, lost: boolean): string[] {
    const { callees, bodies } = this;
    const { guarded, unguarded, parting, last, passed, feeding, uneven } = suspectsOf(mismatch);
    const limited = (name: string): boolean => callees.summary("left", name, bodies.left)?.writes !== undefined;
    const edited = (name: string): boolean => callees.relation("right", name) === "edited";
    const exits = (name: string): boolean => SIDES.some((side) => this.exits(side, name, bodies[side]));
    const near = [...parting, ...(last ? [last] : [])];
    const ranks = [
      [...near, ...feeding].filter(edited),
      passed.slice(0, LATEST_CALLS).filter(exits),
      [...parting, ...feeding].filter(
        (name) =>
          unguarded.includes(name) ||
          uneven.has(name) ||
          (mismatch.difference.kind === "action" && parting[0] === parting[1]),
      ),
      [...near, ...feeding].filter(limited),
      [...uneven].slice(0, 4),
      feeding.slice(0, 2),
      guarded || parting.length === 1 ? parting : [],
    ];
    const available = (name: string): boolean =>
      !this.tried.has(name) &&
      SIDES.some((side) => {
        const body = callees.body(side, name, bodies[side]);
        // Other variadic functions only format, at great length.
        return body !== undefined && lengthOf(body) <= LONGEST_TRIED && (!body.syntax.type.variadic || exits(name));
      });
    for (const names of lost ? ranks.slice(0, 3) : ranks) {
      const found = [...new Set(names)].filter(available);
      if (found.length > 0) return found;
    }
    return [];
  }

  /** Only the caller's own file is looked at: opening others for each call before a failure would cost too much. */
  private exits(side: Side, name: string, caller: Body): boolean {
    const { callees } = this;
    const definition = (callee: string, from: Body): Body | undefined =>
      callees.summary(side, callee, from) && callees.body(side, callee, from);
    const body = definition(name, caller);
    return body !== undefined && endsInExit(body, definition);
  }

  /** A run that parts inside what was inlined as a try tells less than the one that parted at its call. */
  endsInside({ state }: Mismatch): boolean {
    return SIDES.some((side) => {
      const { end } = state[side].block;
      const inside = (name: string): boolean => {
        const body =
          this.callees.relation(side, name) === "same" ? this.callees.body(side, name, this.bodies[side]) : undefined;
        const { start = 0, end: last = 0 } = body?.syntax.body ?? {};
        return (
          "site" in end && end.site.source === body?.unit && start <= end.site.span.start && end.site.span.end <= last
        );
      };
      return [...this.tried].some(inside);
    });
  }
}
