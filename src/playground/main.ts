import type { Sides } from "../base/result.js";
import { SIDES } from "../base/result.js";
import type { Language } from "../report/html/tokens.js";
import { byId, themeButton } from "../report/html/view/dom.js";
import { LatestWorker } from "../report/html/view/worker.js";
import { AnswerView } from "./answer-view.js";
import { Editor } from "./editor.js";
import { type Answer, fileNames, type Question } from "./protocol.js";

/** The pairs in examples/, which the build puts in. */
declare const EXAMPLES: readonly (Sides<string> & { name: string; language: Language })[];

/** The pause in typing, in milliseconds, after which the texts are checked. */
const PAUSE = 200;

const exampleMenu = byId("example", HTMLSelectElement);
const languageMenu = byId("language", HTMLSelectElement);
const modelMenu = byId("model", HTMLSelectElement);
const wayMenu = byId("by", HTMLSelectElement);
const assumeBoxes = byId("assume", HTMLFieldSetElement);
const checker = new LatestWorker<Question, Answer>("check-worker");
const editors = {
  left: new Editor(byId("left", HTMLElement), "Left version", changed),
  right: new Editor(byId("right", HTMLElement), "Right version", changed),
};
const view = new AnswerView(editors);
let edits = 0;

function language(): Language {
  return languageMenu.value === "cfgkat" ? "cfgkat" : "c";
}

async function changed(): Promise<void> {
  const edit = ++edits;
  view.outdate();
  // Values are compared only in C under its own model, and only they have provisos.
  wayMenu.disabled = language() !== "c" || modelMenu.value !== "c";
  assumeBoxes.disabled = wayMenu.disabled || wayMenu.value !== "values";
  await new Promise((resolve) => setTimeout(resolve, PAUSE));
  if (edit !== edits) return;
  const reply = await checker.ask({
    language: language(),
    model: modelMenu.value === "paper" ? "paper" : "c",
    by: wayMenu.value === "statements" ? "statements" : "values",
    assume: [...assumeBoxes.querySelectorAll<HTMLInputElement>(":checked")].map((box) => box.value),
    texts: { left: editors.left.text, right: editors.right.text },
  });
  // A verdict on texts that have changed since must never show.
  if (!reply || edit !== edits) return;
  view.show("answer" in reply ? reply.answer : { error: { message: reply.failure } }, fileNames(language()));
}

/** Each language starts in its own model, as on the command line. */
function languageChanged(): void {
  for (const side of SIDES) editors[side].setLanguage(language());
  modelMenu.value = language() === "c" ? "c" : "paper";
  void changed();
}

function loadExample(): void {
  const example = EXAMPLES[exampleMenu.selectedIndex];
  for (const side of SIDES) editors[side].text = example[side];
  languageMenu.value = example.language;
  languageChanged();
}

exampleMenu.append(...EXAMPLES.map((example) => new Option(example.name)));
exampleMenu.addEventListener("change", loadExample);
languageMenu.addEventListener("change", languageChanged);
for (const control of [modelMenu, wayMenu, assumeBoxes]) control.addEventListener("change", changed);
byId("top", HTMLElement).append(themeButton());
loadExample();
