import type { Expression, FunctionSyntax, Statement } from "../c/syntax.js";
import type { TranslationUnit } from "../c/unit.js";
import { isPrimitive } from "./calls.js";
import { automatic, isVolatile } from "./expression-kinds.js";
import { someNode } from "./tree.js";

export const PRIMITIVES: readonly string[] = ["pact", "pbool", "pval"];

function declaresPrimitive({ contents }: TranslationUnit): boolean {
  const facts = contents.entities.find(({ names }) => names[0] === "pact")?.facts() ?? [];
  return contents.tokens.dialect.decompiler || facts.some((fact) => /^type \w+ \((?:int)?\)$/.test(fact));
}

/**
 * Whether a function is `void` and holds no primitive but `pact`, `pbool` and `pval`.
 * One that holds none at all counts only where its file declares `pact`.
 */
export function isBlinded(syntax: FunctionSyntax, unit: TranslationUnit): boolean {
  if (syntax.type.result.kind !== "void") return false;
  let blinded = unit.declares("pact") && declaresPrimitive(unit);
  const foreignStatement = (statement: Statement): boolean => {
    if (statement.kind !== "declaration") return statement.kind === "asm" || statement.kind === "unsupported";
    const { type, storage } = statement.variable;
    return type.kind !== "integer" || isVolatile(type) || storage !== "automatic";
  };
  const foreignExpression = (expression: Expression): boolean => {
    switch (expression.kind) {
      case "call":
        blinded = true;
        return !isPrimitive(expression, unit) || expression.arguments.length !== 1;
      case "name":
        return (
          !automatic(expression) &&
          expression.declaration?.kind !== "enumerator" &&
          !PRIMITIVES.includes(expression.name)
        );
      case "unary":
        return expression.operator === "*" || expression.operator === "&";
      default:
        return ["index", "member", "string", "literal", "compound", "special"].includes(expression.kind);
    }
  };
  return !someNode(syntax.body, foreignStatement, foreignExpression) && blinded;
}
