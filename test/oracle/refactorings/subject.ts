// What every refactoring is given, and what it answers.
import type { Random } from "../../decide/random.js";
import type { Feature } from "../expressions.js";
import { Analysis, type Effects } from "../language/effects.js";
import { textOf } from "../language/print.js";
import { isValue, nodesOf, replaceWithin, type Site, sitesOf } from "../language/sites.js";
import {
  type Block,
  type Definition,
  declare,
  type Expression,
  local,
  type Node,
  type Of,
  type Program,
  type Statement,
  set,
  use,
  type Variable,
} from "../language/syntax.js";
import { DOUBLE, FLOAT, INTEGERS, isArithmetic, isInteger, type Type } from "../language/types.js";

export interface Rewrite {
  program: Program;
  /** True only if a simple side condition shows that behaviour is kept. False says nothing. */
  safe: boolean;
}

export interface Refactoring {
  name: string;
  weight: number;
  /** What a program should have, to give it something to do. */
  needs?: Feature[];
  /** Applies it somewhere, safe or not. The result may be invalid C, which the caller rejects. */
  apply(it: Subject): Rewrite | undefined;
}

export const same = (a: Node, b: Node): boolean => a === b || (a.kind === b.kind && textOf(a) === textOf(b));

/** One function of a program, to be changed. */
export class Subject {
  readonly sites: Site[];
  readonly analysis: Analysis;

  constructor(
    readonly program: Program,
    readonly definition: Definition,
    readonly random: Random,
    readonly fresh: (stem: string) => string,
  ) {
    this.sites = sitesOf(definition.body);
    this.analysis = new Analysis(program, definition);
  }

  effects(...nodes: Node[]): Effects {
    return this.analysis.of(...nodes);
  }

  any<T>(items: readonly T[]): T | undefined {
    return items.length > 0 ? this.random.pick(items) : undefined;
  }

  /** Some node of a kind. */
  find<Kind extends Node["kind"]>(
    kind: Kind,
    fits: (node: Of<Kind>, site: Site) => unknown = () => true,
  ): Site<Of<Kind>> | undefined {
    return this.any(
      this.sites.filter(
        (site): site is Site<Of<Kind>> => site.node.kind === kind && !!fits(site.node as Of<Kind>, site),
      ),
    );
  }

  /** Some expression whose value is used. */
  value(fits: (node: Expression, site: Site) => unknown = () => true): Site<Expression> | undefined {
    return this.any(this.sites.filter(isValue).filter((site) => fits(site.node, site)));
  }

  statement(fits: (node: Statement, site: Site) => unknown = () => true): Site<Statement> | undefined {
    const all = this.sites.filter((site) => site.parent?.node.kind === "block") as Site<Statement>[];
    return this.any(all.filter((site) => fits(site.node, site)));
  }

  uses(variable: Variable): Site[] {
    return this.sites.filter(({ node }) => node.kind === "variable" && node.variable.name === variable.name);
  }

  /** The type, or by chance another one. */
  perhapsOther(type: Type, percent: number): Type {
    if (!isArithmetic(type) || !this.random.chance(percent)) return type;
    return this.random.pick(this.random.chance(isInteger(type) ? 90 : 15) ? INTEGERS : [FLOAT, DOUBLE]);
  }

  /** A temporary with its value, in one statement or two. */
  temporary(type: Type, value: Expression): [Expression, Statement[]] {
    const variable = local(this.fresh("t"), type);
    return [
      use(variable),
      this.random.chance(70) ? [declare(variable, value)] : [declare(variable), set(use(variable), value)],
    ];
  }

  /** The function with another body, and with new functions before it. */
  with(body: Block, safe: boolean, ...added: Definition[]): Rewrite {
    return {
      program: this.program.flatMap((it) => (it === this.definition ? [...added, { ...it, body }] : [it])),
      safe,
    };
  }
}

/** Whether a second copy of the statements could stand beside them, and mean the same. */
export function copyable(...statements: Node[]): boolean {
  return statements
    .flatMap(nodesOf)
    .every((it) => it.kind !== "label" && !(it.kind === "declare" && it.variable.storage !== "automatic"));
}

export const declares = (statements: Statement[]): boolean => statements.some((it) => it.kind === "declare");

/** The statement, with one of its expressions replaced. */
export const having = (statement: Site<Statement>, site: Site, node: Node): Statement =>
  replaceWithin(statement, site, node);
