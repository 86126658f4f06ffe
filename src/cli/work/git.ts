// `cfgkat git`: two revisions, or each commit of a range.
import type { Command } from "commander";
import { InputError } from "../../base/place.js";
import { type Commit, commitsOf, repository, versionsOf } from "../../inputs/git.js";
import type { CommitOutcome } from "../each-output.js";
import { withPlan } from "./git-plan.js";
import { outcomeOf, runPlan } from "./run.js";

interface GitFlags {
  each?: boolean;
  grep?: string[];
}

export async function compareRevisions(
  revisions: readonly string[],
  pathspecs: readonly string[],
  command: Command,
): Promise<void> {
  const { each, grep } = command.opts<GitFlags>();
  if (revisions.length > 2) throw new InputError({ message: "give at most two revisions; put -- before paths" });
  if (grep && !each) throw new InputError({ message: "--grep chooses among the commits of --each" });
  const { top, bare } = repository();
  const given = revisions.length > 0 ? revisions : hookRange();
  if (each) {
    if (given.length === 0) throw new InputError({ message: "--each needs a range of commits, such as main..HEAD" });
    const { emitEach } = await import("../each-output.js");
    return emitEach(command, outcomesOf(commitsOf(given, grep ?? []), top, pathspecs, command));
  }
  const [left, right] = versionsOf(given);
  if (bare && !right.revision) throw new InputError({ message: "there is no working tree here; give two revisions" });
  await withPlan({ top, versions: { left, right }, pathspecs }, command, (plan) => runPlan(command, plan));
}

/** What `pre-commit run --from-ref` and its pre-push stage ask a hook to check. */
function hookRange(): string[] {
  const { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to } = process.env;
  return from && to ? [`${from}...${to}`] : [];
}

async function* outcomesOf(
  commits: readonly Commit[],
  top: string,
  pathspecs: readonly string[],
  command: Command,
): AsyncGenerator<CommitOutcome> {
  for (const commit of commits) {
    try {
      const [left, right] = commit.versions();
      const scope = { top, versions: { left, right }, pathspecs, isOneOfMany: true };
      yield await withPlan(scope, command, async (plan) => ({
        ...(await outcomeOf(command, plan)),
        ...{ commit, origin: plan.origin },
      }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const origin = { names: { left: `${commit.id}^`, right: commit.id }, folder: top };
      yield { commit, origin, findings: [], warnings: [], errors: [error.diagnostic] };
    }
  }
}
