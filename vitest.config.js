import { defineConfig } from "vitest/config";

// The `unit` suite needs only Node. The `tools` suite needs compilers, decompilers and a browser.
// The `proofs` suite needs Coq, and the checker that proofs/build.js extracts.
export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{tools,proofs}/**"],
          testTimeout: 60_000,
        },
      },
      { test: { name: "tools", include: ["test/tools/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 } },
      { test: { name: "proofs", include: ["test/proofs/**/*.test.ts"], testTimeout: 60_000, hookTimeout: 60_000 } },
    ],
  },
});
