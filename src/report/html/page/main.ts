import type { Entry, ReportData } from "../data.js";
import { byId, element, onKeys, themeButton } from "../view/dom.js";
import type { Stepper } from "../view/stepper.js";
import { warningsView } from "../view/verdict.js";
import { showDetail } from "./detail.js";
import { FunctionList } from "./function-list.js";

const data: ReportData = JSON.parse(byId("data", HTMLScriptElement).text);
const detail = byId("detail", HTMLElement);
const list = new FunctionList(data.entries, data.summary, choose);
let stepper: Stepper | undefined;

/** The part of the address that names a function, so that a link to it can be passed on. */
function hashOf({ result }: Entry): string {
  const hash = new URLSearchParams({ file: result.file, function: result.name });
  return `#${hash}`;
}

function show(entry: Entry | undefined): void {
  list.highlight(entry);
  if (entry) stepper = showDetail(detail, entry);
  else detail.replaceChildren(element("p", { class: "note" }, "Nothing was compared."));
}

function choose(entry: Entry | undefined): void {
  if (!entry) return;
  history.replaceState(undefined, "", hashOf(entry));
  show(entry);
}

function showAddressed(): void {
  show(data.entries.find((entry) => hashOf(entry) === location.hash) ?? list.neighbour(0));
}

const { left, right } = data.names;
document.title = `cfgkat: ${left} against ${right}`;
byId("subject", HTMLElement).append(element("code", {}, left), " against ", element("code", {}, right));
byId("version", HTMLElement).append(`cfgkat ${data.version}`);
byId("top", HTMLElement).append(themeButton());
byId("warnings", HTMLElement).append(warningsView(data.warnings) ?? "");
onKeys(() => ({
  ...stepper?.keys,
  j: () => choose(list.neighbour(1)),
  k: () => choose(list.neighbour(-1)),
  "/": () => byId("search", HTMLInputElement).select(),
}));
byId("functions", HTMLElement).addEventListener("keydown", (event) => {
  if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
  event.preventDefault();
  choose(list.neighbour(event.key === "ArrowDown" ? 1 : -1));
});
addEventListener("hashchange", showAddressed);
showAddressed();
