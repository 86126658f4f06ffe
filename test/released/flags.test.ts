import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { cfgkat, ROOT } from "../cli/support.js";

const released = JSON.parse(readFileSync(new URL("fixtures/flags.json", import.meta.url), "utf8"));

it.each(Object.keys(released))("%s has every flag of the first release", (command) => {
  const offered = cfgkat(ROOT, [command, "--help"]).stdout.match(/(?<![\w-])--?[A-Za-z][\w-]*/g);
  expect(offered).toEqual(expect.arrayContaining(released[command]));
});
