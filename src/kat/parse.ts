import { LONG } from "../base/integer.js";
import { DEFAULT_LIMITS, type Limits } from "../base/limits.js";
import type { Span } from "../base/place.js";
import { TextSource } from "../base/text.js";
import type { Expression, Program, Test } from "./syntax.js";
import { type Token, Tokens } from "./tokens.js";
import { checkValidity } from "./validity.js";

/**
 * A rule of the grammar, being parsed. Where it would call itself it yields the inner rule, and `descend` sends back
 * that rule's tree: recursive descent with its stack on the heap.
 */
type Rule<Tree> = Generator<Rule<Tree>, Tree, Tree>;

function descend<Tree>(rule: Rule<Tree>): Tree {
  const open = [rule];
  for (let step = rule.next(); ; ) {
    if (step.done) {
      open.pop();
      if (open.length === 0) return step.value;
      step = open[open.length - 1].next(step.value);
    } else {
      open.push(step.value);
      step = step.value.next();
    }
  }
}

/** Reads the text of a `.cfgkat` file. Throws an `InputError` unless it is a valid program. */
export function parseProgram(text: string, path: string, limits: Limits = DEFAULT_LIMITS): Program {
  const source = new TextSource(path, text);
  const body = descend(program(new Tokens(source, limits), "END"));
  checkValidity(body, source);
  return { name: path.replace(/^.*[/\\]|\.cfgkat$/gs, ""), body, source };
}

// program = statement { ";" statement } [ ";" ]      the ";" may be left out after "}"
function* program(tokens: Tokens, closer: "END" | "}"): Rule<Expression> {
  const first = tokens.current;
  const body: Expression[] = [];
  let separated: boolean;
  do {
    body.push(yield statement(tokens));
    separated = tokens.accept(";") || tokens.previous.kind === "}";
  } while (separated && tokens.current.kind !== closer && tokens.current.kind !== "END");
  if (tokens.current.kind !== closer)
    throw tokens.unexpected(closer === "END" ? '";"' : separated ? '"}"' : '";" or "}"');
  return body.length === 1 ? body[0] : { kind: "sequence", body, ...tokens.since(first) };
}

// statement = "if" test "then" statement [ "else" statement ] | "while" test "do" statement | "{" [ program ] "}"
//           | simple
function* statement(tokens: Tokens): Rule<Expression> {
  const first = tokens.current;
  if (tokens.accept("if")) {
    const test = descend(disjunction(tokens));
    tokens.expect("then");
    const yes = yield statement(tokens);
    const no = tokens.accept("else") ? yield statement(tokens) : skip(tokens.previous);
    return { kind: "if", test, yes, no, ...tokens.since(first) };
  }
  if (tokens.accept("while")) {
    const test = descend(disjunction(tokens));
    tokens.expect("do");
    return { kind: "while", test, body: yield statement(tokens), ...tokens.since(first) };
  }
  if (!tokens.accept("{")) return simple(tokens);
  const body = tokens.current.kind === "}" ? skip(first) : yield program(tokens, "}");
  tokens.take();
  return body;
}

// simple = NAME | NAME ":=" INTEGER | "assert" test | "skip" | "break" | "return" | "goto" NAME | "label" NAME
function simple(tokens: Tokens): Expression {
  const first = tokens.current;
  const { kind } = first;
  switch (kind) {
    case "NAME":
      tokens.take();
      if (tokens.current.kind === "=") throw tokens.error(tokens.current, 'an assignment is written ":="');
      if (!tokens.accept(":=")) return { kind: "action", name: first.text, ...tokens.since(first) };
      return { kind: "assign", indicator: first.text, value: integer(tokens), ...tokens.since(first) };
    case "assert":
      tokens.take();
      return { kind, test: descend(disjunction(tokens)), ...tokens.since(first) };
    case "skip":
      return skip(tokens.take());
    case "break":
    case "return":
      return { kind, ...tokens.since(tokens.take()) };
    case "goto":
    case "label":
      tokens.take();
      return { kind, label: tokens.expect("NAME", "the name of a label").text, ...tokens.since(first) };
    case "else":
      throw tokens.error(first, 'this "else" has no "if"; no ";" stands before an "else"');
    default:
      throw tokens.unexpected("a statement");
  }
}

function skip({ start, end }: Span): Expression {
  return { kind: "sequence", body: [], start, end };
}

// test = conjunction { "or" conjunction }
function disjunction(tokens: Tokens): Rule<Test> {
  return chain(tokens, "or", conjunction);
}

// conjunction = factor { "and" factor }
function conjunction(tokens: Tokens): Rule<Test> {
  return chain(tokens, "and", factor);
}

function* chain(tokens: Tokens, kind: "and" | "or", operand: (tokens: Tokens) => Rule<Test>): Rule<Test> {
  const first = tokens.current;
  const operands = [yield operand(tokens)];
  while (tokens.accept(kind)) operands.push(yield operand(tokens));
  return operands.length === 1 ? operands[0] : { kind, operands, ...tokens.since(first) };
}

// factor = "not" factor | "(" test ")" | "true" | "false" | primitive
function* factor(tokens: Tokens): Rule<Test> {
  const first = tokens.current;
  if (tokens.accept("not")) return { kind: "not", operand: yield factor(tokens), ...tokens.since(first) };
  if (tokens.accept("(")) {
    const inner = yield disjunction(tokens);
    tokens.expect(")");
    return inner;
  }
  if (first.kind === "true" || first.kind === "false") return { kind: first.kind, ...tokens.since(tokens.take()) };
  return primitive(tokens, tokens.expect("NAME", "a test"));
}

// primitive = NAME | NAME "=" INTEGER | NAME "!=" INTEGER
function primitive(tokens: Tokens, name: Token): Test {
  const negated = tokens.accept("!=");
  if (!negated && !tokens.accept("=")) return { kind: "primitive", name: name.text, ...tokens.since(name) };
  const equals: Test = { kind: "equals", indicator: name.text, value: integer(tokens), ...tokens.since(name) };
  return negated ? { kind: "not", operand: equals, ...tokens.since(name) } : equals;
}

function integer(tokens: Tokens): bigint {
  const token = tokens.expect("INTEGER", "an integer");
  // The first test spares converting a number of a million digits.
  const value = /[1-9]\d{19}/.test(token.text) ? undefined : BigInt(token.text);
  if (value === undefined || value < LONG.min || value > LONG.max) {
    throw tokens.error(token, `an indicator holds an integer from ${LONG.min} to ${LONG.max}`);
  }
  return value;
}
