// The downloads, and the command that gives the same file.

import { copy, element, make, save } from "./dom.js";

/** @import { Backend, Fields, State } from "./types.js" */

const MOVIES = ["gif", "apng"];
const NEVER_PLOTTED = ["json", "glb", "obj", "ply", "stl"];

/** @param {string} word */
const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export class Downloads {
  /** @type {?string} The format that was last asked for. */ #latest = null;
  #title = "frond";
  /** @type {?State} The one that the picture is of. */ #good = null;
  #framing;

  /**
   * @param {Backend} backend
   * @param {() => Fields} framing What is shown.
   * @param {(failure: ?Error) => void} ended
   */
  constructor(backend, framing, ended) {
    this.#framing = framing;
    element("copy").onclick = () => copy(element("copy"), element("command"));
    for (const button of element("downloads").querySelectorAll("button")) {
      let control = new AbortController();
      button.onclick = async () => {
        if (button.ariaBusy) return control.abort();
        control = new AbortController();
        const format = String(button.dataset.format);
        const name = this.#nameFor(format);
        [this.#latest, button.ariaBusy, button.title] = [format, "true", "Click again to cancel"];
        const saved = backend.download({ ...this.#fields(format), format }, control.signal).then((file) => save(file, name));
        ended(await saved.then(() => null, (failure) => failure));
        [button.ariaBusy, button.title] = [null, ""];
      };
    }
  }

  /** It never replaces the input. @param {string} format */
  #nameFor(format) {
    const stem = this.#title.replace(/\.[^.]*$/, "");
    return `${stem}${this.#title.toLowerCase().endsWith(`.${format}`) ? "-drawn" : ""}.${format}`;
  }

  /** @param {string} format */
  #fields(format) {
    const fields = { ...this.#framing() };
    if (MOVIES.includes(format)) delete fields.frame;
    if (NEVER_PLOTTED.includes(format)) delete fields.plot;
    return fields;
  }

  /** @param {State} state @param {string[]} declared The names of the parameters. */
  show(state, declared) {
    if (this.#good?.picture?.run !== state.picture?.run || !(state.running || state.report?.error)) this.#good = state;
    const { title, command, seed, overrides, picture } = this.#good ?? state;
    this.#title = title;
    element("exports").hidden = !picture;
    element("movies").hidden = !picture?.film;
    element("reproduce").hidden = !command;
    const latest = picture?.film || !MOVIES.includes(this.#latest ?? "") ? this.#latest : null;
    const format = latest ?? (picture?.film && !("plot" in this.#framing()) ? "gif" : "svg");
    const { frame, plot, ...framing } = this.#fields(format);
    // With a number of frames, a still would be a contact sheet.
    const hasFrames = frame !== undefined || MOVIES.includes(format);
    const options = [
      ...(command ?? []).filter(([flag]) => hasFrames || !["--frames", "--fps"].includes(flag)),
      ...(seed === "0" ? [] : [["--seed", seed]]),
      ...overrides.filter(([name]) => declared.includes(name)).map(([name, value]) => ["-D", `${name}=${value}`]),
      ...Object.entries(framing).map(([name, value]) => [`--${name}=${value}`]),
      ...(frame === undefined ? [] : [["--only-frames", frame]]),
      ...(plot === undefined ? [] : [["--plot"]]),
      ["-o", this.#nameFor(format)],
    ].map((words) => words.map(quoted).join(" "));
    if (element("command").textContent === options.join(" ")) return;
    // A line breaks only between options.
    element("command").replaceChildren(...options.flatMap((option) => [" ", make("span", {}, option)]).slice(1));
  }
}
