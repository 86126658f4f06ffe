import { split } from "shlex";

/** The words of a command line, with a shell's quoting and nothing else of a shell. Undefined if a quote is open. */
export function splitWords(line: string): string[] | undefined {
  try {
    return split(line);
  } catch {
    return undefined;
  }
}
