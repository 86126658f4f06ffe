import type { Source, Span } from "../../base/place.js";
import type { Proviso } from "../../base/result.js";

// The facts that a proof may take on trust, and the record of those that it did.

/** A stretch of some side's source. */
export interface Site {
  readonly source: Source;
  readonly span: Span;
}

export interface Claim {
  readonly kind: Proviso["kind"];
  /** It is also the claim's identity, from one run of the prover to the next. */
  readonly text: string;
  /** The call or the access that a `kept` is about. */
  readonly actor?: string;
  /** The places in memory that it is about, in the source's words. */
  readonly about?: readonly string[];
  readonly site: Site;
}

export function textAt({ source, span }: Site): string {
  return source.quote(span).replace(/\s*;$/, "");
}

export class Provisos {
  readonly used = new Map<string, Claim>();

  /** With no `accepts`, none is taken. */
  constructor(private readonly accepts?: (claim: Claim) => boolean) {}

  get any(): boolean {
    return this.accepts !== undefined;
  }

  take(claim: Claim): boolean {
    if (this.used.has(claim.text)) return true;
    if (!this.accepts?.(claim)) return false;
    this.used.set(claim.text, claim);
    return true;
  }
}
