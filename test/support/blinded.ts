// Random pairs of small blinded C functions.
import fc from "fast-check";

const weighted = (...options) => fc.oneof(...options.map(([weight, arbitrary]) => ({ weight, arbitrary })));

// Each generator gives one piece in two spellings that mean the same.
const same = (text) => [text, text];
const both = (parts, spell) =>
  fc
    .tuple(...parts)
    .map((values) => [0, 1].map((side) => spell(...values.map((it) => (Array.isArray(it) ? it[side] : it)))));
const two = (parts, first, second) =>
  fc
    .tuple(
      both(parts, (...values) => values),
      fc.boolean(),
    )
    .map(([[left, right], rewrite]) => [first(...left), (rewrite ? second : first)(...right)]);

const k = fc.nat(4);
const n = fc.nat(1);
const wide = weighted([2, fc.constant("v")], [1, fc.constant("w")], [2, n.map((i) => `pval(${i})`)]);

const literal = weighted(
  [
    5,
    two(
      [n],
      (i) => `pbool(${i})`,
      (i) => `pbool(${i}) != 0`,
    ),
  ],
  [
    2,
    two(
      [],
      () => "flag",
      () => "flag == 1",
    ),
  ],
  [
    2,
    two(
      [k],
      (c) => `count == ${c}`,
      (c) => `!(count - ${c})`,
    ),
  ],
  [
    3,
    two(
      [wide, k],
      (x, c) => `${x} == ${c}`,
      (x, c) => `!(${c} != ${x})`,
    ),
  ],
  [
    2,
    two(
      [wide, k],
      (x, c) => `${x} <= ${c}`,
      (x, c) => `${c + 1} > ${x}`,
    ),
  ],
  [
    2,
    two(
      [wide, k],
      (x, c) => `${x} - ${c}U < 2`,
      (x, c) => `(${x} == ${c} || ${x} == ${c + 1})`,
    ),
  ],
  [1, fc.constantFrom("pbool(flag)", "(count & 1)", "v < count").map(same)],
);

const test = weighted(
  [6, literal],
  [1, both([literal], (a) => `!(${a})`)],
  [
    1,
    two(
      [literal, literal],
      (a, b) => `${a} && ${b}`,
      (a, b) => `!(!(${a}) || !(${b}))`,
    ),
  ],
  [
    1,
    two(
      [literal, literal],
      (a, b) => `${a} || ${b}`,
      (a, b) => `(${a}) ? 1 : (${b})`,
    ),
  ],
);

// Only `count` counts, and modulo 4, so that every silent cycle is short.
const simple = weighted(
  [8, fc.nat(2).map((i) => same(`pact(${i});`))],
  [
    2,
    two(
      [test],
      (b) => `flag = ${b};`,
      (b) => `if (${b}) flag = 1; else flag = 0;`,
    ),
  ],
  [
    2,
    two(
      [k],
      (c) => `count = (count + ${c}) & 3;`,
      (c) => `count += ${c}; count %= 4;`,
    ),
  ],
  [
    3,
    both(
      [fc.constantFrom("v", "v", "w"), weighted([3, n.map((i) => `pval(${i})`)], [1, k])],
      (x, value) => `${x} = ${value};`,
    ),
  ],
  [1, k.map((c) => same(`w = v - ${c};`))],
  [
    1,
    two(
      [n, k],
      (i, c) => `pact((pbool(${i}) == 0) + ${c});`,
      (i, c) => `if (pbool(${i})) pact(${c}); else pact(${c + 1});`,
    ),
  ],
  [1, k.map((c) => same(`pact(count + ${c});`))],
  [
    2,
    two(
      [k, k],
      (low, c) => `if (v >= ${low} && v <= ${low + 1}) pact(v + ${c});`,
      (low, c) => `switch (v) { case ${low}: pact(${low + c}); break; case ${low + 1}: pact(${low + 1 + c}); }`,
    ),
  ],
  [
    2,
    both(
      [test, fc.constantFrom("goto top;", "goto middle;", "goto middle;", "return;")],
      (b, jump) => `if (${b}) ${jump}`,
    ),
  ],
);

const block = (statement) =>
  fc
    .array(statement, { minLength: 1, maxLength: 3 })
    .map((all) => [0, 1].map((side) => all.map((it) => it[side]).join(" ")));

const over = (inner) => {
  const body = block(inner);
  return weighted(
    [6, simple],
    [
      2,
      two(
        [test, body, body],
        (b, e, f) => `if (${b}) { ${e} } else { ${f} }`,
        (b, e, f) => `if (!(${b})) { ${f} } else { ${e} }`,
      ),
    ],
    [
      1,
      two(
        [test, body],
        (b, e) => `while (${b}) { ${e} }`,
        (b, e) => `if (${b}) do { ${e} } while (${b});`,
      ),
    ],
    [
      1,
      two(
        [body, test],
        (e, b) => `do { ${e} } while (${b});`,
        (e, b) => `for (;;) { ${e} if (!(${b})) break; }`,
      ),
    ],
    [
      1,
      two(
        [wide, k, body, body],
        (x, c, e, f) => `switch (${x}) { case ${c}: ${e} case 7: ${f} }`,
        (x, c, e, f) => `if (${x} == 7) { ${f} } else if (${x} == ${c}) { ${e} ${f} }`,
      ),
    ],
  );
};

const SWAPS = { "==": "!=", "!=": "==", "&&": "||", "||": "&&", "<=": "<", ">=": ">", top: "middle", middle: "top" };

function mutate(text, choice) {
  const words = [...text.matchAll(/(?<!case |%= |& |\d)\d+|[=!<>]=|&&|\|\||(?<=goto )\w+/g)];
  if (words.length === 0) return text;
  const { 0: word, index } = words[choice % words.length];
  return text.slice(0, index) + (SWAPS[word] ?? Number(word) + 1) + text.slice(index + word.length);
}

/** Two files that define `f`. Unless `mutated`, they are equivalent by construction. */
export function blindedPairs() {
  const body = block(over(over(simple)));
  const locals = ["_Bool flag", "unsigned char count", "int v", "unsigned w"].map((local) =>
    weighted([9, n.map((value) => `${local} = ${value};`)], [1, fc.constant(`${local};`)]),
  );
  return fc
    .record({
      locals: fc.tuple(...locals),
      bodies: both([body, test, body, body], (e, b, f, g) => `top: ${e}\n  while (${b}) { ${f}\n  middle: ${g} }`),
      mutation: fc.option(fc.noBias(fc.nat(9999)), { freq: 4 }),
    })
    .map(({ locals, bodies: [left, right], mutation }) => {
      const file = (text) =>
        `void pact(int); _Bool pbool(int); int pval(int);\nvoid f(void) {\n  ${locals.join(" ")}\n  ${text}\n}\n`;
      return {
        left: file(left),
        right: file(mutation === null ? right : mutate(right, mutation)),
        mutated: mutation !== null,
      };
    });
}
