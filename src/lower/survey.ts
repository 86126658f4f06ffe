import { isRelation } from "../c/constant.js";
import type {
  Expression,
  ExpressionOf,
  FunctionSyntax,
  Parameter,
  Statement,
  StatementOf,
  Variable,
} from "../c/syntax.js";
import type { TranslationUnit } from "../c/unit.js";
import { calleeName, dialectOf, isPartial, isUndeclared, isUnfollowed, returnsTwice } from "./calls.js";
import { automatic, isBoolean, isBooleanType, isConstant, isVolatile } from "./expression-kinds.js";
import { lengthsOf, operandsOf, partsOf } from "./tree.js";

/** How a function uses one of its locals. */
export interface Usage {
  /** Something other than a plain assignment to it may change it. */
  escapes: boolean;
  assigned: boolean;
  /** It steps away from its own value in a loop. */
  counts: boolean;
  /** It is given a value that is not made of constants, locals and outcomes of tests. */
  wide: boolean;
  /** It is compared with a constant. */
  compared: boolean;
  /** An action or a test needs its very value. */
  needed: boolean;
}

type Use = "compared" | "needed" | "copied";

const STEPS: readonly string[] = ["+", "-", "*", "/", "<<", ">>"];

/** One pass over a function, for what must be known of all of it before any part is lowered. */
export class Survey {
  /** The labels whose addresses are taken. */
  readonly addressed = new Set<string>();
  /** The labels that something refers to. */
  readonly referenced = new Set<string>();
  readonly labels = new Map<string, StatementOf<"label">>();
  private readonly usages = new Map<Variable | Parameter, Usage>();

  private loops = 0;
  private jumpsBack = false;
  private readonly stepped = new Set<Usage>();
  /** Whether control may leave or come back where no statement shows it, so that any local may be seen. */
  private exposed = false;
  /** Above 0 in the arguments of what may be a macro, which evaluates them any number of times. */
  private inMacro = 0;

  constructor(
    syntax: FunctionSyntax,
    private readonly unit: TranslationUnit,
  ) {
    this.statement(syntax.body);
    if (this.jumpsBack) for (const usage of this.stepped) usage.counts = true;
  }

  usage(local: Variable | Parameter): Usage {
    let usage = this.usages.get(local);
    if (!usage) {
      usage = { escapes: false, assigned: false, counts: false, wide: false, compared: false, needed: false };
      this.usages.set(local, usage);
    }
    return usage;
  }

  /** Whether every change to a variable is in plain sight, so that it may be evaluated. */
  isPrivate(variable: Variable): boolean {
    const { type, storage, initializer } = variable;
    if (type.kind !== "integer" || isVolatile(type) || storage !== "automatic" || this.exposed) return false;
    if (initializer?.kind === "list" || variable.attributes.some((text) => text.includes("asm"))) return false;
    return !this.usage(variable).escapes;
  }

  private statement(statement: Statement): void {
    const { expressions, statements } = partsOf(statement);
    const loop = statement.kind === "while" || statement.kind === "do" || statement.kind === "for";
    if (loop) this.loops++;
    if (statement.kind === "label") this.labels.set(statement.label, { ...statement, kind: "label" });
    if (statement.kind === "goto") this.jump(statement.label);
    if (statement.kind === "asm") {
      for (const label of statement.labels) this.jump(label);
      for (const operand of expressions) this.escape(operand);
    }
    const value = statement.kind === "declaration" ? statement.variable.initializer : undefined;
    if (statement.kind === "declaration" && value && value.kind !== "list") {
      this.assign(statement.variable, value, false);
    } else {
      const tests = loop || statement.kind === "if" || statement.kind === "switch";
      for (const expression of expressions) {
        const discarded =
          statement.kind === "expression" || (statement.kind === "for" && expression === statement.step);
        this.expression(expression, discarded ? "copied" : tests ? "compared" : "needed");
      }
    }
    for (const inner of statements) this.statement(inner);
    if (loop) this.loops--;
  }

  private jump(label: string): void {
    this.referenced.add(label);
    if (this.labels.has(label)) this.jumpsBack = true;
  }

  private expression(expression: Expression, use: Use): void {
    switch (expression.kind) {
      case "name": {
        const variable = automatic(expression);
        if (variable && use !== "copied") this.usage(variable)[use] = true;
        return;
      }
      case "assignment":
      case "update":
        this.write(expression, use);
        return;
      case "statements":
        this.statement(expression.body);
        return;
      case "label-address":
        this.addressed.add(expression.label);
        this.referenced.add(expression.label);
        this.jumpsBack = true;
        return;
      case "call":
        this.call(expression);
        return;
      case "member":
      case "special":
        for (const operand of operandsOf(expression)) {
          if (expression.kind === "special" || !expression.arrow) this.escape(operand);
        }
        break;
      case "cast":
        for (const length of lengthsOf(expression.type)) this.expression(length, "needed");
        break;
      case "unary":
        if (!"+-~!*".includes(expression.operator)) this.escape(expression.operand);
    }
    for (const operand of operandsOf(expression)) this.expression(operand, useOf(operand, expression, use));
  }

  private write(expression: ExpressionOf<"assignment" | "update">, use: Use): void {
    const target = expression.kind === "update" ? expression.operand : expression.target;
    const variable = automatic(target);
    if (!variable) {
      // Decompilers assign to casts and to macros such as `LOBYTE(v)`.
      if (target.kind !== "name") this.escape(target);
      for (const operand of operandsOf(expression)) this.expression(operand, "needed");
      return;
    }
    if (this.inMacro > 0) this.escape(target);
    if (expression.kind === "update") this.assign(variable, undefined, true);
    else this.assign(variable, expression.value, STEPS.includes(expression.operator ?? ""));
    this.expression(target, use);
  }

  private assign(variable: Variable, value: Expression | undefined, steps: boolean): void {
    const usage = this.usage(variable);
    usage.assigned = true;
    if (!isBooleanType(variable.type)) {
      if (value && !isSmall(value)) usage.wide = true;
      if (steps || (value && stepsFrom(value, variable))) {
        this.stepped.add(usage);
        if (this.loops > 0) usage.counts = true;
      }
    }
    if (value) this.expression(value, variable.type.kind === "integer" ? "copied" : "needed");
  }

  private call(call: ExpressionOf<"call">): void {
    if (returnsTwice(call) || isUnfollowed(call, this.unit)) this.exposed = true;
    const name = calleeName(call) ?? "";
    const plain =
      ["pact", "pbool", "pval", "assert"].includes(name) ||
      name.startsWith("__builtin_expect") ||
      dialectOf(this.unit).helpers?.test(name);
    const open = !plain && isUndeclared(call.callee);
    const macro = call.macro !== undefined || (open && isPartial(this.unit));
    this.expression(call.callee, "needed");
    if (macro) this.inMacro++;
    for (const argument of call.arguments) {
      if (call.macro !== undefined || (open && this.unit.incomplete)) this.escape(argument);
      this.expression(argument, plain && !name.startsWith("p") ? "compared" : "needed");
    }
    if (macro) this.inMacro--;
  }

  /** Marks the local that an lvalue lies in. */
  private escape(place: Expression): void {
    if (place.kind === "name") {
      const { declaration } = place;
      if (declaration?.kind === "variable" || declaration?.kind === "parameter") this.usage(declaration).escapes = true;
    } else if (place.kind === "statements") {
      const last = place.body.body.at(-1);
      if (last?.kind === "expression") this.escape(last.expression);
    } else if (["cast", "call", "conditional", "comma", "special"].includes(place.kind)) {
      for (const operand of operandsOf(place)) this.escape(operand);
    }
  }
}

/** How an operand is used, given how its parent is. */
function useOf(operand: Expression, parent: Expression, use: Use): Use {
  switch (parent.kind) {
    case "logical":
      return "compared";
    case "conditional":
      return operand === parent.test ? "compared" : use;
    case "comma":
      return operand === parent.operands.at(-1) ? use : "copied";
    case "cast":
      return parent.type.kind === "void" ? "copied" : isBoolean(parent) ? "compared" : use;
    case "unary":
      return parent.operator === "!" ? "compared" : use;
    case "binary":
      if (!isConstant(operand === parent.left ? parent.right : parent.left)) return "needed";
      return isRelation(parent.operator) ? "compared" : use;
    default:
      return "needed";
  }
}

function isSmall(value: Expression): boolean {
  if (isBoolean(value) || isBooleanType(value.type) || automatic(value) || isConstant(value)) return true;
  switch (value.kind) {
    case "call":
      return calleeName(value) === "pbool";
    case "conditional":
      return operandsOf(value)
        .slice(value.consequent ? 1 : 0)
        .every(isSmall);
    case "comma":
    case "assignment":
      return operandsOf(value).slice(-1).every(isSmall);
    case "unary":
      return value.operator !== "*" && isSmall(value.operand);
    case "cast":
    case "binary":
      return operandsOf(value).every(isSmall);
    default:
      return value.kind === "statements";
  }
}

/** Whether a value is the variable's own plus something, or times something. `1 - v` only toggles. */
function stepsFrom(value: Expression, variable: Variable, stepped = false): boolean {
  if (value.kind === "cast") return stepsFrom(value.operand, variable, stepped);
  if (value.kind !== "binary") return stepped && automatic(value) === variable;
  if (value.operator === "|" || value.operator === "^") {
    return stepsFrom(value.left, variable, stepped) || stepsFrom(value.right, variable, stepped);
  }
  if (!STEPS.includes(value.operator)) return false;
  return stepsFrom(value.left, variable, true) || (value.operator !== "-" && stepsFrom(value.right, variable, true));
}
