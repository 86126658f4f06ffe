// Holds cfgkat's proofs of generated refactorings to runs of both sides, and counts the plainly safe ones it proves.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { complaintsOfGcc } from "../test/oracle/gcc/check.js";
import { type Claim, claimOf, judge } from "../test/oracle/judge.js";
import { filesOf } from "../test/oracle/language/print.js";
import { type Pair, pairOf, type Refactored } from "../test/oracle/pairs.js";
import { differenceOf } from "../test/oracle/running/compare.js";
import { shrink } from "../test/oracle/shrink.js";

const USAGE = `usage: tsx bench/oracle.ts [COUNT] [FIRST-SEED] [SHARD/SHARDS] [--unproved N] [--stop N] [--gcc] [--out FOLDER]
       tsx bench/oracle.ts --show SEED [--out FOLDER]
  --unproved N  also prints the first N plainly safe pairs that are not proved, shrunk
  --stop N      ends after N faults
  --gcc         also replays the runs on gcc's code
  --out FOLDER  also writes each printed pair to FOLDER/SEED/left.c and right.c`;

/** A plainly safe pair needs few inputs: they only check its side conditions. */
const INPUTS = { safe: 4, doubtful: 120 };
const GCC_BATCH = 200;

function refuse(): never {
  console.error(USAGE);
  process.exit(2);
}

function whole(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : refuse();
}

function commandLine() {
  const text = { type: "string" } as const;
  try {
    return parseArgs({
      allowPositionals: true,
      options: { show: text, unproved: text, stop: text, out: text, gcc: { type: "boolean" } },
    });
  } catch {
    return refuse();
  }
}

const { values, positionals } = commandLine();

function described(claim: Claim): string {
  if (claim.kind === "provisos") return `equivalent where ${claim.provisos.map((it) => it.text).join("; ")}`;
  return claim.kind === "proved" ? "proved" : claim.why;
}

function print(title: string, seed: number, { steps }: Refactored, pair: Pair): void {
  const files = filesOf(pair.left, pair.right);
  const { claim, refutation = differenceOf(pair, INPUTS.doubtful) } = judge(pair, INPUTS.doubtful);
  console.log(
    `=== ${title}seed ${seed}: ${steps.map((it) => it.name + (it.safe ? " (plainly safe)" : "")).join(", ")}`,
  );
  console.log(`--- left.c\n${files[0]}--- right.c\n${files[1]}--- cfgkat: ${described(claim)}`);
  console.log(
    refutation
      ? `--- input ${refutation.input}: \`${refutation.left}\` against \`${refutation.right}\`\n`
      : "--- no input tells them apart\n",
  );
  if (!values.out) return;
  const folder = join(values.out, `${seed}`);
  mkdirSync(folder, { recursive: true });
  for (const [i, name] of ["left.c", "right.c"].entries()) writeFileSync(join(folder, name), files[i]);
}

class Tally {
  private readonly counts = new Map<string, number>();
  private readonly safe = new Map<string, { all: number; proved: number }>();

  count(what: string): void {
    this.counts.set(what, (this.counts.get(what) ?? 0) + 1);
  }

  countSafe({ steps }: Refactored, proved: boolean): void {
    for (const name of new Set(["all", ...steps.map((it) => it.name)])) {
      const row = this.safe.get(name) ?? { all: 0, proved: 0 };
      this.safe.set(name, { all: row.all + 1, proved: row.proved + Number(proved) });
    }
  }

  print(): void {
    console.log("| Plainly safe pairs with | Pairs | Proved | Share |\n| --- | ---: | ---: | ---: |");
    for (const [name, { all, proved }] of [...this.safe].sort(([, a], [, b]) => a.proved / a.all - b.proved / b.all))
      console.log(`| ${name} | ${all} | ${proved} | ${((100 * proved) / all).toFixed(1)}% |`);
    console.log();
    for (const [what, count] of [...this.counts].sort()) console.log(`${String(count).padStart(8)}  ${what}`);
  }
}

/** Prints what is wrong with the answer to a pair, if anything is. */
function examine(seed: number, pair: Refactored, tally: Tally): { claim: Claim; faulty: boolean } {
  const { claim, refutation, obeying } = judge(pair, pair.safe ? INPUTS.safe : INPUTS.doubtful);
  tally.count(`${pair.safe ? "plainly safe" : "other"}: ${claim.kind}`);
  if (pair.safe) tally.countSafe(pair, claim.kind === "proved");
  if (claim.kind === "provisos" && !obeying)
    tally.count(`provisos that ${obeying === 0 ? "no input obeyed" : "name no expression"}`);
  if (claim.kind === "crashed")
    print(
      "CRASH, ",
      seed,
      pair,
      shrink(pair, (it) => claimOf(it).kind === "crashed"),
    );
  if (refutation) {
    tally.count("WRONG");
    print(
      "WRONG, ",
      seed,
      pair,
      shrink(pair, (it) => !!judge(it, 2 * INPUTS.doubtful).refutation),
    );
  }
  return { claim, faulty: !!refutation || claim.kind === "crashed" };
}

function survey(): number {
  const [count, first] = [positionals[0] ?? "100000", positionals[1] ?? "1"].map(whole);
  const [shard, shards] = (positionals[2] ?? "1/1").split("/").map(whole);
  if (!(shard >= 1 && shard <= shards) || positionals.length > 3) refuse();
  const stop = values.stop ? whole(values.stop) : Infinity;
  const tally = new Tally();
  const batch: Parameters<typeof complaintsOfGcc>[0] = [];
  let [faults, unproved] = [0, whole(values.unproved ?? "0")];
  for (let seed = first + shard - 1; seed < first + count && faults < stop; seed += shards) {
    const pair = pairOf(seed);
    const { claim, faulty } = examine(seed, pair, tally);
    faults += Number(faulty);
    if (pair.safe && claim.kind !== "proved" && !faulty && unproved-- > 0)
      print(
        "unproved, ",
        seed,
        pair,
        shrink(pair, (it) => claimOf(it).kind === claim.kind && !differenceOf(it, INPUTS.doubtful), true),
      );
    if (!values.gcc) continue;
    batch.push({ seed, pair, proved: claim.kind === "proved" });
    if (batch.length < GCC_BATCH && seed + shards < first + count) continue;
    for (const complaint of complaintsOfGcc(batch.splice(0), 8)) {
      console.log(`=== GCC, ${complaint}`);
      faults++;
    }
  }
  tally.print();
  console.log(`${String(faults).padStart(8)}  faults`);
  return faults;
}

if (values.show) {
  const pair = pairOf(whole(values.show));
  print("", whole(values.show), pair, pair);
} else if (survey() > 0) process.exitCode = 1;
