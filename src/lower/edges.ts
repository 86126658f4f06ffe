import type { Source, Span } from "../base/place.js";
import type { BranchNode, End, FlowGraph, FlowNode, SwitchNode } from "../graph/flow.js";
import type { Term } from "../graph/term.js";
import type { CaseLabel, Condition, Control, Loop, Skeleton, Switch } from "./skeleton.js";

/** The flow graph of a skeleton, without the nodes that no path reaches. Every statement goes straight to edges. */
export function edgesOf(skeleton: Skeleton, name: string, source: Source): FlowGraph {
  const builder = new Builder();
  const start = builder.control(skeleton.body, builder.end("return", skeleton.exit));
  return { name, ...builder.finish(start), indicators: skeleton.indicators, source };
}

/** A place that is jumped to before it is built. */
interface Forward {
  readonly kind: "forward";
  target: number;
  readonly span: Span;
  /** What is wrong if it never gets a target. */
  readonly missing: string;
}

/** An exit if `target` turns out to be a return, and else `target`. */
interface ExitOr {
  readonly kind: "exit or";
  readonly target: number;
  readonly span: Span;
}

interface Labels {
  cases: { label: CaseLabel; next: number }[];
  otherwise: number | undefined;
}

/** Builds backwards: each method takes where to go next and returns where to enter. */
class Builder {
  private readonly nodes: (FlowNode | Forward | ExitOr)[] = [];
  private readonly labels = new Map<string, number>();
  private readonly shared = new Map<Control, number>();
  private breakTo: number | undefined;
  private continueTo: number | undefined;
  private switchLabels: Labels | undefined;

  control(control: Control, next: number): number {
    switch (control.kind) {
      case "action": {
        const { action, span } = control;
        const exit = control.mayExit ? this.add({ kind: "exit or", target: next, span }) : next;
        return this.add({ kind: "action", action, next: exit, span });
      }
      case "set":
        return this.add({ kind: "set", indicator: control.indicator, value: control.value, next, span: control.span });
      case "check":
        return this.test(control.traps, this.end("trap", control.span), next, control.span);
      case "end":
        return this.end(control.end, control.span, control.reason);
      case "block": {
        let entry = next;
        for (let i = control.body.length - 1; i >= 0; i--) entry = this.control(control.body[i], entry);
        return entry;
      }
      case "if": {
        const known = control.shared ? this.shared.get(control) : undefined;
        if (known !== undefined) return known;
        const entry = control.arms.reduceRight(
          (rest, arm) => this.condition(arm.test, this.control(arm.body, next), rest),
          this.control(control.otherwise, next),
        );
        if (control.shared) this.shared.set(control, entry);
        return entry;
      }
      case "while":
      case "do":
      case "for":
        return this.loop(control, next);
      case "switch":
        return this.switch(control, next);
      case "case":
        if (!this.switchLabels) return this.end("stuck", control.label.span, "this case is outside any switch");
        this.switchLabels.cases.push({ label: control.label, next });
        return next;
      case "default":
        if (!this.switchLabels) return this.end("stuck", control.span, "this default is outside any switch");
        this.switchLabels.otherwise =
          this.switchLabels.otherwise === undefined
            ? next
            : this.end("stuck", control.span, "this switch has two defaults");
        return next;
      case "break":
        return this.breakTo ?? this.end("stuck", control.span, "this break is outside any loop or switch");
      case "continue":
        return this.continueTo ?? this.end("stuck", control.span, "this continue is outside any loop");
      case "goto":
        return this.label(control.label, control.span);
      case "label": {
        const forward = this.nodes[this.label(control.label, control.span)] as Forward;
        forward.target =
          forward.target < 0 ? next : this.end("stuck", control.span, `label ${control.label} is defined twice`);
        return next;
      }
    }
  }

  end(end: End, span: Span, reason?: string): number {
    return this.add({ kind: "end", end, reason, span });
  }

  /** Numbers the reachable nodes in breadth-first order, with every forward resolved. */
  finish(start: number): { nodes: FlowNode[]; entry: number } {
    const numbers: number[] = new Array(this.nodes.length).fill(-1);
    const nodes: FlowNode[] = [];
    const visit = (target: number): number => {
      const index = this.resolve(target);
      if (!(numbers[index] >= 0)) numbers[index] = nodes.push(this.nodes[index] as FlowNode) - 1;
      return numbers[index];
    };
    const entry = visit(start);
    for (const node of nodes) {
      if (node.kind === "action" || node.kind === "set") {
        node.next = visit(node.next);
      } else if (node.kind === "branch") {
        node.yes = visit(node.yes);
        node.no = visit(node.no);
      } else if (node.kind === "switch") {
        for (const arm of node.cases) arm.next = visit(arm.next);
        node.otherwise = visit(node.otherwise);
      }
    }
    return { nodes, entry };
  }

  private resolve(start: number): number {
    const first = this.nodes[start];
    if (first.kind === "exit or") {
      const target = this.resolve(first.target);
      const next = this.nodes[target];
      return next.kind === "end" && next.end === "return" ? this.end("exit", first.span) : target;
    }
    if (first.kind !== "forward") return start;
    const passed = new Set<Forward>();
    let at = start;
    for (let node = this.nodes[at]; node.kind === "forward"; node = this.nodes[at]) {
      if (node.target < 0) at = this.end("stuck", node.span, node.missing);
      else at = passed.has(node) ? this.end("spin", node.span) : node.target;
      passed.add(node);
    }
    for (const forward of passed) forward.target = at;
    return at;
  }

  private condition(condition: Condition, yes: number, no: number): number {
    switch (condition.kind) {
      case "test":
        return this.test(condition.test, yes, no, condition.span);
      case "not":
        return this.condition(condition.operand, no, yes);
      case "and":
        return condition.operands.reduceRight((rest, operand) => this.condition(operand, rest, no), yes);
      case "or":
        return condition.operands.reduceRight((rest, operand) => this.condition(operand, yes, rest), no);
      case "choose":
        return this.condition(
          condition.test,
          this.condition(condition.yes, yes, no),
          this.condition(condition.no, yes, no),
        );
      case "after":
        return this.control(condition.first, this.condition(condition.test, yes, no));
    }
  }

  private test(test: Term, yes: number, no: number, span: Span): number {
    if (test.op === "constant") return test.value !== 0n ? yes : no;
    return this.add({ kind: "branch", test, yes, no, span } satisfies BranchNode);
  }

  private loop(loop: Loop, next: number): number {
    const head: Forward = { kind: "forward", target: -1, span: loop.span, missing: "" };
    const body = this.add(head);
    // A `break` in a statement expression of the test or the step belongs to the enclosing loop, as in gcc.
    const test = this.condition(loop.test, body, next);
    const step = this.control(loop.step, test);
    const { breakTo, continueTo } = this;
    this.breakTo = next;
    this.continueTo = step;
    head.target = this.control(loop.body, step);
    this.breakTo = breakTo;
    this.continueTo = continueTo;
    return loop.kind === "do" ? body : test;
  }

  private switch({ subject, body, span }: Switch, next: number): number {
    const { breakTo, switchLabels } = this;
    const labels: Labels = { cases: [], otherwise: undefined };
    this.breakTo = next;
    this.switchLabels = labels;
    this.control(body, next);
    this.breakTo = breakTo;
    this.switchLabels = switchLabels;

    const cases: SwitchNode["cases"] = [];
    let otherwise = labels.otherwise ?? next;
    const tests = labels.cases.flatMap(({ label }) =>
      "test" in label && label.test.op !== "constant" ? label.test : [],
    );
    if (new Set(tests).size < tests.length)
      return this.end("stuck", span, "cannot tell two cases of this switch apart");
    for (const { label, next } of labels.cases) {
      if ("test" in label) otherwise = this.test(label.test, next, otherwise, label.span);
      else if (label.low <= label.high) cases.push({ low: label.low, high: label.high, next, span: label.span });
    }
    cases.sort((a, b) => (a.low < b.low ? -1 : 1));
    const repeated = cases.find((arm, i) => i > 0 && arm.low <= cases[i - 1].high);
    if (repeated) return this.end("stuck", span, `this switch has two cases for ${repeated.low}`);
    return this.add({ kind: "switch", subject, cases, otherwise, span });
  }

  private label(name: string, span: Span): number {
    let index = this.labels.get(name);
    if (index === undefined) {
      index = this.add({ kind: "forward", target: -1, span, missing: `label ${name} is not defined` });
      this.labels.set(name, index);
    }
    return index;
  }

  private add(node: FlowNode | Forward | ExitOr): number {
    return this.nodes.push(node) - 1;
  }
}
