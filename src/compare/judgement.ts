import type { MarkedDiagram } from "../base/diagram.js";
import { atMost, type Limits, limitMessage } from "../base/limits.js";
import { type Diagnostic, diagnosticAt } from "../base/place.js";
import { type Model, SIDES, type Side, type Sides, type Verdict } from "../base/result.js";
import { type Decision, decideFlows, type Run } from "../decide/decision.js";
import { diagramOf } from "../graph/diagram.js";
import type { FlowGraph } from "../graph/flow.js";
import { printTerm } from "../graph/print.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import { compareFlowsExplicitly } from "../reference/flow.js";
import { counterexampleOf } from "./explain/counterexample.js";
import { replay } from "./explain/replay.js";
import type { CompareOptions, Finding } from "./options.js";

/** What either engine finds. The reference engine may also decline, with its own reason. */
export type Answer = Decision | { kind: "unknown"; message: string; side: Side; node: number };

export interface Judgement extends Omit<Finding, "result"> {
  verdict: Verdict;
  /** Under `paper`: the sides are equivalent because neither has a run that ends. */
  vacuous?: boolean;
}

export function compareFlows(graphs: Sides<FlowGraph>, terms: Terms, model: Model, options: CompareOptions): Judgement {
  return judge(ask(graphs, terms, model, options), graphs, terms, model, options);
}

export function ask(
  graphs: Sides<FlowGraph>,
  terms: Terms,
  model: Model,
  { engine, limits }: Pick<CompareOptions, "engine" | "limits">,
): Answer {
  if (engine !== "reference") return decideFlows(graphs, terms, model, limits);
  const outcome = compareFlowsExplicitly(graphs, terms, model, limits);
  return outcome.kind === "different" ? { kind: "different", run: outcome } : outcome;
}

/** Makes a verdict of an answer. A difference is first replayed on both graphs. */
export function judge(
  answer: Answer,
  graphs: Sides<FlowGraph>,
  terms: Terms,
  model: Model,
  options: CompareOptions,
): Judgement {
  if (answer.kind === "equivalent") return { verdict: { verdict: "equivalent" }, vacuous: answer.vacuous };
  if (answer.kind !== "different")
    return { verdict: { verdict: "unknown", reason: reasonOf(answer, graphs, options.limits) } };

  const run = withoutTraps(answer.run, graphs, terms, model, options);
  const moves = replay(graphs, terms, model, run);
  const judgement: Judgement = {
    verdict: { verdict: "different", counterexample: counterexampleOf(graphs, run, moves) },
  };
  if (options.diagrams) {
    const marked = (side: Side): MarkedDiagram => ({
      ...diagramOf(graphs[side]),
      path: moves.map((move) => move[side].path),
    });
    judgement.diagrams = { left: marked("left"), right: marked("right") };
  }
  if (options.atoms) {
    judgement.atoms = moves.map(({ left, right }, i) =>
      [...new Set([...left.asked.keys(), ...right.asked.keys()])].map((subject) => ({
        subject: printTerm(subject),
        value: run.atoms[i].get(subject) ?? 0n,
      })),
    );
  }
  return judgement;
}

/** A run that parts at a trap hides what changed, so one as short on which nothing traps is better. */
function withoutTraps(run: Run, graphs: Sides<FlowGraph>, terms: Terms, model: Model, options: CompareOptions): Run {
  const last = run.atoms[run.atoms.length - 1];
  if (![...last].some(([subject, value]) => subject.op === "traps" && value !== 0n)) return run;
  const safe = (term: Term): Term => (term.op === "traps" ? terms.zero : terms.rebuild(term, term.args.map(safe)));
  const [left, right] = SIDES.map((side) => ({
    ...graphs[side],
    nodes: graphs[side].nodes.map((node) => (node.kind === "branch" ? { ...node, test: safe(node.test) } : node)),
  }));
  const answer = ask({ left, right }, terms, model, { engine: options.engine, limits: quickly(options.limits) });
  return answer.kind === "different" && answer.run.atoms.length <= run.atoms.length ? answer.run : run;
}

/** What is spent on a try that has a cheaper or a surer way round it. */
export function quickly(limits: Limits): Limits {
  return atMost(limits, 60_000, 10_000_000);
}

function reasonOf(
  answer: Exclude<Answer, { kind: "equivalent" | "different" }>,
  graphs: Sides<FlowGraph>,
  limits: Limits,
): Diagnostic {
  const at = (message: string, side: Side, node: number): Diagnostic => {
    const { source, nodes } = graphs[side];
    return diagnosticAt(source, nodes[node].span, message);
  };
  if (answer.kind === "limit") return at(limitMessage(answer.limit, limits), "left", graphs.left.entry);
  if (answer.kind === "unknown") return at(answer.message, answer.side, answer.node);
  const { side, node } = answer.obstacles[0];
  const blocked = graphs[side].nodes[node];
  return at((blocked.kind === "end" && blocked.reason) || "cannot narrow this down to a few values", side, node);
}
