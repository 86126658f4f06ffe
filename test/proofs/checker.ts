// Asks the checker that proofs/build.js extracts from Coq.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fold, subexpressions, subtests } from "../../src/kat/syntax.js";

const CHECKER = fileURLToPath(new URL("../../.build/proofs/checker", import.meta.url));

/** Coq's operators are binary, so a list nests to the right and ends in its unit. */
const nested = (kind, operands, unit) => [...operands.map((operand) => `${kind} ${operand}`), unit].join(" ");

function testWords(root) {
  return fold(root, subtests, (test, operands) => {
    if (test.kind === "and") return nested("and", operands, "true");
    if (test.kind === "or") return nested("or", operands, "false");
    return words(test, operands);
  });
}

function expressionWords(root) {
  return fold(root, subexpressions, (e, operands) =>
    e.kind === "sequence" ? nested("sequence", operands, "assert true") : words(e, operands),
  );
}

function words({ kind, name, label, indicator, value, test }, operands) {
  const own = [kind, name, label, indicator, value, test && testWords(test)];
  return [...own.filter((word) => word !== undefined), ...operands].join(" ");
}

/** `equivalent`, `different` or `invalid`, for each pair of expressions. */
export function provedVerdicts(...pairs) {
  if (!existsSync(CHECKER)) throw new Error("the proved checker is not built; run npm run test:proofs");
  const input = pairs.map((pair) => `${pair.map(expressionWords).join(" ")}\n`).join("");
  return execFileSync(CHECKER, { input, encoding: "utf8" }).trim().split("\n");
}
