// The editor. Tab takes a completion, and is otherwise left to the browser, so that the keyboard can always leave it.

import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, moveCompletionSelection, selectedCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  Decoration, EditorView, drawSelection, highlightActiveLine, highlightSpecialChars, hoverTooltip, keymap, lineNumbers, placeholder, tooltips,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";

import { element } from "../../src/preview/page/dom.js";
import type { Remark, Report } from "../../src/preview/page/types.js";
import { complete, docAtCursor, hover } from "./catalog.js";
import { scheme } from "./scheme.js";

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.function(tags.variableName), class: "call" },
  { tag: [tags.number, tags.atom], class: "constant" },
  { tag: tags.string, class: "string" },
  { tag: tags.propertyName, class: "option" },
  { tag: tags.comment, class: "comment" },
  { tag: tags.bracket, class: "bracket" },
]);

/** A line that wraps goes on under its own start, so that the nesting still shows. */
const HANGING_INDENT = EditorView.decorations.of(({ viewport, state: { doc } }) => {
  const lines = [];
  for (let at = viewport.from; at <= viewport.to; at = doc.lineAt(at).to + 1) {
    const { from, text } = doc.lineAt(at);
    lines.push(Decoration.line({ attributes: { style: `--hang: ${Math.min(text.search(/[^ ]|$/) + 3, 24)}ch` } }).range(from));
  }
  return Decoration.set(lines);
});

/** None is selected at first, or Enter at the end of a line would take it. */
function takeCompletion(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

export class Editor {
  #view = new EditorView({ parent: element("editor") });
  #extensions: Extension;

  constructor(edited: (text: string) => void) {
    // Ctrl-Enter runs the script, wherever the focus is.
    const bound = [{ key: "Tab", run: takeCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap];
    const keys = bound.filter(({ key }) => key !== "Mod-Enter");
    this.#extensions = [
      [scheme, syntaxHighlighting(COLOURS), bracketMatching(), closeBrackets()],
      [autocompletion({ override: [complete], icons: false, selectOnOpen: false }), hoverTooltip(hover), tooltips({ parent: document.body })],
      [lineNumbers(), drawSelection(), highlightActiveLine(), highlightSpecialChars(), history(), keymap.of(keys)],
      [placeholder("Try (forward 100)"), EditorView.lineWrapping, HANGING_INDENT, EditorView.contentAttributes.of({ "aria-label": "The script" })],
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged) edited(state.doc.toString());
        if (docChanged || selectionSet) element("doc").replaceChildren(...docAtCursor(state));
      }),
    ];
  }

  /** Undo does not go back past this. Gives the text as the editor has it, with plain line ends. */
  open(text: string): string {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTop = 0;
    element("doc").replaceChildren();
    return this.#view.state.doc.toString();
  }

  focus() {
    this.#view.focus();
  }

  /** Adds a line at the end. */
  append(line: string) {
    const { doc } = this.#view.state;
    const insert = `${doc.lineAt(doc.length).length ? "\n" : ""}${line}\n`;
    this.#view.dispatch({ changes: { from: doc.length, insert }, selection: { anchor: doc.length + insert.length }, scrollIntoView: true });
    this.focus();
  }

  /** Underlines the remarks that point into the script of this name. */
  mark({ error, warnings }: Report, name: string) {
    const { state } = this.#view;
    const marks = (remarks: Remark[], severity: Diagnostic["severity"]) =>
      remarks.flatMap(({ message, place }): Diagnostic[] => {
        if (place?.file !== name || place.line > state.doc.lines) return [];
        const line = state.doc.line(place.line);
        // Frond counts characters, and the editor counts UTF-16 units.
        const [from, to] = [place.from, place.to].map((count) => line.from + [...line.text].slice(0, count).join("").length);
        return [{ from, to, severity, message }];
      });
    this.#view.dispatch(setDiagnostics(state, [...marks(error ? [error] : [], "error"), ...marks(warnings, "warning")]));
  }
}
