import type { Abi } from "../target.js";

// A stand-in header is written in C, with three kinds of shorter line:
//   <name>                       includes a header
//   =NAME VALUE;NAME VALUE       defines macros
//   :RESULT (PARAMETERS) a b c   declares functions of one type. There `S` is `const char *` and `V` is `const void *`.

export type HeaderTable = Readonly<Record<string, string | ((abi: Abi) => string)>>;

/** Macros with consecutive values. A `-` skips one. */
export function numbered(first: number, names: string, prefix = ""): string {
  return defined(names, (i) => first + i, prefix);
}

/** Macros for consecutive bits. */
export function bits(names: string, prefix = ""): string {
  return defined(names, (i) => 2 ** i, prefix);
}

function defined(names: string, value: (i: number) => number, prefix: string): string {
  const macros = names.split(/\s+/).flatMap((name, i) => (name === "-" ? [] : `${prefix}${name} ${value(i)}`));
  return `=${macros.join(";")}`;
}

export function expanded(text: string): string {
  return text
    .replace(/^<.*/gm, "#include $&")
    .replace(/^=(.*)/gm, (_, macros: string) => macros.replace(/^|;/g, "\n#define "))
    .replace(/^:(.*?) (\(.*\)) ([\w ]+)$/gm, (_, result: string, parameters: string, names: string) => {
      const [before, after] = [result, parameters].map((part) =>
        part.replace(/\bS\b/g, "const char *").replace(/\bV\b/g, "const void *"),
      );
      return names.replace(/\w+/g, (name) => `${before} ${name}${after};`);
    });
}
