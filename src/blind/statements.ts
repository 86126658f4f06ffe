import type { Span } from "../base/place.js";
import {
  type CaseLabel,
  type Condition,
  type Control,
  type Guarded,
  type Loop,
  SKIP,
  type Switch,
} from "../lower/skeleton.js";
import { atom, Binding, bound, type Code, not, plainLiteral } from "./code.js";
import { type Inliner, isInline, isInlineTest, opened, spanOf, storedOutcome } from "./conditions.js";
import type { Expressions, Selector } from "./expressions.js";
import type { Label, Listing } from "./listing.js";
import type { Locals } from "./locals.js";

/** Where a `break` or a `continue` goes. Where C's own would go elsewhere, it is a `goto`. */
interface Target {
  readonly native: boolean;
  readonly label: Label;
}

type Targets = Partial<Record<"break" | "continue", Target>>;

/** The labels of one switch. */
interface Cases {
  readonly selector: Selector;
  readonly taken: Set<bigint>;
  /** Where some case is a test, the real `default` tries those first, and the source's is a plain label. */
  readonly tested: Map<CaseLabel, Label>;
  readonly otherwise: Label;
}

/** Prints a specialised skeleton, one statement a line. It never needs a statement expression. */
export class Statements {
  private targets: Targets = {};
  private cases: Cases | undefined;

  constructor(
    private readonly out: Listing,
    private readonly inliner: Inliner,
    private readonly expressions: Expressions,
    private readonly locals: Locals,
  ) {}

  print(control: Control): void {
    const { out } = this;
    switch (control.kind) {
      case "action":
      case "set":
        out.line(`${this.inliner.statement(control).text};`, control.span);
        break;
      case "block":
        for (const part of control.body) this.print(part);
        break;
      case "if":
        if (!this.storeOutcome(control)) this.conditional(control.arms, control.otherwise);
        break;
      case "while":
      case "do":
      case "for":
        this.loop(control);
        break;
      case "switch":
        this.switch(control);
        break;
      case "case":
        if (this.cases) this.case(this.cases, control.label);
        break;
      case "default":
        if (this.cases?.tested.size === 0 && !this.cases.otherwise.placed) out.mark("default", control.span);
        if (this.cases) out.place(this.cases.otherwise, control.span);
        break;
      case "break":
      case "continue":
        this.leave(control.kind, control.span);
        break;
      case "label":
        out.place(out.named(control.label), control.span);
        break;
      case "goto":
        out.jump(out.named(control.label), control.span);
        break;
      default:
        out.line("return;", control.span);
    }
  }

  private storeOutcome(control: Control): boolean {
    const stored = storedOutcome(control);
    if (!stored) return false;
    const { first, rest } = opened(stored.test);
    for (const part of first) this.print(part);
    this.out.line(`${this.inliner.outcome(stored.indicator, rest).text};`, stored.span);
    return true;
  }

  private leave(keyword: "break" | "continue", span: Span): void {
    const target = this.targets[keyword];
    if (target?.native) this.out.line(`${keyword};`, span);
    else if (target) this.out.jump(target.label, span);
  }

  private conditional(allArms: readonly Guarded[], last: Control): void {
    const { out } = this;
    const arms = [...allArms];
    let otherwise = last;
    for (; otherwise.kind === "if" && !storedOutcome(otherwise); otherwise = otherwise.otherwise)
      for (const arm of otherwise.arms) arms.push(arm);
    for (const [index, { test, body }] of arms.entries()) {
      if (index > 0 && !isInlineTest(test)) {
        otherwise = { kind: "if", arms: arms.slice(index), otherwise };
        break;
      }
      if (index === 0) out.open(`if (${this.evaluate(test).text})`, spanOf(test));
      else out.reopen(`else if (${this.inliner.condition(test).text})`, spanOf(test));
      this.print(body);
    }
    if (otherwise !== SKIP) {
      out.reopen("else");
      this.print(otherwise);
    }
    out.close();
  }

  /** Prints the statements that a condition needs first, and gives the expression that is left. */
  private evaluate(condition: Condition): Code {
    const { first, rest } = opened(condition);
    for (const part of first) this.print(part);
    if (isInlineTest(rest)) return this.inliner.condition(rest);
    const outcome = this.locals.outcome();
    this.assign(outcome, rest);
    return atom(outcome);
  }

  private assign(outcome: string, condition: Condition): void {
    const { out } = this;
    const { first, rest } = opened(condition);
    const span = spanOf(rest);
    for (const part of first) this.print(part);
    if (isInlineTest(rest)) {
      out.line(`${outcome} = ${bound(this.inliner.condition(rest), Binding.choice)};`, span);
    } else if (rest.kind === "not") {
      this.assign(outcome, rest.operand);
      out.line(`${outcome} = !${outcome};`, span);
    } else if (rest.kind === "choose") {
      out.open(`if (${this.evaluate(rest.test).text})`, span);
      this.assign(outcome, rest.yes);
      out.reopen("else");
      this.assign(outcome, rest.no);
      out.close();
    } else if (rest.kind === "and" || rest.kind === "or") {
      for (const [index, operand] of rest.operands.entries()) {
        if (index > 0) out.open(`if (${rest.kind === "or" ? "!" : ""}${outcome})`, spanOf(operand));
        this.assign(outcome, operand);
        if (index > 0) out.close();
      }
    }
  }

  private loop(loop: Loop): void {
    const { out } = this;
    const { kind, test, step, body, span } = loop;
    const inline = isInlineTest(test) && isInline(step);
    const [end, next] = [out.fresh("end"), out.fresh("next")];
    // A jump in the test or the step belongs to what is around the loop.
    const outer = this.targets;
    const around: Targets = {
      break: outer.break && { ...outer.break, native: false },
      continue: outer.continue && { ...outer.continue, native: false },
    };
    const check = (): void => {
      this.targets = around;
      out.open(`if (${not(this.evaluate(test)).text})`, spanOf(test));
      out.line("break;", spanOf(test));
      out.close();
    };
    out.open(inline ? this.heading(loop) : "for (;;)", span);
    if (!inline && kind !== "do") check();
    const native = inline || (kind !== "do" && step === SKIP);
    this.targets = { break: { native: true, label: end }, continue: { native, label: next } };
    this.print(body);
    out.place(next, span);
    this.targets = around;
    if (!inline) this.print(step);
    if (!inline && kind === "do") check();
    this.targets = outer;
    out.close(inline && kind === "do" ? `while (${this.inliner.condition(test).text});` : "", spanOf(test));
    out.place(end, span);
  }

  private heading({ kind, test, step }: Loop): string {
    if (kind === "do") return kind;
    const { text } = this.inliner.condition(test);
    if (kind === "while") return `while (${text})`;
    return `for (;${text === "1" ? "" : ` ${text}`};${step === SKIP ? "" : ` ${this.inliner.statement(step).text}`})`;
  }

  private switch({ subject, body, span }: Switch): void {
    const { out, targets, cases: outer } = this;
    const selector = this.expressions.selector(subject, span);
    const cases: Cases = { selector, taken: new Set(), tested: new Map(), otherwise: out.fresh("default") };
    const end = out.fresh("end");
    out.open(`switch (${selector.code.text})`, span);
    const labels = labelsIn(body);
    for (const label of labels) {
      if (label === "default" || !("test" in label)) continue;
      if (cases.tested.size === 0) out.mark("default", span);
      const target = out.fresh("case");
      cases.tested.set(label, target);
      out.open(`if (${this.expressions.part(label.test, label.span).text})`, label.span);
      out.jump(target, label.span);
      out.close();
    }
    if (cases.tested.size > 0 && labels.includes("default")) out.jump(cases.otherwise, span);
    else if (cases.tested.size > 0) out.line("break;", span);
    this.targets = { ...targets, break: { native: true, label: end } };
    this.cases = cases;
    this.print(body);
    this.targets = targets;
    this.cases = outer;
    out.close();
    out.place(end, span);
  }

  private case(cases: Cases, label: CaseLabel): void {
    const target = cases.tested.get(label);
    if (target) this.out.place(target, label.span);
    if ("test" in label) return;
    const values = cases.selector.values(label.low, label.high);
    const text = (value: bigint): string => plainLiteral(value, cases.selector.code.type).text;
    for (let i = 0; i < values.length; i += 2) {
      const [low, high] = [values[i], values[i + 1] - 1n];
      // Code that no run reaches may repeat a case, which a compiler would refuse.
      if (cases.taken.has(low)) continue;
      cases.taken.add(low);
      this.out.mark(`case ${text(low)}${low === high ? "" : ` ... ${text(high)}`}`, label.span);
    }
  }
}

/** The labels in the body of a switch that are its own, in order. */
function labelsIn(control: Control): (CaseLabel | "default")[] {
  switch (control.kind) {
    case "case":
      return [control.label];
    case "default":
      return ["default"];
    case "block":
      return control.body.flatMap(labelsIn);
    case "if":
      return [...control.arms.map((arm) => arm.body), control.otherwise].flatMap(labelsIn);
    case "while":
    case "do":
    case "for":
      return labelsIn(control.body);
    default:
      return [];
  }
}
