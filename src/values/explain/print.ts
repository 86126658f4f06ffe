import type { Side, Sides } from "../../base/result.js";
import { takesFloats } from "../effects/library.js";
import { textAt } from "../memory/provisos.js";
import { regionOf } from "../memory/regions.js";
import type { Product } from "../product/product.js";
import { Known, numberOf } from "../terms/functions.js";
import type { Term } from "../terms/term.js";
import { allValues, extended } from "../terms/terms.js";
import type { Observation } from "../translate/routine.js";

// A value in the source's words, as far as it has any: in terms of the parameters, of what calls returned, and of what
// was read from memory.

const DEEPEST = 5;
const LONGEST_CALL = 40;
const OPERATORS: Readonly<Record<string, string>> = {
  ...{ product: "*", and: "&", or: "|", xor: "^", "signed-less": "<", "unsigned-less": "<" },
  ...{ udiv: "/", sdiv: "/", urem: "%", srem: "%", shl: "<<", lshr: ">>", ashr: ">>" },
};
const OPPOSITES: Readonly<Record<string, string>> = { "==": "!=", "!=": "==", "<": ">=", ">=": "<" };

/** What it takes to tell two values apart: their names, when they were read and how widened, or where they were read. */
export const EXACTNESSES = ["names", "moments", "addresses"] as const;
export type Exactness = (typeof EXACTNESSES)[number];

export class Printer {
  constructor(
    private readonly product: Product,
    private readonly side: Side,
    private readonly exactness: Exactness,
    /** What is being told the value of. Inside that value, its own name would be ambiguous. */
    private readonly subject = "",
  ) {}

  private get exactly(): boolean {
    return this.exactness === "moments";
  }

  value(term: Term, depth = 0): string {
    if (depth > DEEPEST) return "…";
    const { op, args, name, value, sort } = term;
    const operand = (arg: Term): string => this.operand(arg, depth + 1);
    const widened = extended(term);
    if (widened)
      return this.exactly
        ? `${operand(widened.inner)} as ${widened.signed ? "" : "un"}signed`
        : this.value(widened.inner, depth);
    switch (op) {
      case "constant":
        return sort.bits > 64 && value !== 0n ? "other bytes" : number(value, sort.bits);
      case "symbol":
        return this.earlier(name, depth) || this.resultOf(term, depth);
      case "object":
        return this.addressOf(term);
      case "sum":
        return this.sum(term, depth);
      case "extract":
        if (sort.bits === 1) return this.range(term, depth);
        return value === 0n ? `the low ${sort.bits} bits of ${operand(args[0])}` : `${operand(args[0])} >> ${value}`;
      case "concat":
        return this.bits(term, depth);
      case "within":
        return this.range(term, depth);
      case "load":
        return this.loaded(term, depth);
      case "group":
        return this.value(args[0], depth);
      case "apply":
        return this.application(term, depth);
      default: {
        if (op === "xor" && sort.bits === 1 && args.length === 1) return this.negation(args[0], depth);
        // Flipping the top bit of a float is how it is negated.
        if (op === "xor" && args.length === 1 && sort.bits === 64 && value === 1n << 63n) return `-${operand(args[0])}`;
        const neutral = value === (op === "and" ? allValues(sort)[1] - 1n : 0n);
        const parts = [...args.map(operand), ...(neutral ? [] : [number(value, sort.bits)])];
        return op in OPERATORS ? parts.join(` ${OPERATORS[op]} `) : `a member of ${parts[0]}`;
      }
    }
  }

  /** The last thing that may have changed a memory. */
  moment(memory: Term): string {
    const { m, observer } = this.product;
    if (memory.op === "store") return `after the store to ${m.memory.textOf(regionOf(memory)) ?? "a local"}`;
    const observations = observer.sources.get(memory);
    return observations ? `after ${this.callOf(observations)}` : "at the start";
  }

  private operand(term: Term, depth: number): string {
    const text = this.value(term, depth);
    return /^(the old |the result of )?[^ ]*(\(.*\))?$/.test(text) ? text : `(${text})`;
  }

  private earlier(text: string, depth: number): string {
    return depth > 0 && text !== "" && text === this.subject ? `the old ${text}` : text;
  }

  /** Both sides name a call that they share by its line on the right. */
  private callOf(observations: Sides<Observation>): string {
    const { site, callee } = observations[this.side];
    const text = textAt(site);
    const { source, span } = observations.right.site;
    return (
      (text.length > LONGEST_CALL && callee ? `${callee}(…)` : text) +
      (this.exactly ? ` of line ${source.locate(span).line}` : "")
    );
  }

  private resultOf(symbol: Term, depth: number): string {
    const observations = this.product.observer.sources.get(symbol);
    const holder = this.exactly ? undefined : observations?.[this.side].holder;
    if (holder && (depth > 0 || holder.name !== this.subject)) return this.earlier(holder.name, depth);
    return observations ? `the result of ${this.callOf(observations)}` : "an earlier value";
  }

  private addressOf({ name, detail }: Term): string {
    if (detail?.kind === "local") return `&${this.product.m.addresses.nameOf(this.side, detail.index) ?? "a local"}`;
    if (/^\w*"|^__[A-Za-z]+__/.test(name)) return name;
    // A static local is known by its initial value too.
    const own = this.exactness === "addresses" ? "the $1 that starts as $2" : "$1";
    return `&${name.replace(/^.*?: .*?(\w+) \S* = (.*?) #.*$/s, own)}`;
  }

  private sum({ args, numbers, value, sort }: Term, depth: number): string {
    const addends = args.map((arg, i): [bigint, string] => [
      BigInt.asIntN(sort.bits, numbers[i]),
      this.operand(arg, depth + 1),
    ]);
    const parts = [
      ...addends.sort(([a], [b]) => Number(b > 0n) - Number(a > 0n)),
      ...(value === 0n ? [] : [[BigInt.asIntN(sort.bits, value), ""] as const]),
    ];
    const texts = parts.map(([factor, text]) => {
      const size = factor < 0n ? -factor : factor;
      return `${factor < 0n ? "-" : "+"} ${text === "" ? size : size === 1n ? text : `${size} * ${text}`}`;
    });
    return texts.join(" ").replace(/^\+ /, "").replace(/^- /, "-");
  }

  private bits({ args }: Term, depth: number): string {
    let at = 0;
    const parts = args.flatMap((arg) => {
      const shift = at;
      at += arg.sort.bits;
      if (arg.op === "constant") return arg.value === 0n ? [] : [`0x${(arg.value << BigInt(shift)).toString(16)}`];
      const inPlace = arg.op === "extract" && arg.value === BigInt(shift);
      if (inPlace)
        return [
          `${this.operand(arg.args[0], depth + 1)} & 0x${((allValues(arg.sort)[1] - 1n) << arg.value).toString(16)}`,
        ];
      return [shift === 0 ? this.operand(arg, depth + 1) : `${this.operand(arg, depth + 1)} << ${shift}`];
    });
    return parts.length > 4 ? "other bytes" : parts.join(" | ");
  }

  private negation(test: Term, depth: number): string {
    const parts = this.comparison(test, depth);
    return parts ? `${parts[0]} ${OPPOSITES[parts[1]]} ${parts[2]}` : `!${this.operand(test, depth + 1)}`;
  }

  /** A test as two operands around one of `OPPOSITES`, if it is that simple. */
  private comparison({ op, args, numbers, value }: Term, depth: number): [string, string, string] | undefined {
    const operand = (arg: Term): string => this.operand(arg, depth + 1);
    if (op === "extract") return [`(${operand(args[0])} & 0x${(1n << value).toString(16)})`, "!=", "0"];
    if (op === "signed-less" || op === "unsigned-less") return [operand(args[0]), "<", operand(args[1])];
    if (op !== "within" || numbers.length > 2) return undefined;
    const [subject] = args;
    const [[low, end], [, top]] = [numbers, allValues(subject.sort)];
    const difference = subject.op === "sum" && subject.value === 0n && String(subject.numbers) === `1,${top - 1n}`;
    if (difference && low === 1n && end === top) return [operand(subject.args[0]), "!=", operand(subject.args[1])];
    if (end === low + 1n) return [operand(subject), "==", number(low, subject.sort.bits)];
    if (end !== top) return undefined;
    if (low === 1n || 2n * low === top) return [operand(subject), low === 1n ? "!=" : "<", "0"];
    return [operand(subject), ">=", String(low)];
  }

  private range(test: Term, depth: number): string {
    const { args, numbers } = test;
    const parts = this.comparison(test, depth);
    if (parts) return parts.join(" ");
    const [text, { bits }] = [this.operand(args[0], depth + 1), args[0].sort];
    if (numbers.length > 2) return `a test of ${text}`;
    return `${number(numbers[0], bits)} <= ${text} <= ${number(numbers[1] - 1n, bits)}`;
  }

  private loaded({ args: [memory, address], sort }: Term, depth: number): string {
    const name = this.exactness === "addresses" ? undefined : this.product.m.memory.textOf({ address, sort });
    const text =
      name ??
      (address.op === "object" ? this.addressOf(address).replace(/^&/, "") : `*${this.operand(address, depth + 1)}`);
    if (memory.name === "indeterminate") return "unassigned";
    return this.exactly && memory.op !== "apply" ? `${text} ${this.moment(memory)}` : this.earlier(text, depth);
  }

  private application(term: Term, depth: number): string {
    const { name, args } = term;
    const values = args.filter(({ sort }) => sort !== this.product.m.terms.memory);
    const callee = name.replace(/\(.*/s, "");
    const floating = name.startsWith("floating ") || takesFloats(callee);
    const operand = (arg: Term): string =>
      floating && arg.op === "constant" ? String(numberOf(arg)) : this.operand(arg, depth + 1);
    const operator = OPERATORS[name] ?? /^(?:floating|binary) (.*)/.exec(name)?.[1];
    if (operator) return values.map(operand).join(` ${operator} `);
    if (name.startsWith("unary ")) return `${name.slice("unary ".length)}${operand(values[0])}`;
    if (name.startsWith("unassigned")) return "unassigned";
    if (/^argument \d+ after/.test(name)) return `whatever a macro makes of ${operand(values[1])}`;
    if (name.startsWith("errno after")) return `what ${name.replace(/^errno after |\(.*/gs, "")}() makes of it`;
    if (name === "gone") return "out of scope";
    if (name.startsWith(Known.either)) return `${values.map(operand).join(" or ")}, as the compiler chooses`;
    if (name === Known.narrow) return `(float)${operand(values[0])}`;
    if (/^(as |convert|from |widen|one of|address of)/.test(name))
      return this.exactly && name.startsWith("as ") ? `${operand(values[0])} ${name}` : this.value(values[0], depth);
    // An enumerator whose value is not known ends in its name.
    if (args.length === 0) return name.replace(/^\? .* (?=\w+$)|\{.*\}/s, "");
    const memory = args.find((arg) => !values.includes(arg));
    const texts = values.map((arg) => (arg.op === "constant" ? operand(arg) : this.value(arg, depth + 1)));
    const call = `${callee}(${texts.join(", ")})`;
    return memory && this.exactly ? `${call} ${this.moment(memory)}` : call;
  }
}

/** Most numbers with the top bit set are meant as negative. */
function number(value: bigint, bits: number): string {
  return String(bits >= 32 ? BigInt.asIntN(bits, value) : value);
}
