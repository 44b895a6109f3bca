// Panning, zooming and orbiting. Frond paints every view; between its paintings, the last one is moved and scaled.

import { element } from "./dom.js";

/** @import { Facts, Fields, View } from "./types.js" */

const ZOOM_STEP = 1.6;
const KEY_STEP = 60;

export class Viewport {
  frame = element("viewport");
  image = /** @type {HTMLImageElement} */ (element("picture"));
  /** @type {?View} The view that was chosen, or null to fit the drawing. */ chosen = null;
  /** @type {?number[]} The angles that were chosen, or null for the script's own. */ camera = null;
  /** @type {?number[]} The script's own, if a drag orbits. */ orbit = null;
  /** @type {?Facts} Of the painting on screen. */ facts = null;
  /** @type {WeakMap<View, number[]>} A view that was given as a box keeps that shape until it is moved. */ #given = new WeakMap();
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    this.#heedPointers();
    this.#heedKeys();
    new ResizeObserver(changed).observe(this.frame);
  }

  get size() {
    return [this.frame.clientWidth, this.frame.clientHeight].map((side) => Math.max(1, side));
  }

  get #aspect() {
    return this.size[1] / this.size[0];
  }

  get #view() {
    return this.chosen ?? (this.facts && this.around(this.facts.view));
  }

  /** @param {View} view */
  #corners({ x, y, span }) {
    return [x - span / 2, y - (span * this.#aspect) / 2, x + span / 2, y + (span * this.#aspect) / 2];
  }

  /** @param {number[]} box @returns {View} */
  around([x0, y0, x1, y1]) {
    return { x: (x0 + x1) / 2, y: (y0 + y1) / 2, span: Math.max(x1 - x0, (y1 - y0) / this.#aspect) };
  }

  /** @param {?number[]} box */
  startAt(box) {
    this.chosen = box && this.around(box);
    if (this.chosen && box) this.#given.set(this.chosen, box);
  }

  /** The options that say what is shown. @returns {Fields} */
  framing() {
    const { chosen, camera } = this;
    // Enough digits to place the view within a small part of a pixel.
    const digits = chosen ? Math.min(100, Math.max(0, 5 - Math.floor(Math.log10(chosen.span)))) : 0;
    const box = chosen && (this.#given.get(chosen) ?? this.#corners(chosen).map((number) => Number(number.toFixed(digits))));
    return { ...(box && { view: box.join(",") }), ...(camera && { camera: camera.join(",") }) };
  }

  /** Puts the painting, and the edge of its canvas, where the current view has them. */
  place() {
    const [view, facts, edge] = [this.#view, this.facts, element("canvas")];
    edge.hidden = !facts?.canvas;
    element("unturn").hidden = !(this.camera && this.orbit);
    if (!view || !facts) return;
    const [[left, , , top], [width, height]] = [this.#corners(view), this.size];
    /** @param {number[]} box */
    const onScreen = ([x0, y0, x1, y1]) => [x0 - left, top - y1, x1 - left, top - y0].map((length) => (length * width) / view.span);
    const painted = this.around(facts.view);
    const [right, down] = onScreen(this.#corners(painted));
    this.image.style.transform = `translate(${right}px, ${down}px) scale(${painted.span / view.span})`;
    this.frame.style.background = `linear-gradient(${facts.background} 0 0), #fff`;
    if (!facts.canvas) return;
    // An edge that is far off is brought to just outside the viewport.
    const [x0, y0, x1, y1] = onScreen(facts.canvas).map((at, side) => Math.max(-4, Math.min(at, [width, height][side % 2] + 4)));
    Object.assign(edge.style, { left: `${x0}px`, top: `${y0}px`, width: `${x1 - x0}px`, height: `${y1 - y0}px` });
  }

  /** @param {?View} view */
  look(view) {
    this.chosen = view;
    this.#changed();
  }

  /** @param {number} factor @param {{clientX: number, clientY: number}} [point] What stays in its place. */
  #zoom(factor, point) {
    const [view, { left, top, width, height }] = [this.#view, this.frame.getBoundingClientRect()];
    if (!view) return;
    const [right, up] = point ? [(point.clientX - left) / width - 0.5, (top + height / 2 - point.clientY) / width] : [0, 0];
    const finest = Math.max(Math.abs(view.x), Math.abs(view.y), 1e-80) * 1e-11;
    const span = Math.min(Math.max(view.span / factor, finest), 1e100);
    this.look({ x: view.x + right * (view.span - span), y: view.y + up * (view.span - span), span });
  }

  /** @param {number} right @param {number} down In pixels. @param {boolean} pans Even where it could orbit. */
  #drag(right, down, pans) {
    const view = this.#view;
    if (this.orbit && !pans) {
      const [azimuth, elevation] = this.camera ?? this.orbit;
      const angles = [(azimuth - right / 2) % 360, Math.max(-90, Math.min(90, elevation + down / 2))];
      this.camera = angles.map((angle) => Math.round(angle * 10) / 10);
      this.#changed();
    } else if (view) {
      const unit = view.span / this.size[0];
      this.look({ x: view.x - right * unit, y: view.y + down * unit, span: view.span });
    }
  }

  #heedPointers() {
    /** @type {Map<number, PointerEvent>} */
    const held = new Map();
    const isOnPicture = (/** @type {Event} */ event) => event.target === this.frame || event.target === this.image;
    const apart = (/** @type {PointerEvent} */ a, /** @type {PointerEvent} */ b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
    this.frame.addEventListener("pointerdown", (event) => {
      if (!isOnPicture(event)) return;
      held.set(event.pointerId, event);
      this.frame.setPointerCapture(event.pointerId);
    });
    this.frame.addEventListener("pointermove", (event) => {
      const [last, other] = [held.get(event.pointerId), [...held.values()].find(({ pointerId }) => pointerId !== event.pointerId)];
      if (!last) return;
      held.set(event.pointerId, event);
      const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY].map((way) => way / held.size);
      if (right || down) this.#drag(right, down, event.shiftKey || event.buttons !== 1 || other !== undefined);
      if (other) this.#zoom(apart(event, other) / apart(last, other), { clientX: (event.clientX + other.clientX) / 2, clientY: (event.clientY + other.clientY) / 2 });
    });
    this.frame.addEventListener("lostpointercapture", (event) => held.delete(event.pointerId));
    const scrolled = (/** @type {WheelEvent} */ event) => {
      if (!isOnPicture(event)) return;
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event);
    };
    this.frame.addEventListener("wheel", scrolled, { passive: false });
  }

  #heedKeys() {
    const [closer, further, fit] = [() => this.#zoom(ZOOM_STEP), () => this.#zoom(1 / ZOOM_STEP), () => this.look(null)];
    const arrow = (/** @type {number} */ right, /** @type {number} */ down) => (/** @type {KeyboardEvent} */ { shiftKey }) => {
      const step = this.orbit && !shiftKey ? KEY_STEP / 3 : KEY_STEP;
      this.#drag(right * step, down * step, shiftKey);
    };
    /** @type {Record<string, (event: KeyboardEvent) => void>} */
    const keys = {
      "+": closer, "=": closer, "-": further, 0: fit,
      ArrowLeft: arrow(1, 0), ArrowRight: arrow(-1, 0), ArrowUp: arrow(0, 1), ArrowDown: arrow(0, -1),
    };
    addEventListener("keydown", (event) => {
      const isOurs = event.target === document.body || (this.frame.contains(/** @type {Node} */ (event.target)) && event.target !== element("error"));
      if (!isOurs || event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
      event.preventDefault();
      keys[event.key](event);
    });
    element("zoom-in").onclick = closer;
    element("zoom-out").onclick = further;
    element("fit").onclick = element("refit").onclick = fit;
    element("unturn").onclick = () => {
      this.camera = null;
      this.frame.focus();
      fit();
    };
  }
}
