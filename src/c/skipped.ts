import type { Diagnostic } from "../base/place.js";
import type { Sides } from "../base/result.js";
import { displayable } from "./decode.js";
import { Lexer, LexerInput } from "./lex/lexer.js";
import { END, Lexicon } from "./lex/lexicon.js";
import type { SkippedGroup } from "./preprocess/groups.js";
import type { UnitContents } from "./unit.js";

function textOf({ source, directive, end }: SkippedGroup): string {
  return source.text.slice(directive, end);
}

/** The tokens of a group and its directive, with the ends of directives marked. */
function spellingOf(group: SkippedGroup, lexicon: Lexicon): string {
  const lexer = new Lexer(new LexerInput(textOf(group)), lexicon);
  const spellings: string[] = [];
  for (let token = lexer.next(); token !== END || lexer.inDirective; token = lexer.next()) {
    lexer.inDirective = token !== END && (lexer.inDirective || (lexer.first && lexicon.kinds[token] === "#"));
    spellings.push(lexicon.spellings[token]);
  }
  return spellings.join(" ");
}

/** The groups that the other side has no match for. */
function unmatched(
  groups: Sides<readonly SkippedGroup[]>,
  key: (group: SkippedGroup) => string,
): Sides<SkippedGroup[]> {
  const waiting = new Map<string, SkippedGroup[]>();
  for (const group of groups.left.toReversed()) {
    const text = key(group);
    if (!waiting.get(text)?.push(group)) waiting.set(text, [group]);
  }
  const right = groups.right.filter((group) => !waiting.get(key(group))?.pop());
  const left = new Set([...waiting.values()].flat());
  return { left: groups.left.filter((group) => left.has(group)), right };
}

/** A warning for each `#if` branch that was off and is not the same on both sides. */
export function skippedDifferences({ left, right }: Sides<UnitContents>): (() => Diagnostic)[] {
  const lexicon = new Lexicon();
  const unlike = unmatched({ left: left.skipped, right: right.skipped }, textOf);
  const differing = unmatched(unlike, (group) => spellingOf(group, lexicon));
  const heading = ({ source, directive, start }: SkippedGroup): string =>
    displayable(
      source.text
        .slice(directive, start)
        .replace(/\/\*.*?\*\/|\/\/.*/gs, "")
        .replace(/\s+/g, " ")
        .trim(),
    );
  // A branch that was edited is told once, where it stands on the right.
  const onLeft = unmatched(differing, heading).left;
  return [...differing.right, ...onLeft].map((group) => () => ({
    message: `the branch under '${heading(group).slice(0, 60)}' is off and is not the same on both sides; -D and -U choose branches`,
    place: group.source.place(group.directive),
  }));
}
