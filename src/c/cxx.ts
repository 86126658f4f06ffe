import { type Diagnostic, InputError } from "../base/place.js";

// C++ gives the same text other control flow: destructors run at a closing brace, and any call may throw.

const CXX_PATH = /\.(?:cc|cpp|cxx|c\+\+|hh|hpp|hxx|ii|mm)$/i;
const CXX_HEADER = /^<(?:iostream|[fs]stream|string|vector|map|set|memory|algorithm|cstd(?:io|lib|int|def)|cstring)>$/;

/** A file with the name of C holds C++. */
export class CxxError extends InputError {}

export function rejectCxxPath(path: string): void {
  if (CXX_PATH.test(path)) throw new InputError({ message: `${path} is C++, and only C can be checked` });
}

export function isCxxHeader(written: string): boolean {
  return CXX_HEADER.test(written);
}

/** The error for a C++ file. The message of `evidence` names the construct that shows it. */
export function notC(evidence: Diagnostic): InputError {
  return new CxxError({ ...evidence, message: `this is C++ (${evidence.message}), and only C can be checked` });
}
