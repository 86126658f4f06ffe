import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { cpp } from "@codemirror/lang-cpp";
import { bracketMatching, indentOnInput, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { Compartment, type Extension, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { columnsOf, isFocus, type Mark, strongestByLine } from "../report/html/marks.js";
import { type Language, tokens } from "../report/html/tokens.js";

/** No token of the paper's language spans lines. */
const cfgkat = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    const [token] = tokens(stream.string.slice(stream.pos), "cfgkat");
    if (token?.start !== 0) {
      stream.pos = token ? stream.pos + token.start : stream.string.length;
      return null;
    }
    stream.pos += token.end;
    return token.kind;
  },
});

const LANGUAGES: Readonly<Record<Language, Extension>> = { c: cpp(), cfgkat };

const setMarks = StateEffect.define<DecorationSet>();

/** The marks move with the text until the next verdict replaces them. */
const markField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) => effects.find((effect) => effect.is(setMarks))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** Colours come from the page's variables, so that the editor follows its theme. */
const theme = EditorView.theme({
  "&": { flex: "1", minHeight: "0" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "12.5px / 1.5 var(--mono)", fontVariantLigatures: "none" },
  ".cm-content": { caretColor: "var(--ink) !important" },
  ".cm-gutters": {
    minWidth: "36px",
    justifyContent: "end",
    border: "0",
    background: "var(--paper)",
    color: "var(--faint)",
  },
  ".cm-specialChar": { color: "var(--red)" },
});

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();

  constructor(parent: HTMLElement, label: string, onEdit: () => void) {
    const extensions = [
      lineNumbers(),
      history(),
      indentOnInput(),
      bracketMatching(),
      highlightSpecialChars({ addSpecialChars: /[\u202a-\u202e\u2066-\u2069]/ }),
      syntaxHighlighting(classHighlighter),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      this.language.of([]),
      markField,
      theme,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** One edit, so that undo brings back what was there. */
  set text(insert: string) {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({
      changes,
      effects: setMarks.of(Decoration.none),
      scrollIntoView: true,
      selection: { anchor: 0 },
    });
  }

  setLanguage(language: Language): void {
    this.view.dispatch({ effects: this.language.reconfigure(LANGUAGES[language]) });
  }

  /** Scrolls to the last mark, unless someone is typing here. */
  mark(marks: readonly Mark[]): void {
    const { doc } = this.view.state;
    const shown = strongestByLine(marks).filter((mark) => mark.place.line <= doc.lines);
    const decorations = shown.flatMap((mark) => decorate(mark, doc));
    this.view.dispatch({ effects: setMarks.of(Decoration.set(decorations, true)) });
    const focus = shown.find(isFocus);
    if (!focus || this.view.hasFocus) return;
    // By hand, since the editor's own way would scroll the page too.
    const { scrollDOM } = this.view;
    const { top, bottom } = this.view.lineBlockAt(doc.line(focus.place.line).from);
    if (top < scrollDOM.scrollTop || bottom + 8 > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
    }
  }
}

function decorate(mark: Mark, doc: Text): Range<Decoration>[] {
  const line = doc.line(mark.place.line);
  const whole = Decoration.line({ class: `at-${mark.role}` }).range(line.from);
  const [from, to] = columnsOf(mark, line.text);
  if (!isFocus(mark) || from === to) return [whole];
  return [whole, Decoration.mark({ tagName: "mark" }).range(line.from + from, line.from + to)];
}
