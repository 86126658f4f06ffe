/**
 * What a configuration says of one macro, whatever the file defines. An undefined `value` means that it is not defined.
 *
 * - `LEVEL` has its value in conditions alone. In other text it stays a name, so that two macros which are both
 *   switched on never pass for one value.
 * - `__has_include(<zlib.h>)` is the answer to that call in a condition.
 * - `IF_DEBUG(...)` is an ordinary macro, for one that a missing header would define.
 */
export interface Setting {
  readonly name: string;
  readonly value: string | undefined;
  /** Whether it is no more than a flag, which the file's directives may change. */
  readonly yields?: boolean;
}

/** Empty for the plain configuration. */
export type Configuration = readonly Setting[];

export type MacroFlag = { define: string } | { undefine: string };

export function isTextMacro({ name }: Setting): boolean {
  return name.endsWith("(...)");
}

export function isPlainFlag(setting: Setting): boolean {
  return setting.yields === true || isTextMacro(setting);
}

export function isAnswer(setting: Setting): boolean {
  return setting.name.includes("(") && !isTextMacro(setting);
}

export function flagOf({ name, value }: Setting): MacroFlag {
  return value === undefined ? { undefine: name } : { define: value === "1" ? name : `${name}=${value}` };
}

/** As flags that a shell takes: `-DUSE_TLS -UNDEBUG`. */
export function configurationText(configuration: Configuration): string {
  const quoted = (text: string): string => (/^[\w=.-]+$/.test(text) ? text : `'${text}'`);
  return configuration
    .map(flagOf)
    .map((flag) => ("define" in flag ? `-D${quoted(flag.define)}` : `-U${quoted(flag.undefine)}`))
    .join(" ");
}

/** What follows `#define` for a `-D` flag. */
export function definitionOf(flag: string): string {
  return flag.includes("=") ? flag.replace("=", " ") : `${flag} 1`;
}
