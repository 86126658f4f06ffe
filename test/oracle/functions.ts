// Generates the statements of one function.
import type { Random } from "../decide/random.js";
import { Expressions, type Features, weighted } from "./expressions.js";
import * as outside from "./language/outside.js";
import { holds } from "./language/sites.js";
import {
  assign,
  BREAK,
  binary,
  block,
  COMPARISONS,
  call,
  cast,
  constant,
  type Definition,
  declare,
  doWhile,
  type Expression,
  evaluate,
  jump,
  labelled,
  local,
  loop,
  member,
  type Program,
  returning,
  type Statement,
  set,
  step,
  typed,
  use,
  type Variable,
  when,
} from "./language/syntax.js";
import {
  CALLBACK,
  CHAR,
  elementOf,
  FLOAT,
  INT,
  ITEM,
  isArithmetic,
  isInteger,
  LONG,
  NODE,
  PAIR,
  pointerTo,
  ROW,
  SHORT,
  type Type,
  UCHAR,
  UINT,
  VOID,
  WORD,
} from "./language/types.js";

export function observe(value: Expression): Statement {
  return evaluate(call(value.type.kind === "float" ? outside.SHOW : outside.NOTE, value));
}

/** Where a statement stands. */
interface Position {
  depth: number;
  inLoop: boolean;
}

export class FunctionWriter {
  readonly pool: Expressions;
  private readonly parameters: Variable[] = [];
  private readonly declarations: Statement[] = [];
  readonly result: Type;
  private guards = 0;

  constructor(
    private readonly random: Random,
    private readonly features: Features,
    private readonly name: string,
    private readonly earlier: Program,
  ) {
    this.pool = new Expressions(random, features);
    this.result = name === outside.HANDLER ? INT : random.chance(25) ? VOID : this.pool.type();
  }

  write(size: number, exported: boolean): Definition {
    const { random, pool, name, result } = this;
    this.chooseVariables(Math.min(size + 1, 3));
    const body = this.statements(size, { depth: size > 2 ? 2 : 1, inLoop: false });
    const end: Statement[] = [];
    if (name !== outside.HANDLER && random.chance(result === VOID ? 70 : 25))
      end.push(observe(size === 0 ? pool.value(3) : pool.place()));
    const answer = (): Expression => {
      if (size === 0) return random.chance(50) ? pool.test() : pool.value(3);
      return random.chance(50) ? pool.place() : pool.value();
    };
    if (result !== VOID) end.push(returning(answer()));
    return this.definition(body, end, exported);
  }

  /** Chooses parameters, globals, and up to `locals` scalar locals. It comes before any statement. */
  chooseVariables(locals: number): void {
    this.chooseParameters();
    this.chooseGlobals();
    this.chooseLocals(locals);
  }

  /** A `goto` in `body` leads to `end`. */
  definition(body: Statement[], end: Statement[], exported: boolean): Definition {
    const { name, result, parameters, declarations } = this;
    const label = holds(block(body), "goto") ? [labelled("out")] : [];
    return { name, exported, result, parameters, body: block([...declarations, ...body, ...label, ...end]) };
  }

  private pointee(): Type {
    const { random, features } = this;
    if (features.has("aggregates") && random.chance(40)) return random.pick([PAIR, PAIR, WORD, ITEM]);
    if (features.has("floats") && random.chance(40)) return FLOAT;
    if (features.has("library") && random.chance(30)) return CHAR;
    return random.chance(features.has("widths") ? 60 : 15) ? random.pick([UCHAR, SHORT, UINT, LONG]) : INT;
  }

  private chooseParameters(): void {
    const { random, features, pool, parameters } = this;
    const some = (names: string, type: () => Type): void => {
      for (const name of names.slice(0, 1 + random.below(names.length))) parameters.push(local(name, type()));
    };
    if (this.name === outside.HANDLER) some("a", () => INT);
    else {
      some("ab", () => pool.type());
      if (features.has("pointers")) some("pq", () => pointerTo(this.pointee()));
      else if (this.name !== "f" && random.chance(50)) some("p", () => pointerTo(INT));
      if (features.has("nodes")) some("nm", () => pointerTo(NODE));
    }
    for (const it of parameters) pool.add(use(it));
  }

  private chooseGlobals(): void {
    const { random, features, pool } = this;
    const { G, H, CURSOR, TABLE, ORIGIN, ROOT, MODE, SUM, GAIN, STATICS } = outside;
    if (features.has("globals"))
      for (const it of [
        G,
        random.pick([H, H, CURSOR, CURSOR, TABLE, ORIGIN, ROOT, MODE, SUM, features.has("floats") ? GAIN : H]),
      ])
        pool.add(use(it));
    if (features.has("escapes") && random.chance(50) && pool.pointers.every((it) => it.type !== CURSOR.type))
      pool.add(use(CURSOR));
    if (!features.has("statics")) return;
    pool.add(use(STATICS[0]));
    if (random.chance(40)) pool.add(use(STATICS[1]));
    if (random.chance(20)) this.declare({ name: "calls", type: INT, storage: "static local" }, constant(0));
  }

  private declare(variable: Variable, value: Expression): void {
    this.declarations.push(declare(variable, value));
    this.pool.add(use(variable));
  }

  private chooseLocals(most: number): void {
    const { random, features, pool } = this;
    for (const name of "xyz".slice(0, 1 + random.below(most)))
      this.declare(local(name, pool.type()), random.chance(50) ? pool.constant() : pool.value(1));
    if (features.has("aggregates")) {
      const type = random.pick([PAIR, PAIR, ROW, ROW, WORD, ITEM, NODE]);
      for (const name of "st".slice(0, 1 + random.below(2))) {
        const operands = Array.from({ length: type === WORD || type === ITEM ? 1 : 1 + random.below(2) }, () =>
          pool.integer(0),
        );
        this.declare(local(name, type), typed({ kind: "list", type, operands }));
      }
    }
    const target =
      (features.has("pointers") || features.has("escapes")) && random.chance(40) && pool.pointer(this.pointee());
    if (target) this.declare(local("r", target.type), target);
  }

  statements(count: number, position: Position): Statement[] {
    return Array.from({ length: count }, () => this.statement(position)).flat();
  }

  /** A few statements one level down, which may end in a jump. */
  private nested({ depth, inLoop }: Position, jumps = 30): Statement[] {
    const { random, pool, features, result } = this;
    const leaves = random.chance(jumps);
    const statements = this.statements((leaves ? 0 : 1) + random.below(2), { depth: depth - 1, inLoop });
    if (!leaves) return statements;
    const exit = weighted<Statement>(random, [
      [10, () => returning(result === VOID ? undefined : pool.value(1))],
      [inLoop && 10, () => BREAK],
      [inLoop && 6, () => ({ kind: "continue" })],
      [features.has("gotos") && 20, () => jump("out")],
      [this.name !== outside.HANDLER && 1, () => evaluate(call(outside.DIE, pool.integer(0)))],
    ]);
    return [...statements, exit];
  }

  private statement(position: Position): Statement[] {
    const { random, pool, features } = this;
    const deep = position.depth > 0;
    const calls = this.name !== outside.HANDLER;
    return weighted<Statement[]>(random, [
      [24, () => [set(pool.place(), pool.value())]],
      [5, () => [set(pool.place(), pool.constant())]],
      [6, () => [evaluate(assign(pool.place(), pool.value(1), random.pick(["+", "+", "-", "*"])))]],
      [3, () => [evaluate(step(pool.place(), random.pick(["+", "-"])))]],
      [1, () => [set(pool.place(), step(pool.place(), "+", random.chance(70)))]],
      [calls && 14, () => [observe(pool.value())]],
      [calls && 3, () => [evaluate(call(outside.TICK))]],
      [calls && 7, () => [set(pool.place(), this.source())]],
      [
        deep && 20,
        () => [when(this.test(), this.nested(position), random.chance(35) ? this.nested(position, 15) : [])],
      ],
      [deep && features.has("loops") && 25, () => this.loop(position)],
      [deep && features.has("switches") && 10, () => [this.switch(position)]],
      [deep && calls && features.has("cleanups") && 14, () => [this.guarded(position)]],
      [pool.pointers.length > 0 && (features.has("library") || features.has("escapes") ? 14 : 6), () => this.repoint()],
      [calls && features.has("escapes") && 14, () => this.callWith(outside.TOUCH)],
      [pool.aggregates.length > 0 && 5, () => this.copy()],
      [features.has("library") && 10, () => this.libraryCall()],
      [calls && features.has("volatile") && 6, () => [set(use(random.pick(outside.PORTS)), pool.integer(1))]],
      [this.earlier.length > 0 && 35, () => this.callOwn(random.pick(this.earlier))],
    ]);
  }

  /** A value from outside. */
  private source(): Expression {
    const { random, pool, features } = this;
    return weighted(random, [
      [4, () => call(outside.GET)],
      [4, () => call(outside.CHECK, pool.integer(1))],
      [features.has("widths") && 3, () => call(outside.SIZE)],
      [features.has("floats") && 4, () => call(outside.MEASURE)],
      [features.has("volatile") && 20, () => use(random.pick(outside.PORTS))],
    ]);
  }

  private test(): Expression {
    const { random, pool } = this;
    const compared = (left: Expression): Expression => binary(left, random.pick(COMPARISONS), pool.constant());
    const calls = this.name !== outside.HANDLER;
    return weighted(random, [
      [30, () => pool.test()],
      [calls && (this.features.has("volatile") ? 15 : 4), () => compared(this.source())],
      [calls && 1, () => compared(assign(pool.place(), this.source()))],
      [1, () => compared(step(pool.place(), random.pick(["+", "-"]), random.chance(50)))],
    ]);
  }

  loop(position: Position): Statement[] {
    const { random, pool } = this;
    const body = (): Statement[] => this.nested({ ...position, inLoop: true }, 0);
    const nodes = pool.pointers.filter((it) => it.type === pointerTo(NODE));
    const counted = (): Statement[] => {
      const bound = random.chance(30) ? constant(2 + random.below(4)) : pool.integer(0);
      const counter = local(`i${this.declarations.length}`, random.chance(80) ? INT : random.pick([UINT, LONG, UCHAR]));
      this.declare(counter, constant(0));
      const limit = random.chance(40) && bound.kind !== "constant" ? binary(bound, "&", constant(7)) : bound;
      const test = binary(use(counter), random.pick(["<", "<", "<", "<=", "!="]), limit);
      return [set(use(counter), constant(0)), loop(test, body(), step(use(counter)))];
    };
    const walk = (node: Expression): Statement[] => [
      loop(node, random.chance(70) ? body() : [], assign(node, member(node, "next"))),
    ];
    return weighted(random, [
      [10, counted],
      [3, () => [loop(this.test(), body())]],
      [this.name !== outside.HANDLER && 4, () => [loop(this.source(), body())]],
      [2, () => [doWhile(body(), this.test())]],
      [2, () => [loop(binary(step(pool.place(), "-"), ">", constant(0)), body())]],
      [nodes.length > 0 && 8, () => walk(random.pick(nodes))],
    ]);
  }

  private switch(position: Position): Statement {
    const { random } = this;
    const labels = [-1n, 0n, 1n, 2n, 255n, undefined].filter(() => random.chance(45));
    const arms = labels.map(() => block([...this.nested(position, 10), ...(random.chance(75) ? [BREAK] : [])]));
    return { kind: "switch", value: this.pool.integer(1), labels, arms };
  }

  private guarded(position: Position): Statement {
    const { random, pool } = this;
    const own = this.earlier.filter((it) => it.name === "drop");
    const guards = Array.from({ length: 1 + random.below(2) }, (): Statement => {
      const variable = local(`lock${this.guards++}`, INT);
      const value = random.chance(50) ? call(outside.GET) : pool.integer(1);
      return { kind: "declare", variable, value, cleanup: random.pick([outside.RELEASE, ...own, ...own]).name };
    });
    return block([...guards, ...this.nested(position, 40)]);
  }

  repoint(): Statement[] {
    const { random, pool } = this;
    const target = random.pick(pool.pointers);
    const to = elementOf(target.type);
    const library = this.features.has("library") && this.name !== outside.HANDLER;
    const allocates = library && to !== NODE;
    const text = library && to.size === 1 && pool.pointer(CHAR);
    const value = weighted(random, [
      [6, () => pool.pointer(to)],
      [to === INT && this.name !== outside.HANDLER && 3, () => call(outside.FIND, pool.integer(0))],
      [allocates && 8, () => cast(target.type, call(outside.CALLOC, constant(1), constant(ROW.size)))],
      [text ? 8 : false, () => cast(target.type, call(outside.STRCHR, text as Expression, constant(random.below(3))))],
      [to === NODE && 6, () => member(target, "next")],
      [isArithmetic(to) && 2, () => binary(target, "+", constant(1))],
      [1, () => constant(0, target.type)],
    ]);
    return value ? [set(to === NODE && random.chance(30) ? member(target, "next") : target, value)] : [];
  }

  private copy(): Statement[] {
    const records = this.pool.aggregates.filter((it) => it.type.kind === "record");
    const to = this.random.pick(this.pool.aggregates);
    const sources = records.filter((it) => it !== to && it.type === to.type);
    return sources.length > 0 ? [set(to, this.random.pick(sources))] : [];
  }

  libraryCall(): Statement[] {
    const { random, pool } = this;
    const [to, from] = [pool.pointer(VOID), pool.pointer(VOID)];
    if (!to || !from) return [];
    const fixed = constant(
      random.chance(70) ? Math.min(elementOf(to.type).size, elementOf(from.type).size) : random.pick([1, 2, 4, 8]),
    );
    const size = random.chance(25) ? binary(binary(pool.integer(0), "&", constant(3)), "+", constant(1)) : fixed;
    const freed = evaluate(call(outside.FREE, to));
    return weighted(random, [
      [to !== from && 4, () => [evaluate(call(random.pick([outside.MEMCPY, outside.MEMMOVE]), to, from, size))]],
      [3, () => [evaluate(call(outside.MEMSET, to, random.chance(70) ? constant(0) : pool.integer(0), size))]],
      [
        to.kind === "variable" && this.name !== outside.HANDLER && 2,
        () => [random.chance(50) ? freed : when(to, [freed])],
      ],
    ]);
  }

  callWith(callee: outside.External | Definition): Statement[] {
    const { random, pool } = this;
    const types = callee.parameters.map((it) => ("storage" in it ? it.type : it));
    const operands = types.map((type) => (type.kind === "pointer" ? pool.pointer(type.to) : pool.value(1)));
    if (!operands.every((it) => it !== undefined)) return [];
    const value = call(callee, ...operands);
    if (callee.result === VOID || random.chance(15)) return [evaluate(value)];
    const tested = isInteger(value.type) && random.chance(30);
    return [tested ? when(value, this.nested({ depth: 1, inLoop: false })) : set(pool.place(), value)];
  }

  callOwn(callee: Definition): Statement[] {
    if (callee.name !== outside.HANDLER || this.random.chance(20)) return this.callWith(callee);
    return [evaluate(call(outside.EACH, { kind: "callback", type: CALLBACK, name: callee.name }))];
  }
}
