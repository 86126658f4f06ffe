import type { Verdict } from "../../../base/result.js";

type Child = Node | string | undefined | false;

/** Every string reaches the page through here, as a text node or an attribute, and so never as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) {
    if (typeof child === "string") appendText(node, child);
    else if (child) node.append(child);
  }
  return node;
}

/** Characters that would not show, or would reorder their neighbours. */
const HIDDEN_CHARACTER = /(?![\t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function appendText(parent: HTMLElement, text: string): void {
  let done = 0;
  for (const match of text.matchAll(HIDDEN_CHARACTER)) {
    const code = (match[0].codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    parent.append(text.slice(done, match.index), element("span", { class: "hidden-character" }, `U+${code}`));
    done = match.index + match[0].length;
  }
  parent.append(text.slice(done));
}

export function button(label: string, title: string, action: () => void): HTMLButtonElement {
  const node = element("button", { type: "button", title }, label);
  if (!/\w/.test(label)) node.setAttribute("aria-label", title);
  node.addEventListener("click", action);
  return node;
}

/** An element that the page's own markup holds. */
export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const node = document.getElementById(id);
  if (!(node instanceof type)) throw new Error(`the page has no #${id}`);
  return node;
}

/** Scrolls `pane`, and no box around it, so that `target` shows, at least `inset` pixels from either side. */
export function reveal(pane: Element, target: Element, inset = 0): void {
  const outer = pane.getBoundingClientRect();
  const inner = target.getBoundingClientRect();
  const margin = Math.min(24, (pane.clientHeight - inner.height) / 2);
  if (inner.top < outer.top + margin || inner.bottom > outer.top + pane.clientHeight - margin) {
    pane.scrollTop += inner.top - outer.top - (pane.clientHeight - inner.height) / 2;
  }
  if (inner.width < pane.clientWidth && (inner.left < outer.left + inset || inner.right > outer.right - inset)) {
    pane.scrollLeft += inner.left - outer.left - (pane.clientWidth - inner.width) / 2;
  }
}

export type Keys = Readonly<Record<string, () => void>>;

/** Runs the action of a key pressed without a modifier, and outside any field that takes text. */
export function onKeys(current: () => Keys | undefined): void {
  // A pane that was reached with Tab keeps the keys that scroll it. One that was clicked does not.
  let tabbedTo: Element | undefined;
  document.addEventListener("focusin", ({ target }) => {
    tabbedTo = target instanceof Element && target.matches("[role=group]:focus-visible") ? target : undefined;
  });
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const typing = target instanceof Element && target.closest("input, select, [contenteditable]");
    const scrolling = key.length > 1 && (target === tabbedTo || event.shiftKey);
    const action = current()?.[key];
    if (!action || typing || scrolling || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
}

/** Follows the system's colours until the button is pressed. */
export function themeButton(): HTMLButtonElement {
  const { dataset } = document.documentElement;
  return button("◐", "Switch between light and dark", () => {
    const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = dark ? "light" : "dark";
  });
}

const SIGNS: Readonly<Record<Verdict["verdict"] | "unchanged", string>> = {
  equivalent: "✓",
  different: "✗",
  unknown: "?",
  missing: "−",
  added: "+",
  unchanged: "=",
};

export function sign(verdict: keyof typeof SIGNS): HTMLElement {
  return element("span", { class: `sign ${verdict}`, role: "img", "aria-label": verdict }, SIGNS[verdict]);
}
