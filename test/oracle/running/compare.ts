// Runs both sides of a pair on seeded inputs, to find one that tells them apart.
import { G, PEEK } from "../language/outside.js";
import { nodesOf } from "../language/sites.js";
import type { Pair } from "../pairs.js";
import type { Trial } from "./provisos.js";
import { type Run, run, type Setting } from "./world.js";

export interface Difference {
  input: number;
  left: string;
  right: string;
}

export function settingOf({ left, right }: Pair): Setting {
  const nodes = [...left, ...right].flatMap((it) => nodesOf(it.body));
  const variables = nodes.flatMap((node) => (node.kind === "variable" ? [node.variable] : []));
  if (nodes.some((node) => node.kind === "call" && node.name === PEEK.name)) variables.push(G);
  const constants = nodes.flatMap((node) =>
    node.kind === "constant" ? [node.value] : node.kind === "switch" ? node.labels : [],
  );
  return {
    entries: left.filter((it) => it.exported && right.some(({ name }) => name === it.name)).map((it) => it.name),
    globals: new Set(variables.map((it) => it.name)),
    constants: [...new Set([0n, ...constants.filter((it) => typeof it === "bigint")])],
    remembers: variables.some((it) => it.storage.startsWith("static")),
  };
}

/** Where two runs part, or -1. What one of them did before it was cut short counts, since a callee could exit there. */
export function parting(left: Run, right: Run): number {
  const shared = Math.min(left.lines.length, right.lines.length);
  for (let at = 0; at < shared; at++) if (left.lines[at] !== right.lines[at]) return at;
  return -1;
}

/** With `trials`, only inputs that obey the provisos count. `onObeyed` is called for each. */
export function differenceOf(
  pair: Pair,
  inputs: number,
  trials?: () => Trial,
  onObeyed?: () => void,
): Difference | undefined {
  const setting = settingOf(pair);
  for (let input = 1; input <= inputs; input++) {
    const trial = trials?.();
    const [left, right] = [pair.left, pair.right].map((program) => run(program, setting, input, trial));
    if (trial && !trial.obeyed()) continue;
    onObeyed?.();
    const at = parting(left, right);
    if (at >= 0) return { input, left: left.lines[at], right: right.lines[at] };
  }
  return undefined;
}
