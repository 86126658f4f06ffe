/** Pairs of C files that grow with `n`. Each pair is equivalent, and no two sides are alike token for token. */
export interface Shape {
  name: string;
  sizes: [small: number, large: number];
  /** By relative path: the left and the right text. */
  files(n: number): Record<string, [left: string, right: string]>;
}

const PRELUDE = "void pact(int); int pbool(int); int pval(int); void use(int); int next(void); extern int *g;\n";

function each(n: number, piece: (i: number) => string, separator = "\n"): string {
  return Array.from({ length: n }, (_, i) => piece(i)).join(separator);
}

function define(body: string): string {
  return `${PRELUDE}void f(void) {\n${body}\n}\n`;
}

function shape(name: string, bodies: (n: number) => [string, string], sizes: Shape["sizes"] = [2000, 20000]): Shape {
  return {
    name,
    sizes,
    files(n: number): ReturnType<Shape["files"]> {
      const [left, right] = bodies(n);
      return { "f.c": [define(left), define(right)] };
    },
  };
}

const loop = (i: number): string => `while (pbool(${i})) pact(${i});`;
const rotated = (i: number): string => `if (pbool(${i})) do pact(${i}); while (pbool(${i}));`;
const guarded = (i: number): string => `pact(${2 * i}); if (pbool(${i})) pact(${2 * i + 1});`;
const flagged = (i: number): string => `pact(${2 * i}); if (pbool(${i})) f${i} = 1; if (f${i}) pact(${2 * i + 1});`;
const states = (n: number, arm: (state: number, body: string) => string): string =>
  each(
    n,
    (i) =>
      arm(2 * i, `pact(${2 * i}); s = pbool(${i}) ? ${2 * i + 1} : ${2 * i + 2};`) +
      arm(2 * i + 1, `pact(${2 * i + 1}); s = ${2 * i + 2};`),
  );
const cases = (n: number, subject: string, act: string): string =>
  `switch (${subject}) {\n${each(n, (i) => `case ${3 * i}: ${act}(${i}); break;`)}\n}`;
const chain = (n: number, subject: string, act: string): string =>
  each(n, (i) => `if (${subject} == ${3 * (n - 1 - i)}) ${act}(${n - 1 - i});`, "\nelse ");

export const SHAPES: readonly Shape[] = [
  shape("loops in a row", (n) => [each(n, loop), each(n, rotated)]),
  shape("silent diamonds", (n) => [
    `${each(n, (i) => `if (pbool(${i})) {} else {}`)} pact(0);`,
    `int x; ${each(n, (i) => `if (!pbool(${i})) x = 1; else x = 2;`)} if (x) pact(0);`,
  ]),
  shape("flattened into a switch", (n) => [
    each(n, guarded),
    `int s = 0; for (;;) switch (s) {\n${states(n, (state, body) => `case ${state}: ${body} break; `)}\ndefault: return; }`,
  ]),
  shape("flattened into an else-if chain", (n) => [
    each(n, guarded),
    `int s = 0; for (;;) {\n${states(n, (state, body) => `if (s == ${state}) { ${body} } else `)}\nreturn; }`,
  ]),
  shape("switch against else-if", (n) => [cases(n, "pval(0)", "pact"), chain(n, "pval(0)", "pact")]),
  shape("the same, on a kept result", (n) => [cases(n, "next()", "use"), `int v = next();\n${chain(n, "v", "use")}`]),
  shape("the same, through a pointer", (n) => [cases(n, "*g", "use"), chain(n, "*g", "use")]),
  shape("independent flags", (n) => [each(n, guarded), `${each(n, (i) => `int f${i} = 0;`)}\n${each(n, flagged)}`]),
  shape("shared flags, all live", (n) => {
    const set = each(n, (i) => `int f${i} = g[${i}] > 0;`);
    return [
      `${set} use(0); ${each(n, (i) => `if (f${i}) use(${i});`)}`,
      `${set} use(0); ${each(n, (i) => `if (!f${i}); else use(${i});`)}`,
    ];
  }),
  shape("renamed locals", (n) => [
    each(n, (i) => `int a${i} = next(); use(a${i} + ${i});`),
    each(n, (i) => `int b${i} = next(); use(b${i} + ${i});`),
  ]),
  shape("one long condition", (n) => [
    `if (${each(n, (i) => `pbool(${i})`, " && ")}) pact(0);`,
    `${each(n, (i) => `if (!pbool(${i})) return;`)} pact(0);`,
  ]),
  shape("a chain of gotos", (n) => [
    each(n, (i) => `pact(${i});`),
    `goto L0; L${n}: return;\n${each(n, (i) => `L${n - 1 - i}: pact(${n - 1 - i}); goto L${n - i};`)}`,
  ]),
  shape("conditions on tests that repeat", (n) => {
    const tests = (i: number): string[] => [`pbool(${(i * 37) % 199})`, `pbool(${(i * 53) % 197})`];
    return [
      each(n, (i) => `if (${tests(i).join(" && ")}) pact(${i});`),
      each(n, (i) => `if (${tests(i).reverse().join(") if (")}) pact(${i});`),
    ];
  }),
  shape("an else-if chain on two values", (n) => {
    const tests = (i: number): string[] => [`pval(0) == ${i % 100}`, `pval(1) == ${Math.floor(i / 100)}`];
    return [
      each(n, (i) => `if (${tests(i).join(" && ")}) pact(${i});`, "\nelse "),
      each(n, (i) => `if (${tests(i).reverse().join(" && ")}) pact(${i});`, "\nelse "),
    ];
  }),
  shape("case ranges against else-if", (n) => [
    `switch (pval(0)) {\n${each(n, (i) => `case ${4 * i} ... ${4 * i + 2}: pact(${i}); break;`)}\n}`,
    each(n, (i) => `if (pval(0) >= ${4 * i} && pval(0) <= ${4 * i + 2}) pact(${i});`, "\nelse "),
  ]),
  shape("error exits through one variable", (n) => [
    `${each(n, (i) => `if (next()) goto E${i};`)} return; ${each(n, (i) => `E${i}: use(${i});`)}`,
    `int e = -1; ${each(n, (i) => `if (e < 0 && next()) e = ${i};`)}
     switch (e) { ${each(n, (i) => `case ${i}: use(${i});`)} }`,
  ]),
  shape("a threaded interpreter", (n) => {
    const table = `static void *table[] = { ${each(n, (i) => `&&L${i}`, ", ")} };`;
    return [
      `${table} goto *table[*g];\n${each(n, (i) => `L${i}: use(${i}); goto *table[*g];`)}`,
      `${table} next: goto *table[*g];\n${each(n, (i) => `L${i}: use(${i}); goto next;`)}`,
    ];
  }),
  shape("statics and variable arrays", (n) => {
    const body = each(n, (i) => `static int s${i}; { int v[*g]; use(v[s${i}]); }`);
    return [body, `{ ${body} }`];
  }),
  shape("a temporary in each statement", (n) => [
    each(n, (i) => `use(next() + g[${i % 7}]);`),
    each(n, (i) => `int t${i} = next(); use(t${i} + g[${i % 7}]);`),
  ]),
  shape(
    "diamonds that each assign a local",
    (n) => [
      `int x = next(); ${each(n, (i) => `if (g[${i}] > x) x += ${i + 1}; else x ^= g[${i + 1}];`)} use(x);`,
      `int y = next(); ${each(n, (i) => `int t${i} = g[${i}]; y = t${i} <= y ? g[${i + 1}] ^ y : ${i + 1} + y;`)} use(y);`,
    ],
    [200, 2000],
  ),
  shape(
    "nested loops",
    (n) => [
      each(n, (i) => `while (pbool(${i})) { pact(${i});`) + "}".repeat(n),
      each(n, (i) => `for (;;) { if (!pbool(${i})) break; pact(${i});`) + "}".repeat(n),
    ],
    [20, 200],
  ),
  {
    name: "many small files",
    sizes: [2000, 20000],
    files: (n) =>
      Object.fromEntries(
        Array.from({ length: n }, (_, i) => [`${i % 100}/${i}.c`, [define(loop(i)), define(rotated(i))]]),
      ),
  },
];
