import { printTerm } from "../graph/print.js";
import type { Term } from "../graph/term.js";
import type { Terms } from "../graph/terms.js";
import type { Subroutine } from "../lower/locals.js";
import { parameterKey } from "../lower/names.js";
import { type Control, SKIP, sequence } from "../lower/skeleton.js";
import { Inliner } from "./conditions.js";
import { Expressions } from "./expressions.js";
import type { Facts } from "./facts.js";
import { type Line, Listing } from "./listing.js";
import { Locals } from "./locals.js";
import { Results } from "./results.js";
import { type Marks, Specialiser } from "./specialise.js";
import { Statements } from "./statements.js";
import { Subjects } from "./subjects.js";
import { type Senses, type Use, Uses } from "./uses.js";

export const PROTOTYPES = "void pact(int);\nint pbool(int);\nint pval(int);\n";

/** The body of a blinded function, whose primitives have no numbers yet. */
export interface Draft {
  readonly lines: readonly Line[];
  readonly uses: readonly Use[];
}

/** A version of a function, lowered. */
export interface Specimen {
  readonly subroutine: Subroutine;
  readonly facts: Facts;
  /** The key under which a local goes, where that is the other version's. */
  readonly aliases?: ReadonlyMap<string, string>;
}

/** What all functions with one numbering share. */
export interface Vocabulary {
  readonly terms: Terms;
  readonly senses: Senses;
}

/** Drafts the versions of one function. With `signatures`, each starts with an action that stands for its type. */
export function draftsOf(
  versions: readonly Specimen[],
  { terms, senses }: Vocabulary,
  marks: Marks & { signatures: boolean },
): Draft[] {
  const subjects = new Subjects();
  const results = new Results(
    versions.map((version) => version.facts),
    terms,
  );
  const specialised = versions.map((version): { body: Control; labels: Map<string, string>; resets: boolean } => {
    const { subroutine, facts } = version;
    const specialiser = new Specialiser(facts, { terms, results, subjects, marks });
    const type = specialiser.mark(`has the type ${subroutine.signature}`, subroutine.syntax.body);
    const body = sequence(marks.signatures ? type : SKIP, specialiser.control(facts.lowered.skeleton.body));
    return { body, labels: labelsOf(version, specialiser.sources), resets: specialiser.resets };
  });
  const promoted = subjects.copiesNarrow() || specialised.some((it) => it.resets);
  return specialised.map(({ body, labels }, index) => {
    const { subroutine, facts } = versions[index];
    const [listing, locals, uses] = [new Listing(), new Locals(promoted), new Uses(subroutine, labels, senses)];
    const expressions = new Expressions(terms, subjects, locals, uses);
    const inliner = new Inliner(expressions, locals, facts.lowered.skeleton.indicators);
    new Statements(listing, inliner, expressions, locals).print(body);
    const declarations = locals.declarations.map((text) => ({ text: `  ${text}` }));
    return { lines: [...declarations, ...listing.lines()], uses: uses.all };
  });
}

/** A definition: two lines, those of the draft, and one more. `numbers` has one for each use. */
export function definitionOf(symbol: string, { lines }: Draft, numbers: readonly number[]): string {
  const body = lines.map((line) => `${line.text}\n`).join("");
  return `void ${symbol}(void)\n{\n${body.replace(/@(\d+)/g, (_, index: string) => `${numbers[Number(index)]}`)}}\n`;
}

/** A term keeps the labels of its first use, but another function may have other names for the same symbols. */
function labelsOf({ subroutine, aliases }: Specimen, sources: ReadonlyMap<string, Term>): Map<string, string> {
  const labels = new Map<string, string>();
  for (const parameter of subroutine.syntax.parameters) labels.set(parameterKey(parameter), parameter.name);
  for (const [name, alias] of aliases ?? []) labels.set(alias, subroutine.locals.get(name)?.name ?? name);
  for (const { key, name } of subroutine.locals.values()) labels.set(aliases?.get(key) ?? key, name);
  for (const [name, action] of sources) {
    const text = printTerm(action, "labels", labels);
    labels.set(name, action.op === "call" ? text : `${name.replace(/\d+$/, "")}(${text})`);
  }
  return labels;
}
