import type { Assumption, Parting } from "../../base/result.js";

/** What a side does at a parting, to stand before the parting's text. */
export const PARTING_VERBS: Readonly<Record<Parting["kind"], string>> = {
  action: "does",
  return: "ends:",
  exit: "ends:",
  trap: "traps:",
  spin: "never acts again:",
  reject: "rejects:",
  signature: "is declared",
};

export function partingText(parting: Parting): string {
  return `${PARTING_VERBS[parting.kind]} ${parting.text}`;
}

export function conditionText(when: readonly Assumption[]): string {
  return when.map((assumption) => assumption.text).join(", and ");
}
