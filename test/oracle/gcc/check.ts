// Holds the interpreter and the verdicts to gcc.
import { functionsOf } from "../language/print.js";
import type { Refactored } from "../pairs.js";
import { settingOf } from "../running/compare.js";
import { run } from "../running/world.js";
import { type Replay, replayed } from "./replay.js";

/** Each side must do under gcc what it does in the interpreter. In a proved pair, each must also do what the other does. */
export function complaintsOfGcc(
  pairs: { seed: number; pair: Refactored; proved: boolean }[],
  inputs: number,
): string[] {
  const replays: (Replay & { what: string })[] = [];
  for (const { seed, pair, proved } of pairs) {
    const setting = settingOf(pair);
    for (let input = 1; input <= inputs; input++) {
      const sides = [pair.left, pair.right];
      const runs = sides.map((program) => run(program, setting, input, { stores: true }));
      const where = `seed ${seed}, input ${input}`;
      replays.push(
        ...sides.map((program, i) => ({ program, run: runs[i], what: `${where}: the interpreter is wrong` })),
      );
      // The shorter run is the one that both sides can follow without undefined behaviour.
      const shorter = runs[0].lines.length <= runs[1].lines.length ? 0 : 1;
      if (proved)
        replays.push({ program: sides[1 - shorter], run: runs[shorter], what: `${where}: the proof is wrong` });
    }
  }
  return replayed(replays).flatMap((answer, i) =>
    answer === "ok" ? [] : [`${replays[i].what}; ${answer}\n${functionsOf(replays[i].program)}`],
  );
}
