// Breaks each rule of a proof by values on purpose, and shows what catches the wrong proofs that follow: the oracle's
// generated pairs, and the unsafe twins of test/values/. Usage: tsx bench/broken-rules.ts [PAIRS] [PART-OF-A-NAME]
import { mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import type { judge } from "../test/oracle/judge.js";
import { pairOf } from "../test/oracle/pairs.js";
import { differenceOf } from "../test/oracle/running/compare.js";
import { UNSAFE } from "../test/values/pairs.js";

/** The false belief, a file of src/values/, a text in it, and what is put in its place. */
type Breakage = readonly [name: string, file: string, text: string, broken: string];

const BREAKAGES: readonly Breakage[] = [
  ["two pointers never overlap", "memory/regions", "return this.inOtherMembers(a, b) ||", "return true ||"],
  [
    "offsets that differ never overlap",
    "memory/regions",
    "size <= (distance >= 0n ? distance : -distance)",
    "distance !== 0n",
  ],
  [
    "a call leaves memory alone",
    "memory/memory",
    "if (!this.provisos.any) return false;",
    "if (!this.provisos.any) return true;",
  ],
  [
    "a call does not see memory",
    "product/observation",
    "right: state.right.memory }) ?? trap;",
    "right: state.left.memory }) ?? trap;",
  ],
  ["a caller does not see memory", "product/observation", 'right: lasting("right")', 'right: lasting("left")'],
  ["arguments do not matter", "product/observation", "if (position >= 0)", "if (position >= 9)"],
  [
    "an address that is handed over stays private",
    "product/observation",
    "escapeAll(m, state[side], arg.locals)",
    "void arg",
  ],
  [
    "an address that is stored stays private",
    "product/executor",
    "escapeAll(m, track, value.locals);\n      track",
    "track",
  ],
  ["no pointer reaches a local that has escaped", "memory/regions", "(address.reach & root.locals) === 0n", "true"],
  ["a callee writes nothing", "effects/summary", "if (someNode(syntax.body, isOdd, isOpen) ||", "if (false &&"],
  [
    "a function that only reads does not depend on memory",
    "product/readers",
    "[track.memory] : reads.map(view)",
    "[] : reads.map(() => m.initial)",
  ],
  ["a string keeps its contents", "product/readers", "[addresses[i], views[i]]", "[addresses[i]]"],
  ["any literal is told by its first byte", "product/readers", "text?.length === 0", "text !== undefined"],
  [
    "every new object is zero",
    "effects/library",
    '"malloc strdup strndup", ALLOCATING',
    '"malloc", { ...ALLOCATING, zeroed: true }',
  ],
  ["variadic arguments do not matter", "translate/calls", "args: args.slice(count)", "args: []"],
  ["a read never traps", "product/executor", "needAccess(m, state.facts, track, access, false);", ""],
  ["a division never traps", "translate/builder", "if (condition !== this.terms.yes)", "if (false)"],
  ["widening ignores the sign", "terms/vectors", "if (!signed || positive)", "if (true)"],
  ["comparing ignores the sign", "terms/terms", 'signed ? "signed-less" : "unsigned-less"', '"signed-less"'],
  ["signed division is a shift", "terms/vectors", 'operator[0] === "u" ? exponentOf', "true ? exponentOf"],
  [
    "there is no NaN",
    "translate/operators",
    "terms.and(terms.not(this.isNan(left)), terms.not(this.isNan(right)))",
    "terms.yes",
  ],
  ["a volatile object is plain", "translate/places", "if (hasVolatile(place.type))", "if (false)"],
  [
    "a fact of one path holds where paths meet",
    "product/invariants",
    "if (next === subject ? isSubset",
    "if (next === subject || false ? true || isSubset",
  ],
  ["one lap of a loop stands for all", "product/prover", "if (!widened.changed) return", "return"],
  ["a loop ends", "product/prover", "return this.follow(this.lagged(state), origin);", "return undefined;"],
  ["a cleanup does nothing", "translate/scopes", "if (scope.cleanup)", "if (false)"],
  ["a proviso need not be named", "memory/provisos", "this.used.set(claim.text, claim);", ""],
];

const at = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

interface Checker {
  judge: typeof judge;
  pairOf: typeof pairOf;
  compareC: typeof import("../src/index.js").compareC;
}

async function brokenChecker([, file, text, broken]: Breakage, index: number): Promise<Checker> {
  const path = at(`src/values/${file}.ts`);
  const source = readFileSync(path, "utf8");
  if (!source.includes(text)) throw new Error(`${path} no longer holds ${text}`);
  const outfile = at(`.build/broken-rules/${index}.js`);
  mkdirSync(at(".build/broken-rules"), { recursive: true });
  await build({
    stdin: {
      contents: ["test/oracle/judge", "test/oracle/pairs", "src/index"]
        .map((it) => `export * from "./${it}.ts";`)
        .join(""),
      resolveDir: at(""),
    },
    ...{ outfile, bundle: true, format: "esm", packages: "external", logLevel: "error" },
    plugins: [
      {
        name: "break",
        setup: (bundler) =>
          bundler.onLoad({ filter: /\.ts$/ }, (it) =>
            it.path === path ? { contents: source.replace(text, broken), loader: "ts" } : undefined,
          ),
      },
    ],
  });
  return import(pathToFileURL(outfile).href);
}

const [pairs = "3000", only = ""] = process.argv.slice(2);
// Only a pair that some run tells apart can show a wrong proof.
const seeds = Array.from({ length: Number(pairs) }, (_, i) => i + 1).filter((seed) => {
  const pair = pairOf(seed);
  return !pair.safe && differenceOf(pair, 40);
});
console.log("| Broken so that | First seed that shows it | An unsafe twin that passes |\n| --- | ---: | --- |");
for (const [index, breakage] of BREAKAGES.entries()) {
  if (!breakage[0].includes(only)) continue;
  const { judge, pairOf, compareC } = await brokenChecker(breakage, index);
  const seed = seeds.find((it) => judge(pairOf(it), 40).refutation);
  const twin = UNSAFE.find(({ left, right }) =>
    compareC(left, right).results.every(({ verdict }) => verdict === "equivalent" || verdict === "added"),
  );
  console.log(`| ${breakage[0]} | ${seed ?? "none"} | ${twin?.name ?? "none"} |`);
  if (seed === undefined && !twin) process.exitCode = 1;
}
