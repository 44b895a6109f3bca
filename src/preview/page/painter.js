// Fetches the painting for the current view, one at a time, and goes on while a film plays.

import { pause } from "./dom.js";

/** @import { Backend, Facts, Fields, Picture } from "./types.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{url: string, bytes: number, facts: Facts}} Painting */

const MOST_KEPT_BYTES = 3e8;
/** After this many milliseconds a painting counts as slow: the page says so, and a change calls it off. */
const SLOW = 400;
const DRAFT_DENSITY = 0.6;

export class Painter {
  static playsAtFirst = !matchMedia("(prefers-reduced-motion: reduce)").matches;

  /** @type {?Picture} */ picture = null;
  /** @type {?Fields} While a plot is previewed, what it is a plot of. The view is then one of the sheet. */ plotted = null;
  /** @type {?string} What went wrong with the last painting. */ trouble = null;
  frame = 0;
  playing = Painter.playsAtFirst;
  isSlow = false;

  #isPainting = false;
  #isStale = false;
  /** @type {?{run: number, patience: "none" | "some" | "all", control: AbortController}} The painting that is on its way. */ #awaited = null;
  /** @type {Map<string, Painting>} The frames of this run and view, so that a loop plays at its rate. */ #kept = new Map();
  #keptFor = "";
  /** @type {Backend} */ #backend;
  /** @type {Viewport} */ #viewport;
  /** @type {() => void} */ #changed;

  /** @param {Backend} backend @param {Viewport} viewport @param {() => void} changed */
  constructor(backend, viewport, changed) {
    [this.#backend, this.#viewport, this.#changed] = [backend, viewport, changed];
  }

  /** @returns {Fields} */
  #framing() {
    const framing = this.#viewport.framing();
    return this.plotted ? { ...this.plotted, plot: "", ...(framing.view && { closeup: framing.view }) } : framing;
  }

  forget() {
    [this.picture, this.#keptFor] = [null, ""];
  }

  /** Ends all painting, until the next change. */
  halt() {
    this.#isStale = false;
    this.playing &&= !this.picture?.film;
    this.#awaited?.control.abort();
  }

  /** A painting that is no longer wanted is still waited for if it is quick, or a drag would show nothing. */
  #callOff() {
    const awaited = this.#awaited;
    if (!awaited || !this.#isStale) return;
    const mayWait = awaited.patience === "all" && awaited.run === this.picture?.run;
    if (awaited.patience === "none" || (this.isSlow && !mayWait)) awaited.control.abort();
  }

  async paint() {
    this.#isStale = true;
    this.#callOff();
    if (this.#isPainting) return;
    this.#isPainting = true;
    this.#viewport.image.setAttribute("aria-busy", "true");
    for (let due = 0; this.#isStale && this.picture; ) {
      this.#isStale = false;
      const [flat, film] = this.plotted ? [true, null] : [this.picture.flat, this.picture.film];
      const [isNew, plays] = [this.#hasMoved(), film && this.playing];
      this.frame %= this.picture.film?.frames ?? 1;
      /** @type {Fields} */
      const moment = film ? { frame: String(this.frame) } : {};
      try {
        if (film ? isNew || !(flat || plays) : !flat) {
          await this.#fetch(DRAFT_DENSITY, { ...moment, draft: "", hasty: "" }, "all");
          if (this.#isStale) continue;
        }
        if (plays && !flat) await this.#fetch(DRAFT_DENSITY, { ...moment, draft: "" }, "none");
        else await this.#fetch(Math.min(devicePixelRatio, 2), moment, film || !flat ? "none" : "some");
        if (!film || !plays) continue;
        due = Math.max(due + 1000 / film.fps, performance.now());
        await pause(due - performance.now());
        if (this.playing && !this.#isStale) [this.frame, this.#isStale] = [this.frame + 1, true];
      } catch (failure) {
        const { name, message } = /** @type {Error} */ (failure);
        if (!this.#isStale && name !== "AbortError") this.trouble = message;
      }
    }
    this.#isPainting = this.isSlow = false;
    this.#viewport.image.removeAttribute("aria-busy");
    this.#changed();
  }

  /** Forgets the kept frames if they are of another run or view, and says whether they were. */
  #hasMoved() {
    const setting = JSON.stringify([this.picture?.run, this.#framing(), this.#viewport.size]);
    if (setting === this.#keptFor) return false;
    for (const { url } of this.#kept.values()) URL.revokeObjectURL(url);
    this.#kept.clear();
    this.#keptFor = setting;
    return true;
  }

  /** @param {number} density Pixels to one of the page's. @param {Fields} extra @param {"none" | "some" | "all"} patience */
  async #fetch(density, extra, patience) {
    const [viewport, run, kept] = [this.#viewport, Number(this.picture?.run), this.#kept];
    const size = viewport.size.map((side) => Math.max(1, Math.round(side * density))).join("x");
    const query = { ...this.#framing(), size, hairline: String(density), ...extra };
    const key = JSON.stringify([run, query]);
    let next = kept.get(key);
    if (!next) {
      const { blob, facts } = await this.#ask(query, run, patience);
      next = { url: URL.createObjectURL(blob), bytes: blob.size, facts };
      const hasRoom = [...kept.values()].reduce((sum, { bytes }) => sum + bytes, 0) < MOST_KEPT_BYTES;
      if (hasRoom && "frame" in extra && !("hasty" in extra)) kept.set(key, next);
    }
    await Object.assign(new Image(), { src: next.url }).decode();
    if (!this.picture || this.#keptFor === "") return;
    if (![...kept.values()].some(({ url }) => url === viewport.image.src)) URL.revokeObjectURL(viewport.image.src);
    viewport.image.src = next.url;
    Object.assign(viewport.image.dataset, { run: String(run), frame: extra.frame ?? "0", draft: String("draft" in extra) });
    [viewport.facts, this.trouble] = [next.facts, null];
    this.#changed();
  }

  /** @param {Fields} query @param {number} run @param {"none" | "some" | "all"} patience */
  async #ask(query, run, patience) {
    const control = new AbortController();
    const grewSlow = () => {
      this.isSlow = true;
      this.#callOff();
      this.#changed();
    };
    const timer = setTimeout(grewSlow, SLOW);
    this.#awaited = { run, patience, control };
    try {
      return await this.#backend.picture(query, control.signal);
    } finally {
      clearTimeout(timer);
      [this.#awaited, this.isSlow] = [null, false];
    }
  }
}
