import { InvalidArgumentError } from "commander";
import { isAssumable, PROVISO_KINDS, type Sides } from "../base/result.js";
import { splitWords } from "../inputs/words.js";
import type { Shard } from "./options.js";

// Readers of flags' values. Commander puts the flag and the value before each message.

const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;

export function positiveInteger(text: string): number {
  const value = /^\d+(e\d+)?$/.test(text) ? Number(text) : 0;
  if (value < 1 || !Number.isSafeInteger(value)) throw new InvalidArgumentError("Give a whole number, 1 or more.");
  return value;
}

export function seconds(text: string): number {
  const value = /^\d*\.?\d+$/.test(text) ? Number(text) : 0;
  if (value <= 0) throw new InvalidArgumentError("Give a number of seconds above 0.");
  return value;
}

/** Names with commas between them. */
export function names(text: string): string[] {
  const list = text.split(",").flatMap((name) => name.trim() || []);
  if (list.length === 0) throw new InvalidArgumentError("Give one name, or several with commas between them.");
  return list;
}

export function renames(text: string): Sides<string>[] {
  return names(text).map((pair) => {
    const match = /^([^\s=]+)\s*=\s*([^\s=]+)$/.exec(pair);
    if (!match) throw new InvalidArgumentError("Write it as OLD=NEW.");
    return { left: match[1], right: match[2] };
  });
}

/** Kinds of provisos, and `kept=NAME`, with commas between them. */
export function assumptions(text: string): string[] {
  const list = text.split(",").map((item) => item.trim());
  const wrong = list.find((item) => !isAssumable(item));
  if (wrong === undefined) return list;
  throw new InvalidArgumentError(`"${wrong}" is none of ${PROVISO_KINDS.join(", ")} and kept=NAME.`);
}

export function shard(text: string): Shard {
  const [index, count] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [0, 0];
  if (index < 1 || index > count) throw new InvalidArgumentError("Write it as I/N, with I from 1 to N.");
  return { index, count };
}

export function macroName(text: string): string {
  if (!new RegExp(`^${NAME}$`, "u").test(text)) throw new InvalidArgumentError("That is not the name of a macro.");
  return text;
}

export function macroDefinition(text: string): string {
  if (!new RegExp(String.raw`^${NAME}(\([^()]*\))?(=.*)?$`, "u").test(text)) {
    throw new InvalidArgumentError("Write it as NAME, NAME=VALUE or NAME(a,b)=VALUE.");
  }
  return text;
}

/** A program and its first arguments. */
export function commandLine(text: string): string[] {
  const words = splitWords(text);
  if (!words) throw new InvalidArgumentError("A quote is not closed.");
  if (words.length === 0) throw new InvalidArgumentError("It names no program.");
  return words;
}
