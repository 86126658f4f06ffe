import type { Span } from "../base/place.js";
import type { Entity } from "./parse/parser.js";
import type { Initializer } from "./syntax.js";
import type { Type } from "./types.js";

/** One file-level declaration of a function or an object. */
export interface Linked extends Entity {
  /** The index of the name. */
  readonly at: number;
  readonly storage: "typedef" | "extern" | "static" | undefined;
  readonly inline: boolean;
  readonly thread: boolean;
  readonly attributes: readonly string[];
  readonly initializer: Span | undefined;
  /** Of all declarations of the name together. */
  type(): Type;
  /** Undefined where there is none, or it cannot be read. */
  parseInitializer(): Initializer | undefined;
}

export function isLinked(entity: Entity): entity is Linked {
  return "at" in entity;
}

/** Whether an attribute has the loader or the linker use a definition that no text names. */
export function actsAlone(attribute: string): boolean {
  return /^(?:constructor|destructor|section|allocate|used|retain|interrupt|signal|symver)\b/.test(attribute);
}

/** Whether an attribute is an unknown macro whose name does not say that it only steers warnings or the optimiser. */
export function isObscure(attribute: string): boolean {
  return (
    attribute.startsWith("macro(") && !/inline|cold|hot|noreturn|printf|format|nonnull|warn|malloc/i.test(attribute)
  );
}
