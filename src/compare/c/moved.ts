// What goes with a definition that moves to another file. Its text means the same there only if all that it names does.
import { diagnosticAt } from "../../base/place.js";
import { type Result, SIDES, type Sides } from "../../base/result.js";
import { isLinked } from "../../c/linked.js";
import type { Type } from "../../c/types.js";
import type { TranslationUnit } from "../../c/unit.js";

/** The things of one file that some moved definitions depend on. */
export class Dependencies {
  /** Every word that they may reach, in any branch. */
  readonly words: Set<string>;
  /** The names that results about them would have. */
  readonly labels = new Set<string>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly moved: readonly string[],
  ) {
    const { entities, main } = unit.contents;
    const spans = new Map<string, (typeof entities)[number][]>();
    for (const entity of entities) {
      for (const name of entity.names) spans.get(name)?.push(entity) ?? spans.set(name, [entity]);
    }
    const macros = new Map<string, string>();
    for (const [line, name] of main.source.text.matchAll(/^[ \t]*#[ \t]*define[ \t]+([\w$]+).*/gm)) {
      macros.set(name, `${macros.get(name) ?? ""} ${line}`);
    }
    this.words = new Set(moved);
    for (const word of this.words) {
      const follows = moved.includes(word) || !this.isExternal(word);
      const texts = [macros.get(word) ?? ""];
      for (const entity of spans.get(word) ?? []) {
        this.labels.add(entity.label.replace(/\((.*)\)/, "$1"));
        // Of what stays behind and is linked to, only the type matters here.
        const end = !follows && isLinked(entity) ? (entity.initializer?.start ?? entity.end) : entity.end;
        const body = follows ? unit.functions.find(({ name }) => name === word) : undefined;
        const span = body ?? { start: entity.start, end };
        texts.push(...unit.mentions.namesIn(span), this.written(span));
      }
      for (const each of texts.join(" ").match(/[\w$]+/g) ?? []) this.words.add(each);
    }
  }

  isExternal(name: string): boolean {
    const declarations = this.unit.mentions.declarationsOf(name);
    return declarations.length > 0 && !declarations.some(({ storage, inline }) => storage === "static" || inline);
  }

  defines(name: string): boolean {
    return this.unit.mentions
      .declarationsOf(name)
      .some(
        (it) => it.category === "function" || (it.category === "object" && (it.initializer || it.storage !== "extern")),
      );
  }

  /** Why the moved definitions cannot be compared by themselves, if they cannot. */
  obstacle(other: Dependencies): string | undefined {
    const { text } = this.unit.contents.main.source;
    const statics = new Set(text.match(/(?<=^[ \t]*static\b[^;{=]*)[\w$]+(?=\s*[(;=,[)])/gm));
    for (const word of this.words) {
      if (statics.has(word) && !this.unit.declares(word) && this.unit.mentions.whereOff(word)) {
        return `it uses ${word}, which is static and lies in a branch that is off`;
      }
      const user = this.holdsState(word) ? this.userLeftBehind(word, other) : undefined;
      if (user) return `it shares the state of ${word} with ${user}, which did not move with it`;
    }
    return undefined;
  }

  /** Two copies of such a thing are not the same as one. */
  private holdsState(name: string): boolean {
    const { unit } = this;
    const [declaration] = unit.mentions.declarationsOf(name);
    if (!declaration || this.isExternal(name)) return false;
    if (declaration.category === "object") return !isConstant(declaration.type());
    const parsed = unit.functions.find((each) => each.name === name)?.parse();
    if (!parsed || "error" in parsed) return parsed !== undefined;
    return parsed.syntax.variables.some(({ storage, type }) => storage === "static" && !isConstant(type));
  }

  /** Something that reaches `name`, and is not among what both files define and the move takes along. */
  private userLeftBehind(name: string, other: Dependencies): string | undefined {
    const { mentions, contents } = this.unit;
    const users = new Set([name]);
    for (const user of users) {
      if (!this.words.has(user) || !other.defines(user)) return user === name ? "the rest of its file" : user;
      if (this.isExternal(user)) {
        if (this.moved.includes(user)) continue;
        return user;
      }
      if (mentions.whereOff(user)) return "a branch that is off";
      for (const index of mentions.indicesOf(user)) {
        const holder = contents.entities.find(({ start, end }) => start <= index && index < end);
        users.add(mentions.functionAt(index)?.name ?? holder?.label ?? "other text");
      }
    }
    return undefined;
  }

  /** The text of a span in the main file, with its branches that are off and its macros' names. */
  private written({ start, end }: { start: number; end: number }): string {
    const { tokens, main } = this.unit.contents;
    const { base, text } = main.source;
    const [from, to] = [tokens.position(start) - base, tokens.position(end - 1) - base];
    const isOwn = from >= 0 && to < text.length;
    return isOwn
      ? text.slice(from, to).replace(/\/\*[\s\S]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g, " ")
      : "";
  }
}

function isConstant(type: Type): boolean {
  return type.const === true || (type.kind === "array" && isConstant(type.element));
}

/** The result for a definition whose move cannot be judged. */
export function unjudgedMove(units: Sides<TranslationUnit>, file: string, name: string, why: string): Result {
  const [left, right] = SIDES.map((side) => units[side].mentions.declarationsOf(name).at(-1) ?? { start: 0, end: 0 });
  const reason = diagnosticAt(units.right, right, `${name} moved here, but ${why}`);
  return {
    file,
    name,
    verdict: "unknown",
    reason,
    places: { left: units.left.locate(left), right: units.right.locate(right) },
  };
}
