import type { Diagram, DiagramEdge, DiagramNode } from "../base/diagram.js";
import type { Limits } from "../base/limits.js";
import { InputError } from "../base/place.js";
import type { Program } from "../kat/syntax.js";
import { Alphabet, type Indicator, type Valuation } from "./alphabet.js";
import type { CfGkatAutomaton, Dynamics, Move, State } from "./cf-gkat-automaton.js";
import { exceededLimit } from "./equivalence.js";
import { guardText } from "./guard-text.js";
import { lower } from "./lowering.js";
import { thompson } from "./thompson.js";

/** The Thompson automaton of a program, or its lowering. As in the paper, rejection is not drawn. */
export function automatonDiagram(program: Program, kind: "cf-gkat" | "gkat", limits: Limits): Diagram {
  const alphabet = new Alphabet([program.body]);
  const limit = exceededLimit(alphabet, [program.body], limits);
  if (limit) throw new InputError({ message: `cannot build the automaton of ${program.name}: ${limit}` });
  const drawing = new Drawing(alphabet);
  (kind === "gkat" ? drawLowering : drawThompson)(drawing, thompson(alphabet, program.body));
  return { name: program.name, entry: 0, nodes: drawing.nodes, edges: drawing.edges };
}

class Drawing {
  readonly nodes: DiagramNode[] = [];
  readonly edges: DiagramEdge[] = [];
  readonly indicators: readonly Indicator[];
  private readonly ids = new Map<string, number>();
  private readonly names = new Map<State, string>([[0, "ŝ"]]);

  constructor(readonly alphabet: Alphabet) {
    this.indicators = [...alphabet.indicators.values()];
  }

  /** The node with this label. The first that is asked for is the entry. */
  node(kind: DiagramNode["kind"], label: string): number {
    const id = this.ids.get(label) ?? this.nodes.push({ id: this.nodes.length, kind, label }) - 1;
    this.ids.set(label, id);
    return id;
  }

  /** States are numbered as they are met. */
  name(state: State): string {
    const name = this.names.get(state) ?? `s${this.names.size}`;
    this.names.set(state, name);
    return name;
  }

  /** An edge that reads `guard | effects`. */
  edge(from: number, to: number, guard: string, effects: string[]): void {
    const label = effects.length === 0 ? guard : `${guard || "true"} | ${effects.join(", ")}`;
    this.edges.push(label ? { from, to, label } : { from, to });
  }

  value(i: Valuation, { name, values }: Indicator): string {
    const value = this.alphabet.value(i, name);
    return value === values.at(-1) ? "*" : `${value}`;
  }
}

/** The contexts of a table, grouped by a key of their entries. */
function grouped(contexts: Iterable<number>, key: (context: number) => string | undefined): Set<number>[] {
  const groups = new Map<string, Set<number>>();
  for (const context of contexts) {
    const name = key(context);
    if (name !== undefined) groups.set(name, (groups.get(name) ?? new Set()).add(context));
  }
  return [...groups.values()];
}

function drawThompson(drawing: Drawing, a: CfGkatAutomaton): void {
  const reached = new Set([a.start]);
  const target = (move: NonNullable<Move>): number => {
    if (move.kind !== "step") return drawing.node("end", move.kind === "jmp" ? `jmp ${move.label}` : move.kind);
    reached.add(move.state);
    return drawing.node("state", drawing.name(move.state));
  };
  drawing.node("state", drawing.name(a.start));
  for (const state of reached) {
    drawDynamics(drawing, drawing.node("state", drawing.name(state)), a.delta[state], target);
    if (state !== a.start) continue;
    for (const [label, h] of a.lambda) drawDynamics(drawing, drawing.node("set", `λ(${label})`), h, target);
  }
}

function drawDynamics(drawing: Drawing, from: number, h: Dynamics, target: (move: NonNullable<Move>) => number): void {
  const { alphabet, indicators } = drawing;
  const before = (context: number): Valuation => Math.floor(context / alphabet.atoms);
  const after = (context: number): Valuation => {
    const move = h[context];
    return move && "i" in move ? move.i : before(context);
  };
  // A state is entered by one action only, so the target tells the action too.
  const targets = h.map((move) => move && target(move));
  for (const group of grouped(h.keys(), (context) => targets[context]?.toString())) {
    const changed = indicators.filter((x) =>
      [...group].some((c) => drawing.value(before(c), x) !== drawing.value(after(c), x)),
    );
    // The fresh value is never assigned, only kept.
    const assignments = (context: number): string[] =>
      changed.map((x) => `${x.name} := ${drawing.value(after(context), x)}`).filter((text) => !text.endsWith("*"));
    for (const contexts of grouped(group, (context) => assignments(context).join())) {
      const [first] = contexts;
      const move = h[first];
      const effects = [...(move?.kind === "step" ? [move.action] : []), ...assignments(first)];
      drawing.edge(from, targets[first] ?? from, guardText(alphabet, contexts, indicators), effects);
    }
  }
}

function drawLowering(drawing: Drawing, a: CfGkatAutomaton): void {
  const { alphabet, indicators } = drawing;
  const { delta, starts } = lower(alphabet, a);
  const reached = new Set<State>();
  const node = (state: State): number => {
    reached.add(state);
    const values = indicators.map((x) => `, ${x.name} = ${drawing.value(state % alphabet.valuations, x)}`);
    return drawing.node("state", drawing.name(Math.floor(state / alphabet.valuations)) + values.join(""));
  };
  if (starts.length === 1) node(starts[0]);
  else for (const start of starts) drawing.edge(drawing.node("branch", "start value"), node(start), "", []);

  for (const state of reached) {
    const transitions = delta[state];
    for (const atoms of grouped(transitions.keys(), (atom) => JSON.stringify(transitions[atom]))) {
      const [first] = atoms;
      const transition = transitions[first];
      const guard = guardText(alphabet, atoms, []);
      if (transition === "accept") drawing.edge(node(state), drawing.node("end", "accept"), guard, []);
      else if (transition !== "reject") drawing.edge(node(state), node(transition.state), guard, [transition.action]);
    }
  }
}
