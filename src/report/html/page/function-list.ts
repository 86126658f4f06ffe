import type { CommitSummary, Result } from "../../../base/result.js";
import { counted, isUnchanged, MARKS, shortId, URGENCY } from "../../wording.js";
import type { Entry } from "../data.js";
import { button, byId, element, reveal, sign } from "../view/dom.js";

const GROUPS = [...URGENCY, "unchanged"] as const;

type Group = (typeof GROUPS)[number];

function groupOf(result: Result): Group {
  return isUnchanged(result) ? "unchanged" : result.verdict;
}

/** Rows are made this many at a time, as the list is scrolled. */
const BATCH = 150;

/** The results of a report, to filter, search and choose from. */
export class FunctionList {
  private readonly host = byId("functions", HTMLUListElement);
  private readonly search = byId("search", HTMLInputElement);
  private readonly filters = new Map<Group, HTMLButtonElement>();
  private readonly entries: Entry[];
  private readonly commitMenu = element("select", { id: "commit", "aria-label": "Commit" });
  private only: Group | undefined;
  private matches: Entry[] = [];
  private chosen: Entry | undefined;

  constructor(
    entries: readonly Entry[],
    commits: readonly CommitSummary[] | undefined,
    private readonly onChoose: (entry: Entry | undefined, commit?: string) => void,
  ) {
    this.entries = GROUPS.flatMap((group) => {
      const members = entries.filter((entry) => groupOf(entry.result) === group);
      if (members.length > 0) this.addFilter(group, members.length);
      return members;
    });
    if (commits) this.addCommitMenu(commits);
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

  private addCommitMenu(commits: readonly CommitSummary[]): void {
    const option = (value: string, text: string): HTMLElement => element("option", { value }, text);
    const options = commits.map(({ id, subject, verdict }) =>
      option(id, `${MARKS[verdict]} ${shortId(id)} ${subject}`),
    );
    this.commitMenu.append(option("", counted(commits.length, "commit")), ...options);
    this.commitMenu.addEventListener("change", () => {
      this.refresh();
      this.onChoose(this.matches.at(0), this.commitMenu.value);
    });
    this.search.before(this.commitMenu);
  }

  private addFilter(verdict: Group, count: number): void {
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
      const text = `${result.file} ${result.name} ${result.kind ?? ""} ${result.configuration ?? ""}`.toLowerCase();
      if (this.commitMenu.value && this.commitMenu.value !== result.commit) return false;
      return (this.only === undefined || this.only === groupOf(result)) && words.every((word) => text.includes(word));
    });
    for (const [verdict, filter] of this.filters) filter.ariaPressed = String(verdict === this.only);
    const noun = this.entries.every(({ result }) => (result.kind ?? "function") === "function") ? "function" : "result";
    const total = counted(this.entries.length, noun);
    const all = this.matches.length === this.entries.length;
    byId("count", HTMLElement).textContent = all ? total : `${this.matches.length} of ${total}`;
    this.host.replaceChildren();
    this.highlight(this.chosen);
  }

  private listUpTo(count: number): void {
    for (const entry of this.matches.slice(this.host.children.length, count)) {
      const { name, file, commit, configuration } = entry.result;
      const where = [commit && shortId(commit), file, configuration].filter(Boolean).join(" ");
      const attributes = { type: "button", tabindex: "-1", title: `${where}: ${name}` };
      const path = element("small", {}, element("bdi", { dir: "ltr" }, where));
      const row = element("button", attributes, sign(groupOf(entry.result)), element("code", {}, name), path);
      row.addEventListener("click", () => this.onChoose(entry));
      this.host.append(element("li", {}, row));
    }
  }
}
