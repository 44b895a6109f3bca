// The picture and the panel beside it, for the live page and for the playground.

import { Controls } from "./controls.js";
import { element, field, make, write } from "./dom.js";
import { Downloads } from "./downloads.js";
import { Painter } from "./painter.js";
import { Viewport } from "./viewport.js";

/** @import { Backend, Fields, State, View } from "./types.js" */

/** The lines of an excerpt do not wrap, so that its carets stay under their code. @param {string} text */
function showError(text) {
  element("error").hidden = !text;
  if (element("error").textContent === text) return;
  const lines = text.split(/(?<=\n)/).map((line) => make("span", { className: /^[\d ]+│/.test(line) ? "excerpt" : "" }, line));
  element("error").replaceChildren(...lines);
}

export class Stage {
  /** @type {?State} */ #state = null;
  /** @type {?string} What went wrong with a control or a download. */ #trouble = null;
  /** @type {?string} What is said in place of the status, until the next update. */ #notice = null;
  /** @type {?View} The view to go back to after a plot's preview. */ #beforePlot = null;
  #viewport = new Viewport(() => this.#repaint());
  #painter;
  #controls;
  #downloads;

  /** @param {Backend} backend */
  constructor(backend) {
    /** @param {?Error} failure */
    const ended = (failure) => {
      this.#trouble = failure && failure.name !== "AbortError" ? failure.message : null;
      this.#show();
    };
    this.#painter = new Painter(backend, this.#viewport, () => this.#show());
    this.#controls = new Controls((change) => backend.set(change).then(() => ended(null), ended));
    this.#downloads = new Downloads(backend, () => this.#framing(), ended);
    element("play").onclick = () => this.#play(!this.#painter.playing, this.#painter.frame);
    field("frame").oninput = () => this.#play(false, Number(field("frame").value));
    field("plot").onchange = () => this.#preview(field("plot").checked);
  }

  /** @param {State} state */
  update(state) {
    const [before, viewport, painter] = [this.#state, this.#viewport, this.#painter];
    [this.#state, this.#notice] = [state, null];
    if (!before) {
      viewport.camera = state.camera;
      viewport.startAt(state.view);
      if (state.plot) this.#preview(true);
    }
    // A flat drawing cannot be turned back by dragging.
    if (state.picture?.flat && painter.picture?.flat === false && String(viewport.camera) !== String(state.camera)) {
      [viewport.camera, viewport.chosen, this.#beforePlot] = [state.camera, null, null];
      painter.plotted &&= viewport.framing();
    }
    const isNew = state.picture?.run !== painter.picture?.run;
    painter.picture = state.picture;
    this.#controls.update(state);
    if (!isNew) return this.#show();
    this.#trouble = null;
    this.#repaint();
  }

  /** Starts afresh, for another script. */
  clear() {
    const [viewport, painter] = [this.#viewport, this.#painter];
    painter.halt();
    this.#state = this.#trouble = this.#beforePlot = null;
    painter.forget();
    painter.plotted = painter.trouble = viewport.facts = null;
    [painter.frame, painter.playing] = [0, Painter.playsAtFirst];
    viewport.image.removeAttribute("src");
    this.#controls.forget();
  }

  /** Stops painting and playing. @param {string} notice Why. */
  halt(notice) {
    this.#painter.halt();
    this.#notice = notice;
    this.#show();
  }

  /** For a Frond that has been started again, whose runs have the same numbers as before. */
  resume() {
    this.#painter.forget();
  }

  /** What a download shows. A film that plays gives the plain still. @returns {Fields} */
  #framing() {
    const { plotted, picture, playing, frame } = this.#painter;
    if (plotted) return { ...plotted, plot: "" };
    return { ...this.#viewport.framing(), ...(picture?.film && !playing && { frame: String(frame) }) };
  }

  /** @param {boolean} plays @param {number} from */
  #play(plays, from) {
    [this.#painter.playing, this.#painter.frame, this.#notice] = [plays, from, null];
    this.#repaint();
  }

  /** @param {boolean} plots */
  #preview(plots) {
    const [viewport, painter] = [this.#viewport, this.#painter];
    painter.plotted = plots ? this.#framing() : null;
    [viewport.chosen, this.#beforePlot] = [this.#beforePlot, plots ? viewport.chosen : null];
    // The sheet has coordinates of its own.
    viewport.facts = null;
    this.#repaint();
  }

  #repaint() {
    this.#painter.paint();
    this.#show();
  }

  #show() {
    const [state, viewport, painter] = [this.#state, this.#viewport, this.#painter];
    if (!state) return;
    const { picture, report, running } = state;
    const film = painter.plotted ? null : picture?.film;
    viewport.orbit = picture && !picture.flat && !painter.plotted ? picture.camera : null;
    viewport.place();
    document.title = `${state.title} · Frond`;
    write("title", state.title);
    const outcome = report?.error ? picture && "Showing the last good picture" : picture?.segments;
    write("status", painter.isSlow && !running ? "Painting…" : (this.#notice ?? (running ? "Running…" : outcome)));
    document.body.classList.toggle("busy", painter.isSlow || (running && !this.#notice));
    showError(report?.error?.text ?? this.#trouble ?? painter.trouble ?? "");
    const isBlank = viewport.facts?.blank && (!film || viewport.chosen) && element("error").hidden;
    write("why-blank", isBlank ? (viewport.chosen ? "Nothing is in this view." : "The picture is blank.") : "", "blank");
    element("refit").hidden = !viewport.chosen;
    write("output", [...(report?.warnings ?? []).map(({ text }) => text), state.output].filter(Boolean).join("\n"), "printed");
    write("hint", viewport.orbit ? "Drag to orbit, Shift-drag to pan, scroll to zoom." : "Drag to pan, scroll to zoom.");
    element("plotting").hidden = !picture;
    field("plot").checked = painter.plotted !== null;
    write("plotted", painter.plotted && viewport.facts?.plot, "plotted");
    element("motion").hidden = !film;
    if (film) {
      Object.assign(field("frame"), { max: String(film.frames - 1), value: String(painter.frame) });
      write("play", painter.playing ? "Pause" : "Play");
      write("moment", `Frame ${painter.frame}, at time ${(painter.frame / film.frames).toFixed(3)}`);
    }
    this.#downloads.show(state, this.#controls.parameters.map(({ name }) => name));
  }
}
