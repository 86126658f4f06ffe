// A new definition takes the place of a weak one in another file, though no line of that file changes.
import type { Limits } from "../../base/limits.js";
import type { Sides } from "../../base/result.js";
import { isStaticIn, weakPlaces } from "../../inputs/definitions.js";
import { filesOf, nameOf } from "../../inputs/side-files.js";
import type { Site } from "../../inputs/trees.js";
import type { Answer } from "./job.js";

/** Makes each `added` that overrides something `different`. */
export async function markOverrides(sites: Sides<Site>, answers: readonly Answer[], limits: Limits): Promise<void> {
  const [left, right] = [await filesOf(sites.left, limits), await filesOf(sites.right, limits)];
  const added = answers.flatMap(({ findings }) => findings.filter(({ result }) => result.verdict === "added"));
  const weak = weakPlaces(left, new Set(added.map(({ result }) => result.name)));
  for (const finding of added) {
    const { name, places } = finding.result;
    const [before, after] = [weak.get(name), places?.right];
    if (!before || !after || isStaticIn(right, nameOf(right, after.file), name)) continue;
    finding.result = {
      ...finding.result,
      verdict: "different",
      places: { left: before, right: after },
      counterexample: {
        ...{ steps: [], when: [] },
        left: { kind: "signature", text: "has it as a weak symbol", place: before },
        right: { kind: "signature", text: "overrides that", place: after },
      },
    };
  }
}
