import type { Finding } from "../compare/options.js";

/**
 * Weighs what a decompiler says of its own output, such as that it is partial. A proof stands, and gains a warning.
 * Anything else is the failure that the decompiler has owned up to, and not a fault that was found.
 */
export function withComplaint(finding: Finding, complaint: string | undefined): Finding & { warning?: string } {
  if (complaint === undefined) return finding;
  const { file, name, places, verdict } = finding.result;
  if (verdict === "equivalent") return { ...finding, warning: `${complaint}; it is proved all the same` };
  return { result: { file, name, places, verdict: "unknown", reason: { message: complaint } } };
}
