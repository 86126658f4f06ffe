/** X + ⊥ + E: go on with an element of X, or stop. Undefined is ⊥. */
export type Iteration<Exit> = { readonly continueWith: number } | { readonly exitWith: Exit | undefined };

/** iter(h) on X = {0, …, size − 1}, as a table: follows `h` until it exits, and is ⊥ where it never does. */
export function iter<Exit>(size: number, h: (x: number) => Iteration<Exit>): (Exit | undefined)[] {
  const results = new Array<Exit | undefined>(size).fill(undefined);
  const explored = new Uint8Array(size);
  for (let first = 0; first < size; first++) {
    // An explored element has its result by now, or lies on this very chain and is still ⊥, as a cycle should be.
    const chain: number[] = [];
    let step: Iteration<Exit> = { continueWith: first };
    while ("continueWith" in step && !explored[step.continueWith]) {
      explored[step.continueWith] = 1;
      chain.push(step.continueWith);
      step = h(step.continueWith);
    }
    const result = "exitWith" in step ? step.exitWith : results[step.continueWith];
    for (const x of chain) results[x] = result;
  }
  return results;
}
