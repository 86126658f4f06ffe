import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { checkAssumptions, listedTheorems } from "../../proofs/assumptions.js";

const FLAWED = `
Theorem sound : True. Proof. exact I. Qed.
Axiom wish : False.
Theorem wished : 0 = 1. Proof. destruct wish. Qed.
Lemma gap : 1 = 2. Admitted.
Theorem gapped : 0 = 2. Proof. exact (eq_trans wished gap). Qed.
Unset Guard Checking.
Fixpoint spin (n : nat) : False := spin n.
Set Guard Checking.
Theorem spun : False. Proof. exact (spin 0). Qed.
`;

const folder = mkdtempSync(join(tmpdir(), "cfgkat-proofs-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(() => {
  writeFileSync(join(folder, "Flawed.v"), FLAWED);
  execFileSync("coqc", ["-Q", ".", "CfGkat", "Flawed.v"], { cwd: folder });
});

const row = (name, assumes) => `| 1 | A claim | \`${name}\` in [Flawed.v](Flawed.v) | ${assumes} |\n`;
const check = (name, assumes) => checkAssumptions(folder, listedTheorems(row("sound", "nothing") + row(name, assumes)));

it("passes what the page lists", () => {
  expect(check("wished", "`Flawed.wish`")).toEqual([
    "sound: Closed under the global context",
    "wished: Axioms:\nFlawed.wish : False",
  ]);
});

it.each([
  ["an axiom", "wished", "nothing", /wished assumes Flawed.wish,/],
  ["an admitted lemma beside a listed axiom", "gapped", "`Flawed.wish`", /gapped assumes Flawed.gap,/],
  ["an unchecked recursion", "spun", "nothing", /spun assumes Flawed.spin,/],
  ["a theorem that is not there", "absent", "nothing", /absent/],
])("fails on %s", (_, name, assumes, message) => {
  expect(() => check(name, assumes)).toThrow(message);
});

it("no file admits or postulates anything, even where no theorem depends on it", () => {
  const proofs = new URL("../../proofs/", import.meta.url);
  const sources = readdirSync(proofs).filter((name) => name.endsWith(".v"));
  const unproved = /\b(Admitted|Axioms?|Parameters?|Conjectures?|Extract (Inlined )?Constant|Extract Inductive)\b/;
  expect(sources).toContain("Equivalence.v");
  expect(sources.filter((name) => unproved.test(readFileSync(new URL(name, proofs), "utf8")))).toEqual([]);
});
