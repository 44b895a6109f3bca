// The files that the visitor has dropped, which scripts can read. They stay in the browser.

import { createStore, del, entries, set } from "idb-keyval";

import { element, field, make } from "../../src/preview/page/dom.js";
import type { Files } from "./drawing.js";
import { galleryFiles } from "./library.js";

/** As for any file that a script reads. */
const LARGEST = 16 << 20;

const store = createStore("frond", "files");

type Listeners = {
  changed(): void;
  /** The text in the editor. */
  script(): string;
  /** A script that was dropped alone, and that the one in the editor does not name. */
  open(name: string, text: string): void;
  insert(line: string): void;
  tell(notice: string): void;
};

/** UTF-16 with its mark, UTF-8, or else Windows-1252, as the command reads them. */
function decoded(bytes: Uint8Array): string {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** A line that reads the file. */
function reading(name: string, bytes: Uint8Array): string {
  const path = `"${name.replace(/["\\]/g, "\\$&")}"`;
  if (/\.svg$/i.test(name)) return `(draw-scene (load-svg ${path}))`;
  if (/\.json$/i.test(name) && decoded(bytes).includes('"frond-scene"')) return `(draw-scene (load-scene ${path}))`;
  if (/\.(png|jpe?g)$/i.test(name)) return `(define photo (load-image ${path}))`;
  if (/\.[ot]tf$/i.test(name)) return `(text "Frond" #:font ${path})`;
  if (/\.scm$/i.test(name)) return `(require ${path})`;
  if (!/\.l$/i.test(name)) return `(define port (open-input-file ${path}))`;
  const first = decoded(bytes).match(/^[ \t]*([^\s;{"\\]+)[ \t]*\{/m)?.[1];
  return `(draw-system (load-fractint ${path} "${first ?? "NAME"}") 4)`;
}

export class Shelf {
  #own: Files = new Map();

  constructor(readonly listeners: Listeners) {
    const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
    addEventListener("dragover", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      document.body.classList.add("dropping");
    });
    addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || document.body.classList.remove("dropping"));
    // It is caught on its way down, before the editor would paste the file's contents.
    const dropped = (event: DragEvent) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.remove("dropping");
      this.#add([...event.dataTransfer!.files]);
    };
    addEventListener("drop", dropped, { capture: true });
    element("add-file").onclick = () => field("chooser").click();
    field("chooser").onchange = () => this.#add([...field("chooser").files!]).then(() => (field("chooser").value = ""));
  }

  /** With those that the gallery needs. */
  get files(): Files {
    return new Map([...galleryFiles.map(([name, text]) => [name, new TextEncoder().encode(text)] as const), ...this.#own]);
  }

  /** Those of the visitor's own that a script mentions. */
  namedIn(text: string): string[] {
    return [...this.#own.keys()].filter((name) => text.includes(name));
  }

  async restore() {
    this.#own = new Map(await entries<string, Uint8Array>(store).catch(() => []));
    this.#show();
  }

  async #add(files: File[]) {
    const { changed, script, open, tell } = this.listeners;
    for (const file of files) {
      const contents = file.size > LARGEST ? null : await file.arrayBuffer().catch(() => null);
      if (!contents) {
        tell(`${file.name} cannot be added: it has to be a file of up to 16 MiB.`);
        continue;
      }
      if (files.length === 1 && /\.scm$/i.test(file.name) && !script().includes(`"${file.name}"`)) {
        return open(file.name, decoded(new Uint8Array(contents)));
      }
      this.#own.set(file.name, new Uint8Array(contents));
      await set(file.name, this.#own.get(file.name), store).catch(() => tell(`This browser will not keep ${file.name} after a reload.`));
    }
    this.#show();
    changed();
  }

  #show() {
    const chip = ([name, bytes]: [string, Uint8Array]) => {
      const use = make("button", { title: "Add a line that reads it", onclick: () => this.listeners.insert(reading(name, bytes)) }, name);
      return make("li", {}, use, make("button", { ariaLabel: `Remove ${name}`, onclick: () => this.#remove(name) }, "×"));
    };
    element("files").replaceChildren(...[...this.#own].map(chip));
  }

  #remove(name: string) {
    this.#own.delete(name);
    del(name, store).catch(() => {});
    this.#show();
    element("add-file").focus();
    this.listeners.changed();
  }
}
