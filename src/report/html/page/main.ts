import type { Entry, ReportData } from "../data.js";
import { byId, element, onKeys, themeButton } from "../view/dom.js";
import type { Stepper } from "../view/stepper.js";
import { commitView, warningsView } from "../view/verdict.js";
import { showDetail } from "./detail.js";
import { FunctionList } from "./function-list.js";

const data: ReportData = JSON.parse(byId("data", HTMLScriptElement).text);
const detail = byId("detail", HTMLElement);
const list = new FunctionList(data.entries, data.commits, choose);
let stepper: Stepper | undefined;

/** The part of the address that names a function, so that a link to it can be passed on. */
function hashOf({ result }: Entry): string {
  const hash = new URLSearchParams({ file: result.file, function: result.name });
  for (const key of ["kind", "configuration", "commit"] as const) {
    if (result[key] && result[key] !== "function") hash.set(key, result[key]);
  }
  return `#${hash}`;
}

function show(entry: Entry | undefined, id = entry?.result.commit): void {
  list.highlight(entry);
  const commit = data.commits?.find((each) => each.id === id);
  stepper = entry && showDetail(detail, entry);
  const note = commit ? "No result of this commit is listed." : "Nothing was compared.";
  if (!entry) detail.replaceChildren(element("p", { class: "note" }, note));
  if (commit) detail.prepend(commitView(commit));
}

/** A commit may be chosen that has no entry. */
function choose(entry: Entry | undefined, commit?: string): void {
  if (entry) history.replaceState(undefined, "", hashOf(entry));
  if (entry || commit) show(entry, entry?.result.commit ?? commit);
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
