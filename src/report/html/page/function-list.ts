import type { Summary } from "../../../base/result.js";
import type { Entry } from "../data.js";
import { button, byId, element, reveal, sign } from "../view/dom.js";

/** What needs attention comes first. */
const VERDICTS = ["different", "missing", "unknown", "added", "equivalent"] as const;

/** Rows are made this many at a time, as the list is scrolled. */
const BATCH = 150;

/** The functions of a report, to filter, search and choose from. */
export class FunctionList {
  private readonly host = byId("functions", HTMLUListElement);
  private readonly search = byId("search", HTMLInputElement);
  private readonly filters = new Map<keyof Summary, HTMLButtonElement>();
  private readonly entries: Entry[];
  private only: keyof Summary | undefined;
  private matches: Entry[] = [];
  private chosen: Entry | undefined;

  constructor(
    entries: readonly Entry[],
    summary: Summary,
    private readonly onChoose: (entry: Entry) => void,
  ) {
    this.entries = VERDICTS.flatMap((verdict) => entries.filter((entry) => entry.result.verdict === verdict));
    for (const verdict of VERDICTS) if (summary[verdict] > 0) this.addFilter(verdict, summary[verdict]);
    this.search.addEventListener("input", () => this.refresh());
    this.search.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && this.matches.length > 0) this.onChoose(this.matches[0]);
      if (event.key === "Enter" || event.key === "Escape") this.search.blur();
    });
    this.host.addEventListener("scroll", () => {
      const { scrollTop, clientHeight, scrollHeight, children } = this.host;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.listUpTo(children.length + BATCH);
    });
    this.refresh();
  }

  /** The entry `by` rows from the chosen one, or the first row if the chosen one is not listed. */
  neighbour(by: number): Entry | undefined {
    const index = this.chosen ? this.matches.indexOf(this.chosen) : -1;
    return this.matches[index < 0 ? 0 : index + by];
  }

  highlight(entry: Entry | undefined): void {
    this.chosen = entry;
    this.host.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const index = entry ? this.matches.indexOf(entry) : -1;
    this.listUpTo(index + BATCH);
    const row = this.host.children[Math.max(0, index)]?.querySelector("button");
    if (!row) return;
    // One stop for the Tab key, however long the list is.
    this.host.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    row.tabIndex = 0;
    if (index < 0) return;
    row.setAttribute("aria-current", "true");
    if (this.host.contains(document.activeElement)) row.focus({ preventScroll: true });
    reveal(this.host, row);
  }

  private addFilter(verdict: keyof Summary, count: number): void {
    const filter = button(`${count} ${verdict}`, `List only what is ${verdict}`, () => {
      this.only = this.only === verdict ? undefined : verdict;
      this.refresh();
    });
    filter.className = `word ${verdict}`;
    this.filters.set(verdict, filter);
    byId("filters", HTMLElement).append(filter);
  }

  private refresh(): void {
    const words = this.search.value.toLowerCase().split(/\s+/);
    this.matches = this.entries.filter(({ result }) => {
      const text = `${result.file} ${result.name}`.toLowerCase();
      return (this.only ?? result.verdict) === result.verdict && words.every((word) => text.includes(word));
    });
    for (const [verdict, filter] of this.filters) filter.ariaPressed = String(verdict === this.only);
    const total = `${this.entries.length} ${this.entries.length === 1 ? "function" : "functions"}`;
    const all = this.matches.length === this.entries.length;
    byId("count", HTMLElement).textContent = all ? total : `${this.matches.length} of ${total}`;
    this.host.replaceChildren();
    this.highlight(this.chosen);
  }

  private listUpTo(count: number): void {
    for (const entry of this.matches.slice(this.host.children.length, count)) {
      const { verdict, name, file } = entry.result;
      const attributes = { type: "button", tabindex: "-1", title: `${file}: ${name}` };
      const path = element("small", {}, element("bdi", { dir: "ltr" }, file));
      const row = element("button", attributes, sign(verdict), element("code", {}, name), path);
      row.addEventListener("click", () => this.onChoose(entry));
      this.host.append(element("li", {}, row));
    }
  }
}
