import type * as Sarif from "sarif";
import type { Place } from "../../base/place.js";
import type { Result, Side } from "../../base/result.js";

// Places and texts as SARIF spells them.

export interface SarifContext {
  /** The version of cfgkat. */
  version: string;
  /** The `file:` URL of the repository's top folder, or of the working folder outside a repository. */
  root: string;
  /** The `file:` URL of a file that a place names. */
  urlOf(file: string): string;
  /** Set where the left side is a git revision, whose line numbers do not fit the files that a viewer opens. */
  leftRevision?: string;
  /** Set where the right side is a tool's output, which is no file of the repository. */
  rightGenerated?: boolean;
  /** The changed line of the right side that a result comes from, if one is found. */
  causeOf?(result: Result): Place | undefined;
}

export const ROOT = "%SRCROOT%";

/** The side that results point at: the changed code, unless a tool made it. */
export function homeSide(context: SarifContext): Side {
  return context.rightGenerated ? "left" : "right";
}

/** Whether a viewer can open only the home side. */
export function hasOneSide(context: SarifContext): boolean {
  return context.leftRevision !== undefined || context.rightGenerated === true;
}

export function location(place: Place, context: SarifContext): Sarif.Location {
  const uri = strictUri(context.urlOf(place.file));
  const root = rootUri(context);
  const artifactLocation = uri.startsWith(root)
    ? // A colon in the first segment would read as a scheme.
      { uri: uri.slice(root.length).replaceAll(":", "%3A"), uriBaseId: ROOT }
    : { uri };
  if (place.address) return { physicalLocation: { artifactLocation, address: addressOf(place.address) } };
  const region = { startLine: Math.max(1, place.line), startColumn: Math.max(1, place.column) };
  return { physicalLocation: { artifactLocation, region } };
}

/** A number cannot hold every address, so the name spells it too. */
function addressOf(name: string): Sarif.Address {
  return { absoluteAddress: Number.isSafeInteger(Number(name)) ? Number(name) : undefined, name };
}

export function rootUri(context: SarifContext): string {
  return strictUri(context.root).replace(/\/?$/, "/");
}

/** A URL may hold a few characters that RFC 3986 does not allow in a path. */
function strictUri(url: string): string {
  return url.replace(/[[\]|^]/g, encodeURIComponent);
}

/** In a SARIF message, braces make a placeholder and `[text](1)` makes a link; C has both. */
export function message(text: string, longest = 4000): Sarif.Message {
  const plain = (text.length > longest ? `${text.slice(0, longest)}…` : text).replace(/[{}]/g, "$&$&");
  return { text: plain.includes("](") ? plain.replace(/[[\]\\]/g, "\\$&") : plain };
}
