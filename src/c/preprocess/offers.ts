import type { Lexicon } from "../lex/lexicon.js";
import { type MacroTable, spell } from "./macros.js";

/** A macro's body, and where it was defined. */
export interface Offer {
  readonly text: string;
  readonly position: number;
  /** Whether it is one by which a program chooses among the C library's interfaces. */
  readonly feature: boolean;
}

const FEATURE =
  /^(?:_\w+_SOURCE(?:_EXTENDED)?|_FILE_OFFSET_BITS|_TIME_BITS|__STDC_WANT_\w+|__USE_\w+|__STRICT_ANSI__)$/;
const FREESTANDING = /^<(?:std(?:def|arg|bool|int|align|noreturn)|iso646|float)\.h>$/;

export function isFeatureMacro(name: string): boolean {
  return name[0] === "_" && FEATURE.test(name);
}

/** The macros that are in force for each header whose real text is not read: a stand-in, or one that is missing. */
export class Offers {
  /** By the header's name as it is written. */
  readonly byHeader = new Map<string, ReadonlyMap<string, Offer>>();
  private readonly positions = new Map<number, number>();

  constructor(
    private readonly lexicon: Lexicon,
    private readonly macros: MacroTable,
  ) {}

  noteDefinition(name: number, position: number, inMainFile: boolean): void {
    const spelling = this.lexicon.spellings[name];
    if (inMainFile || isFeatureMacro(spelling)) this.positions.set(name, position);
  }

  noteHeader(written: string, missing: boolean): void {
    if (this.byHeader.has(written) || FREESTANDING.test(written)) return;
    const offers = new Map<string, Offer>();
    for (const [name, position] of this.positions) {
      const macro = this.macros.get(name);
      const feature = macro !== undefined && isFeatureMacro(macro.name);
      if (macro && (feature || missing)) {
        const body = macro.body.map((token, i) =>
          macro.parameterAt[i] < 0 ? spell([token], this.lexicon) : `#${macro.parameterAt[i]}`,
        );
        offers.set(macro.name, { text: `${macro.arity ?? ""} ${body.join(" ")}`, position, feature });
      }
    }
    this.byHeader.set(written, offers);
  }
}
