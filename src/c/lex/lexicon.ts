// biome-ignore format: a table
const PUNCTUATORS = [
  "(", ")", "[", "]", "{", "}", ".", "->", "++", "--", "&", "*", "+", "-", "~", "!", "/", "%", "<<", ">>", "<", ">",
  "<=", ">=", "==", "!=", "^", "|", "&&", "||", "?", ":", "::", ";", "...", "=", "*=", "/=", "%=", "+=", "-=", "<<=",
  ">>=", "&=", "^=", "|=", ",", "#", "##",
] as const;

// biome-ignore format: a table
const KEYWORDS = [
  "break", "case", "continue", "default", "do", "else", "for", "goto", "if", "return", "switch", "while", "asm",
  "auto", "constexpr", "extern", "register", "static", "typedef", "thread_local", "inline", "_Noreturn", "alignas",
  "const", "volatile", "restrict", "_Atomic", "struct", "union", "enum", "typeof", "typeof_unqual", "__auto_type",
  "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool", "_Complex", "_BitInt",
  "__int128", "sizeof", "alignof", "static_assert", "_Generic", "__attribute__", "__declspec", "__extension__",
  "__label__", "__real__", "__imag__",
] as const;

/**
 * What the parser sees of a token. A `symbol` is `__LINE__` or the like, an `annotation` is a calling convention or
 * the like, and a `fault` stands where the preprocessor could not go on: its spelling is the message.
 */
export type Kind =
  | (typeof PUNCTUATORS)[number]
  | (typeof KEYWORDS)[number]
  | "identifier"
  | "number"
  | "character"
  | "string"
  | "symbol"
  | "annotation"
  | "pragma"
  | "stray"
  | "fault"
  | "end";

// biome-ignore format: a table
const OTHER_SPELLINGS: readonly (readonly [Kind, string])[] = [
  ["[", "<:"], ["]", ":>"], ["{", "<%"], ["}", "%>"], ["#", "%:"], ["##", "%:%:"],
  ["asm", "__asm __asm__"], ["inline", "__inline __inline__ __forceinline"], ["thread_local", "_Thread_local __thread"],
  ["const", "__const __const__"], ["volatile", "__volatile __volatile__"], ["signed", "__signed __signed__"],
  ["restrict", "__restrict __restrict__"], ["alignas", "_Alignas"], ["alignof", "_Alignof __alignof __alignof__"],
  ["typeof", "__typeof __typeof__"], ["typeof_unqual", "__typeof_unqual __typeof_unqual__"],
  ["_Complex", "__complex __complex__"], ["static_assert", "_Static_assert"], ["__attribute__", "__attribute"],
  ["__real__", "__real"], ["__imag__", "__imag"],
  ["symbol", "__LINE__ __FILE__ __cfgkat_LINE__ __cfgkat_FILE__ __FILE_NAME__ __BASE_FILE__ __func__ __FUNCTION__"],
  ["symbol", "__PRETTY_FUNCTION__ __DATE__ __TIME__ __TIMESTAMP__"],
  ["symbol", "__cfgkat_DATE__ __cfgkat_TIME__ __cfgkat_TIMESTAMP__"],
  ["annotation", "__cdecl __stdcall __fastcall __thiscall __vectorcall __usercall __userpurge __pascal __golang"],
  ["annotation", "__convention __spoils __noreturn __hidden __return_ptr __struct_ptr __unaligned __ptr32 __ptr64"],
  ["annotation", "__shifted _Nullable _Nonnull _Null_unspecified"],
];

/** Within a string or a pasted name, marks a `symbol` that a compiler would have replaced by its value. */
export const SYMBOL_MARK = "__cfgkat_";

const FIXED_KINDS = new Map<string, Kind>();
for (const kind of [...PUNCTUATORS, ...KEYWORDS]) FIXED_KINDS.set(kind, kind);
for (const [kind, spellings] of OTHER_SPELLINGS) for (const word of spellings.split(" ")) FIXED_KINDS.set(word, kind);

/** The number of the token that ends a file or a directive. */
export const END = 0;

export function mix(hash: number, code: number): number {
  return (Math.imul(hash, 131) + code) | 0;
}

/** The hash of up to this many ASCII characters is that of no other such spelling. */
const EXACT = 4;
const INEXACT = 1 << 31;

/** Numbers the distinct spellings of one translation unit. A token is such a number. */
export class Lexicon {
  readonly spellings: string[] = [""];
  readonly kinds: Kind[] = ["end"];
  /** Whether a spelling is an identifier to the preprocessor, as keywords are. */
  readonly words: boolean[] = [false];
  /** Open addressing; each slot is a token and its hash. */
  private slots = new Int32Array(512);
  private shift = 24;

  intern(spelling: string, kind: Kind): number {
    return this.internRange(spelling, 0, spelling.length, kind);
  }

  internRange(text: string, start: number, end: number, kind: Kind): number {
    let hash = 0;
    let seen = 0;
    for (let i = start; i < end; i++) {
      const code = text.charCodeAt(i);
      hash = mix(hash, code);
      seen |= code;
    }
    return this.internHashed(text, start, end, seen < 128 ? hash : hash | INEXACT, kind);
  }

  /** `mixed` is over ASCII characters. `kind` applies where the spelling is new and is no keyword or punctuator. */
  internHashed(text: string, start: number, end: number, mixed: number, kind: Kind): number {
    const { slots } = this;
    const hash = end - start > EXACT ? mixed | INEXACT : mixed;
    let slot = this.home(hash);
    for (; slots[slot] !== END; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot + 1] !== hash) continue;
      if (hash >= 0 || spells(this.spellings[slots[slot]], text, start, end)) return slots[slot];
    }
    return this.add(slot, hash, text.slice(start, end), kind);
  }

  private add(slot: number, hash: number, spelling: string, kind: Kind): number {
    const token = this.spellings.length;
    this.spellings.push(spelling);
    this.kinds.push(FIXED_KINDS.get(spelling) ?? kind);
    this.words.push(kind === "identifier");
    this.slots[slot] = token;
    this.slots[slot + 1] = hash;
    if (token * 4 > this.slots.length) this.grow();
    return token;
  }

  private home(hash: number): number {
    return (Math.imul(hash, 0x9e3779b1) >>> this.shift) << 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 4);
    this.slots = slots;
    this.shift -= 2;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i] === END) continue;
      let slot = this.home(old[i + 1]);
      while (slots[slot] !== END) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[i];
      slots[slot + 1] = old[i + 1];
    }
  }
}

function spells(spelling: string, text: string, start: number, end: number): boolean {
  if (spelling.length !== end - start) return false;
  for (let i = start; i < end; i++) if (spelling.charCodeAt(i - start) !== text.charCodeAt(i)) return false;
  return true;
}

/** How tightly a binary operator binds, or 0 for any other token. */
export function precedence(kind: Kind): number {
  return PRECEDENCES.get(kind) ?? 0;
}

// biome-ignore format: a table
const PRECEDENCES = new Map<Kind, number>([
  ["||", 1], ["&&", 2], ["|", 3], ["^", 4], ["&", 5], ["==", 6], ["!=", 6], ["<", 7], ["<=", 7], [">", 7], [">=", 7],
  ["<<", 8], [">>", 8], ["+", 9], ["-", 9], ["*", 10], ["/", 10], ["%", 10],
]);
