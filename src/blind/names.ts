/** What gcc or clang, in some version of C, keeps for itself; and the primitives. */
const RESERVED = new RegExp(
  `^(${[
    "pact|pbool|pval|linux|unix|i386",
    "asm|typeof(_unqual)?|inline|restrict|bool|true|false|nullptr|constexpr|align(as|of)|static_assert|thread_local",
    "va_(start|end|copy)|_Pragma|_(Float|Decimal)\\d+x?|_(Accum|Fract|Sat|BitInt)|_mm_\\w+|_m_prefetchw?",
    "__(builtin|sync|atomic|c11|has|is)_\\w*|__\\w+__|__[A-Z0-9_]+|__(rdtscp?|unix|linux|x86_64|amd64|k8|i386)",
  ].join("|")})$`,
);

/** Gives out C names, each once, and as near as it can to the one asked for. */
export class Names {
  private readonly taken = new Set<string>();

  /** `promised` are names that will be asked for, so that none is made up. */
  constructor(
    private readonly prefix: string,
    private readonly promised: ReadonlySet<string> = new Set(),
  ) {}

  take(wanted: string): string {
    const plain = wanted.replace(/[^\w$\p{L}]/gu, "_");
    const stem = RESERVED.test(plain) || /^\d|^$/.test(plain) ? `${this.prefix}${plain}` : plain;
    let name = stem;
    for (let n = 2; this.taken.has(name) || (name !== wanted && this.promised.has(name)); n++) name = `${stem}_${n}`;
    this.taken.add(name);
    return name;
  }
}
