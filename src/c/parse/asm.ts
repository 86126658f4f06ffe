import { detail } from "../../base/detail.js";
import type { Expression, Statement } from "../syntax.js";
import { narrowType } from "./calls.js";
import { expression } from "./expression.js";
import type { Parser } from "./parser.js";
import { primary } from "./primary.js";
import { labelName } from "./statement.js";

// asm = "asm" { qualifier } "(" strings [ ":" operands [ ":" operands [ ":" clobbers [ ":" labels ] ] ] ] ")" ";"
export function asmStatement(p: Parser): Statement {
  const start = p.advance();
  const qualifiers = new Set<string>();
  while (p.kind === "volatile" || p.kind === "goto" || p.kind === "inline") qualifiers.add(p.kindAt(p.advance()));
  if (p.kind === "{") {
    p.skipBrackets("{");
    return { kind: "unsupported", start, end: p.index, reason: "a block of assembly, which may jump" };
  }
  p.expect("(");
  // Outputs, inputs, clobbers and labels follow the template.
  const sections: string[][] = [[strings(p)]];
  const outputs: Expression[] = [];
  const inputs: Expression[] = [];
  const labels: string[] = [];
  while (!p.accept(")")) {
    if (p.accept("::")) sections.push([]);
    else p.expect(":");
    const items: string[] = [];
    const section = sections.push(items);
    if (p.at(":") || p.at("::") || p.at(")")) continue;
    do {
      if (section <= 3) items.push(operand(p, section === 2 ? outputs : inputs));
      else if (section === 4) items.push(strings(p));
      else {
        items.push(p.spelling(p.index));
        labels.push(labelName(p));
      }
    } while (p.accept(","));
  }
  p.expect(";");
  p.effects++;
  const text = `asm ${[...qualifiers].sort().join(" ")}(${sections.map((items) => items.join(", ")).join(" : ")})${detail(inputs.flatMap(narrowType).join(" "))}`;
  return { kind: "asm", start, end: p.index, text, outputs, inputs, labels };
}

function strings(p: Parser): string {
  if (p.kind !== "string" && p.kind !== "identifier") throw p.expected("a string");
  const found = primary(p);
  return found.kind === "string" || found.kind === "literal" ? found.text : p.spell(found.start, found.end);
}

// operand = [ "[" name "]" ] strings "(" expression ")"
function operand(p: Parser, into: Expression[]): string {
  const start = p.index;
  if (p.kind === "[") p.skipBrackets("[");
  const name = p.spell(start, p.index);
  const constraint = strings(p);
  p.expect("(");
  into.push(expression(p));
  p.expect(")");
  return name + constraint;
}
