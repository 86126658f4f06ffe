import { describe, expect, it } from "vitest";
import { compareC, compareGraphs } from "../../src/index.js";

const blinded = (body) => `void pact(int); _Bool pbool(int); int pval(int);\nvoid f(void) { ${body} }`;
const result = (left, right, options) =>
  compareC(blinded(left), blinded(right), { engine: "reference", ...options }).results[0];

describe("the reference engine on C", () => {
  it.each([
    ["switch (pval(1)) { case 3: case 4: pact(1); }", "if (pval(1) - 3U < 2) pact(1);"],
    [
      "int v = pval(1); pact(0); if (v > 1000) pact(1);",
      "unsigned u = pval(1) - 1; pact(0); if (u >= 1000 && u < 2147483647) pact(1);",
    ],
    ["while (pbool(1)) pact(1);", "if (pbool(1)) do pact(1); while (pbool(1));"],
  ])("proves %s", (left, right) => expect(result(left, right).verdict).toBe("equivalent"));

  it.each([
    ["if (pval(1) > 70000) pact(1);", "if (pval(1) > 70001) pact(1);"],
    ["int v = pval(1); pact(0); if (v + 5 < -900) pact(1);", "int u = pval(1); pact(0); if (u < -904) pact(1);"],
    ["int v = pval(1); pact(0); if (v == 7) pact(1);", "pact(0); if (pval(1) == 7) pact(1);"],
    ["for (;;);", "return;"],
    ["for (;;) pact(1);", "for (;;) pact(2);"],
  ])("finds the value or the end that parts %s", (left, right) =>
    expect(result(left, right).verdict).toBe("different"),
  );

  it("looks past dead states under the paper's model", () => {
    expect(result("if (pbool(1)) for (;;) pact(1);", "if (pbool(1)) for (;;);", { model: "paper" }).verdict).toBe(
      "equivalent",
    );
  });

  it("proves nothing from a sample of values", () => {
    const { reason } = result(
      "int v = pval(1); if (v * 3 == 3003) pact(1);",
      "int u = pval(1); if (u * 3 == 3006) pact(1);",
    );
    expect(reason.message).toMatch(/cannot list every value of pval\(1\)/);
  });

  it("stops at the limit of states", () => {
    const tests = Array.from({ length: 30 }, (_, n) => `pbool(${n})`);
    const diamonds = tests.map((test) => `if (${test}) x = 1; else x = 2;`).join(" ");
    const { reason } = result(`int x; ${diamonds} pact(x);`, "pact(2 - pbool(29));", { limits: { states: 1000 } });
    expect(reason.message).toMatch(/limit of 1000 states/);
  });
});

it("comes back from a silent loop that counts", async () => {
  const x = { op: "indicator", indicator: "x" };
  const nodes = [
    { id: 0, kind: "set", indicator: "x", value: 0, next: 1 },
    { id: 1, kind: "set", indicator: "x", value: { op: "+", type: "i64", args: [x, 1] }, next: 1 },
  ];
  const indicators = [{ name: "x", type: "i64" }];
  const graph = JSON.stringify({ version: 1, function: "f", primitives: "terms", indicators, entry: 0, nodes });
  const { results } = await compareGraphs(graph, graph, { engine: "reference", limits: { states: 1000 } });
  expect(results[0].reason.message).toMatch(/limit of 1000 states/);
});
