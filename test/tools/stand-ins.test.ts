import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { builtInResult, isImplicitlyInt } from "../../src/c/builtins.js";
import { builtInHeader, STAND_INS } from "../../src/c/preprocess/headers.js";
import { QUEUE_FAMILIES } from "../../src/c/stand-ins/queue.js";
import { LP64 } from "../../src/c/target.js";
import { typeKey } from "../../src/c/type-key.js";
import { expressionOf, read, tokensOf } from "../c/reading.js";
import { scratch } from "../cli/support.js";

// Holds each stand-in to the real header of its name: gcc checks a program made from what the stand-in says.

/** Compiles and runs C that fails to compile, or prints, where something is not as it says. */
function complaints(text: string): string {
  const folder = scratch();
  writeFileSync(join(folder, "check.c"), text);
  execFileSync("gcc", ["-w", "-D_GNU_SOURCE", "-o", "check", "check.c", "-lm"], { cwd: folder });
  return execFileSync(join(folder, "check"), { encoding: "utf8" });
}

/** A stand-in may bring these along where the real header takes only a part of them. */
const SHARED = ["stddef.h", "stdint.h", "sys/types.h", "sys/uio.h"].map((name) => `#include <${name}>\n`).join("");

const sameType = (a: string, b: string): string =>
  `_Static_assert(__builtin_types_compatible_p(__typeof__(${a}), __typeof__(${b})), ${JSON.stringify(a)});`;

/** The text of a stand-in, and of those that it includes. */
function wholeText(name: string): string {
  return builtInHeader(name).replace(/^#include <(.*)>/gm, (_, inner) => wholeText(inner));
}

/** Its declarations again, with a prefix on each name that they declare, and checks that the two of a name agree. */
function declarationChecks(name: string): string[] {
  const unit = read(`#include <${name}>`);
  expect([unit.errors, unit.warnings]).toEqual([[], []]);
  const { tokens, entities } = unit.contents;
  const checks: string[] = [];
  for (const entity of entities) {
    const [own] = entity.names;
    const text = tokens.spell(entity).replace(new RegExp(`\\b${own}\\b(?<!struct ${own})`), `our_${checks.length}`);
    const ours = `our_${checks.length}`;
    if (entity.category === "record") {
      const members = tokens.spell(entity).match(/\b[a-z]\w*(?=[,;[])/g);
      const [a, b] = [`struct ${own}`, `struct ${ours}`];
      checks.push(
        `${tokens.spell(entity).replace(own, ours)}; _Static_assert(sizeof(${a}) == sizeof(${b}), "${a}");`,
        ...members.map((member) => sameType(`((${a} *)0)->${member}`, `((${b} *)0)->${member}`)),
        ...members.map(
          (m) => `_Static_assert(__builtin_offsetof(${a}, ${m}) == __builtin_offsetof(${b}, ${m}), "${m}");`,
        ),
      );
    } else if (entity.category === "enumerator")
      checks.push(`_Static_assert(${own} == ${entity.facts()[0]}, "${own}");`);
    else if (entity.category !== "enum" && !text.includes("{")) {
      // The declarators before it in one declaration are declared again, which only agreement allows.
      checks.push(`{ ${text}; ${sameType(own, ours)} }`);
      if (text.includes("_Noreturn"))
        checks.push(`_Static_assert(__builtin_has_attribute(${own}, noreturn), "${own}");`);
    }
  }
  return checks;
}

/** Each macro that is a value has the real one's value and type. One that takes a number agrees on many. */
function macroChecks(name: string): string[] {
  const macros = [...wholeText(name).matchAll(/^#define (\w+)(\(.*?\))? /gm)];
  const expansion = (use: string): string => tokensOf(`#include <${name}>\nSTART ${use}`).split("START ")[1];
  const report = (macro: string): string => `__builtin_printf("${macro} ");`;
  return macros.flatMap(([, macro, parameters]) => {
    // These stand for keywords, operators, members and forms of their own.
    if (name === "iso646.h" || /^(?:bool|noreturn|offsetof|va_arg|assert|st_.time)$/.test(macro)) return [];
    if (!parameters || macro.endsWith("_C")) {
      const use = parameters ? `${macro}(1)` : macro;
      const ours = `(${expansion(use)})`;
      if (/^(?:PRI|_PATH_)/.test(macro)) return `if (__builtin_strcmp(${use}, ${ours})) ${report(macro)}`;
      const differs = macro === "NAN" ? `${use} == ${use} || ${ours} == ${ours}` : `${use} != ${ours}`;
      return `${sameType(`1 ? ${use} : ${use}`, `1 ? ${ours} : ${ours}`)} if (${differs}) ${report(macro)}`;
    }
    const value = name === "math.h" ? "(double)(i % 3 - 1) / (i % 2)" : "i";
    const use = `${macro}(${parameters.includes(",") ? "v, 7" : "v"})`;
    return `for (int i = 0; i < 65536; i++) { __auto_type v = ${value}; if (${use} != ${expansion(use)}) { ${report(macro)} break; } }`;
  });
}

it.each(STAND_INS.filter((name) => name !== "sys/queue.h" && name !== "sys/tree.h"))(
  "<%s> says what glibc's says",
  (name) => {
    const checks = [...declarationChecks(name), ...macroChecks(name)];
    if (!["assert.h", "iso646.h", "stdnoreturn.h"].includes(name)) expect(checks).not.toEqual([]);
    expect(complaints(`${SHARED}#include <${name}>\nint main(void) {\n${checks.join("\n")}\n}`)).toBe("");
  },
);

it.each(QUEUE_FAMILIES)("the stand-in's %s walks a list that glibc's macros built", (family) => {
  const ours = (use: string): string => tokensOf(`#include <sys/queue.h>\n${use.replaceAll("Q_", `${family}_`)}`);
  const walk = (loop: string, body = ""): string => `${ours(loop)} { __builtin_printf("%d", e->n); ${body} }`;
  const backwards = family === "TAILQ";
  const printed = complaints(`${SHARED}#include <sys/queue.h>
    struct node { int n; ${ours("Q_ENTRY(node)")} link; } nodes[3], *e, *kept; ${ours("Q_HEAD(list, node)")} head;
    _Static_assert(sizeof e->link == sizeof(${family}_ENTRY(node)) && sizeof head == sizeof(${family}_HEAD(, node)), "");
    int main(void) {
      ${family}_INIT(&head);
      if (!${ours("Q_EMPTY(&head)")}) return 1;
      for (int i = 0; i < 3; i++) { nodes[i].n = i; ${family}_INSERT_HEAD(&head, &nodes[i], link); }
      if (${ours("Q_EMPTY(&head) || Q_NEXT(Q_FIRST(&head), link)")} != &nodes[1]) return 1;
      ${walk("Q_FOREACH(e, &head, link)")}
      ${backwards ? walk("Q_FOREACH_REVERSE(e, &head, list, link)") : ""}
      ${walk("Q_FOREACH_SAFE(e, &head, link, kept)", "*e = (struct node){0};")}
    }`);
  expect(printed).toBe(backwards ? "210012210" : "210210");
});

it("each builtin has the type that gcc gives it", () => {
  const calls =
    `popcountl(1) clz(1) ffsll(1) constant_p(1) expect(1,1) labs(1) llabs(1) bswap16(1) bswap32(1) bswap64(1)
    strlen("") object_size(&s,0) add_overflow(1,1,&s) umull_overflow(1,1,0) sub_overflow_p(1,1,s) alloca(1) isnan(1.)
    signbit(1.) isless(1.,1.) huge_val() inff() nanf("") fabs(1) frame_address(0) memcmp("","",0)`
      .split(/\s+/)
      .map((call) => `__builtin_${call}`);
  calls.push("__atomic_load_n(&s,0)", "__atomic_add_fetch(&s,1,0)", "__sync_bool_compare_and_swap(&s,1,1)");
  calls.push("__sync_fetch_and_or(&s,1)", "__atomic_test_and_set(&s,0)", "__sync_lock_test_and_set(&s,1)");
  const checks = calls.map((call) => sameType(call, typeKey(expressionOf(call, "short s;").type)));
  expect(complaints(`short s; int main(void) {\n${checks.join("\n")}\n}`)).toBe("");
  expect(typeKey(builtInResult("__builtin_of_tomorrow", [], LP64, false))).toBe("?");
});

it("a function of the stand-ins is taken to return int without its header only if gcc takes it so", () => {
  const { entities } = read(STAND_INS.map((name) => `#include <${name}>\n`).join("")).contents;
  const names = entities.filter(({ category }) => category === "prototype").map(({ names }) => names[0]);
  const checks = names.filter(isImplicitlyInt).map((name) => {
    const built = `__builtin_${name}`;
    const arity = entities
      .find((entity) => entity.names[0] === name)
      .facts()[0]
      .split(",").length;
    const call = `${name}(${new Array(arity).fill(0)})`;
    const result = `__typeof__(${call})`;
    const fits = `__builtin_types_compatible_p(${result}, int) || __builtin_types_compatible_p(${result}, void)`;
    return `#if __has_builtin(${built})\n_Static_assert(${fits}, "${name}");\n#endif`;
  });
  expect(
    complaints(`int main(void) {\n${checks.filter((check) => !/(?:abort|fork)\(/.test(check)).join("\n")}\n}`),
  ).toBe("");
});
