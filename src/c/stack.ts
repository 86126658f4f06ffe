export const STACK_MESSAGE = "nested too deeply for the call stack; --max-nesting is set too high";

/** Only a raised nesting limit lets the stack run out. Firefox calls that an InternalError. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && (error.name === "InternalError" || /call stack/.test(error.message));
}
