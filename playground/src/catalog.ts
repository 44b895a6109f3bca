// Completion and docs, from the catalog that `frond doc` prints.

import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { EditorState } from "@codemirror/state";
import type { EditorView, Tooltip } from "@codemirror/view";

import { make } from "../../src/preview/page/dom.js";
import { Instance } from "./instance.js";
import { NAME, headsRound, isInProse } from "./scheme.js";

type Entry = { names: string[]; usage: string; summary: string; example: string; value: string | null; library: string | null };

let entries: Entry[] = [];

const instance = new Instance();
// If Frond cannot be loaded, the first run says so.
const loaded = instance.ask<{ entries: Entry[] }>({ kind: "catalog" }).then(({ facts }) => (entries = facts.entries), () => {});
loaded.then(() => instance.stop());

/** By name. A library's count once the script mentions it, and then hide the core's. */
function known(state: EditorState): Map<string, Entry> {
  const text = state.doc.toString();
  const libraries = new Set(text.match(/(?<=frond[/ ])[\w-]+/g)?.map((name) => `frond/${name}`));
  if (libraries.has("frond/cs61a")) libraries.add("frond/logo");
  const usable = entries.filter(({ library }) => !library || libraries.has(library));
  return new Map(usable.flatMap((entry) => entry.names.map((name) => [name, entry])));
}

/** What stands in backquotes is code. */
const prose = (text: string) => text.split("`").map((part, index) => (index % 2 ? make("code", {}, part) : part));

const brief = ({ usage, summary }: Entry) => [make("code", { className: "usage" }, usage), " ", ...prose(summary)];

function card(entry: Entry): HTMLElement {
  return make("div", { className: "doc" }, ...brief(entry), make("pre", {}, entry.example, entry.value ? `  ⇒ ${entry.value}` : ""));
}

export async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  await loaded;
  const { state, pos, explicit } = context;
  const word = context.matchBefore(NAME);
  if (isInProse(state, pos) || (word ? /^([+-]?[\d.]|#)/.test(word.text) : !explicit)) return null;
  const from = word?.from ?? pos;
  // Unasked, only the head of a list is completed.
  if (!explicit && state.sliceDoc(from - 1, from) !== "(") return null;
  const options = new Map<string, Completion>();
  for (const [label, entry] of known(state)) options.set(label, { label, info: () => card(entry), boost: label === entry.names[0] ? 0 : -1 });
  for (const [, label] of state.doc.toString().matchAll(new RegExp(`\\(define[\\w-]*\\s+\\(?(${NAME.source})[\\s)]`, "g"))) {
    if (label !== word?.text) options.set(label, { label, boost: 1 });
  }
  return { from, options: [...options.values()], validFor: new RegExp(`^${NAME.source}$`) };
}

function nameAt(state: EditorState, at: number): { from: number; to: number; entry?: Entry } {
  const line = state.doc.lineAt(at);
  for (const { 0: name, index } of line.text.matchAll(new RegExp(NAME, "g"))) {
    const [from, to] = [line.from + index, line.from + index + name.length];
    if (from <= at && at <= to && !isInProse(state, to)) return { from, to, entry: known(state).get(name) };
  }
  return { from: at, to: at };
}

export function hover(view: EditorView, at: number): Tooltip | null {
  const { from, to, entry } = nameAt(view.state, at);
  return entry ? { pos: from, end: to, above: true, create: () => ({ dom: card(entry) }) } : null;
}

/** The doc of the name at the cursor, or else of the nearest call round it that has one. */
export function docAtCursor(state: EditorState): (Node | string)[] {
  const [at, all] = [state.selection.main.head, known(state)];
  const entry = nameAt(state, at).entry ?? headsRound(state, at).flatMap((head) => all.get(head) ?? [])[0];
  return entry ? brief(entry) : [];
}
