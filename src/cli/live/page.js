// The live page. The server paints every view; between its pictures, the last one is moved and scaled.
// Whatever comes from the script is put on the page as text only.

/** @typedef {{x: number, y: number, span: number}} View A centre, and the width of the viewport, in world units. */
/** @typedef {{name: string, value: unknown, text: string, default: unknown, whole: boolean, min: ?number, max: ?number}} Parameter */
/**
 * @typedef {object} State
 * @property {number} revision
 * @property {string} title
 * @property {boolean} running
 * @property {?{run: number, flat: boolean, camera: number[], segments: string, film: ?{frames: number, fps: number}}} picture
 * @property {?string} error
 * @property {string[]} warnings
 * @property {string} output
 * @property {Parameter[]} parameters
 * @property {string} seed
 * @property {?string[]} command
 * @property {?number[]} view
 * @property {?number[]} camera
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const viewport = element("viewport");
const picture = /** @type {HTMLImageElement} */ (element("picture"));
const seedField = /** @type {HTMLInputElement} */ (element("seed"));
const scrubber = /** @type {HTMLInputElement} */ (element("frame"));

/** @type {?State} */ let state = null;
/** @type {?View} The view that was chosen, or null to fit the drawing. */ let chosen = null;
/** @type {?View} The view of the picture on screen. */ let painted = null;
/** @type {?number[]} The angles that were chosen, or null for the script's own. */ let camera = null;
/** @type {?string} What went wrong with a picture or a download. */ let trouble = null;
/** @type {?AbortController} What calls off the slow picture that is on its way. */ let refining = null;
let painting = false;
let stale = false;
let frame = 0;
let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;

/** @typedef {{url: string, bytes: number, view: View, background: ?string}} Painting */
/** @type {Map<string, Painting>} The frames that have been fetched for this run and view, so that a loop plays at its rate. */
const kept = new Map();
const MOST_KEPT_BYTES = 3e8;
let keptFor = "";

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

const aspect = () => viewport.clientHeight / viewport.clientWidth;

/** @param {View} view */
const corners = ({ x, y, span }) => [x - span / 2, y - (span * aspect()) / 2, x + span / 2, y + (span * aspect()) / 2];

/** @param {number[]} box @returns {View} */
const around = ([x0, y0, x1, y1]) => ({ x: (x0 + x1) / 2, y: (y0 + y1) / 2, span: Math.max(x1 - x0, (y1 - y0) / aspect()) });

/** The options that say what is shown. @returns {Record<string, string>} */
function framing() {
  // Enough digits to place the view within a small part of a pixel.
  const digits = chosen ? Math.min(100, Math.max(0, 5 - Math.floor(Math.log10(chosen.span)))) : 0;
  return {
    ...(chosen && { view: corners(chosen).map((number) => Number(number.toFixed(digits))).join(",") }),
    ...(camera && { camera: camera.join(",") }),
  };
}

/** @param {string} path @param {Record<string, string>} query @param {RequestInit} [manner] */
async function ask(path, query, manner) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, manner);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {unknown} failure */
function complain(failure) {
  trouble = failure instanceof TypeError ? null : /** @type {Error} */ (failure).message;
  show();
}

/** @param {number} density Pixels to one of the page's. @param {Record<string, string>} extra @param {AbortSignal} [signal] */
async function fetchPicture(density, extra, signal) {
  const size = [viewport.clientWidth, viewport.clientHeight].map((side) => Math.max(1, Math.round(side * density))).join("x");
  const run = state?.picture?.run;
  const query = { ...framing(), size, hairline: String(density), frame: String(frame), ...extra };
  const key = JSON.stringify([run, query]);
  let next = kept.get(key);
  if (!next) {
    const response = await ask("/picture", query, { signal });
    const [blob, box] = [await response.blob(), String(response.headers.get("X-View")).split(",").map(Number)];
    next = { url: URL.createObjectURL(blob), bytes: blob.size, view: around(box), background: response.headers.get("X-Background") };
    const hasRoom = [...kept.values()].reduce((sum, { bytes }) => sum + bytes, 0) < MOST_KEPT_BYTES;
    if (state?.picture?.film && hasRoom && !("hasty" in extra)) kept.set(key, next);
  }
  await Object.assign(new Image(), { src: next.url }).decode();
  if (![...kept.values()].some(({ url }) => url === picture.src)) URL.revokeObjectURL(picture.src);
  picture.src = next.url;
  Object.assign(picture.dataset, { run: String(run), frame: query.frame, draft: String("draft" in extra) });
  painted = next.view;
  viewport.style.background = `linear-gradient(${next.background} 0 0), #fff`;
  trouble = null;
  show();
}

/** Forgets the kept frames if they are of another run or view, and says whether they were. */
function hasMoved() {
  const setting = JSON.stringify([state?.picture?.run, framing(), viewport.clientWidth, viewport.clientHeight]);
  if (setting === keptFor) return false;
  for (const { url } of kept.values()) URL.revokeObjectURL(url);
  kept.clear();
  keptFor = setting;
  return true;
}

/** Fetches the picture for the current view, one request at a time, and goes on while it plays. A slow one comes as a draft first. */
async function paint() {
  stale = true;
  refining?.abort();
  if (painting || !state?.picture) return;
  painting = true;
  picture.setAttribute("aria-busy", "true");
  for (let due = 0; stale; ) {
    stale = false;
    refining = null;
    const { flat, film } = state.picture;
    const [isNew, plays] = [hasMoved(), film && playing];
    frame %= film?.frames ?? 1;
    try {
      if (film ? isNew || !(flat || plays) : !flat) {
        await fetchPicture(0.6, { draft: "", hasty: "" });
        if (stale) continue;
      }
      if (film || !flat) refining = new AbortController();
      if (plays && !flat) await fetchPicture(0.6, { draft: "" }, refining?.signal);
      else await fetchPicture(Math.min(devicePixelRatio, 2), {}, refining?.signal);
      if (!film || !plays) continue;
      due = Math.max(due + 1000 / film.fps, performance.now());
      await pause(due - performance.now());
      if (playing && !stale) [frame, stale] = [frame + 1, true];
    } catch (failure) {
      if (!stale) complain(failure);
    }
  }
  painting = false;
  picture.removeAttribute("aria-busy");
}

/** @param {boolean} plays @param {number} from */
function play(plays, from) {
  [playing, frame] = [plays, from];
  show();
  paint();
}

/** @param {?View} view */
function look(view) {
  chosen = view;
  show();
  paint();
}

/** Zooms about a point, given in viewport widths from the centre. @param {number} factor */
function zoom(factor, right = 0, up = 0) {
  const view = chosen ?? painted;
  if (!view) return;
  const finest = Math.max(Math.abs(view.x), Math.abs(view.y), 1e-80) * 1e-11;
  const span = Math.min(Math.max(view.span / factor, finest), 1e100);
  look({ x: view.x + right * (view.span - span), y: view.y + up * (view.span - span), span });
}

/** @param {number} right @param {number} down In pixels. */
function pan(right, down) {
  const view = chosen ?? painted;
  const unit = view ? view.span / viewport.clientWidth : 0;
  if (view) look({ x: view.x - right * unit, y: view.y + down * unit, span: view.span });
}

/** @param {Record<string, string>} change */
const set = (change) => ask("/set", change, { method: "POST" }).catch(complain);

/** @param {string} word */
const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

const stem = () => (state?.title ?? "frond").replace(/\.[^.]*$/, "");

/** @param {string} id @param {?string} text @param {string} [holder] What to hide when there is no text. */
function write(id, text, holder) {
  if (element(id).textContent !== (text ?? "")) element(id).textContent = text;
  if (holder) element(holder).hidden = !text;
}

function show() {
  if (!state) return;
  const view = chosen ?? painted;
  if (view && painted) {
    const [from, to, unit] = [corners(painted), corners(view), viewport.clientWidth / view.span];
    picture.style.transform = `translate(${(from[0] - to[0]) * unit}px, ${(to[3] - from[3]) * unit}px) scale(${painted.span / view.span})`;
  }
  document.title = `${state.title} · Frond`;
  write("title", state.title);
  write("status", state.running ? "Running…" : state.error ? "Showing the last good picture" : (state.picture?.segments ?? ""));
  write("error", state.error ?? trouble, "error");
  write("output", [...state.warnings, state.output].filter(Boolean).join("\n"), "printed");
  write("hint", state.picture?.flat === false ? "Drag to orbit, Shift-drag to pan, scroll to zoom." : "Drag to pan, scroll to zoom.");
  const flags = Object.entries(framing()).map(([name, value]) => `--${name}=${value}`);
  const film = state.picture?.film;
  element("motion").hidden = element("gif").hidden = !film;
  if (film) {
    Object.assign(scrubber, { max: String(film.frames - 1), value: String(frame) });
    write("play", playing ? "Pause" : "Play");
    write("moment", `Frame ${frame} of ${film.frames}, at time ${(frame / film.frames).toFixed(3)}`);
  }
  write("command", state.command && [...state.command, ...flags, "-o", `${stem()}.${film ? "gif" : "svg"}`].map(quoted).join(" "), "reproduce");
  element("controls").hidden = !state.command;
  if (document.activeElement !== seedField) seedField.value = state.seed;
}

/** @param {Parameter} parameter */
function control(parameter) {
  const { name, min, max, whole } = parameter;
  const isColor = /^#[0-9a-f]{6}$/i.test(String(parameter.default));
  /** @type {Record<string, string>} */
  const types = { boolean: "checkbox", number: "number", string: isColor ? "color" : "text" };
  const type = types[typeof parameter.default];
  const row = Object.assign(document.createElement("label"), { className: "parameter", textContent: name });
  for (const kind of min !== null && max !== null ? [type, "range"] : [type]) {
    const input = Object.assign(document.createElement("input"), { type: kind, name, min: min ?? "", max: max ?? "" });
    input.step = whole ? "1" : kind === "range" ? String(Number(((Number(max) - Number(min)) / 200).toPrecision(1))) : "any";
    input.addEventListener(kind === "range" || kind === "color" ? "input" : "change", () => {
      const value = kind === "checkbox" ? String(input.checked) : input.value;
      set(value === "" && kind === "number" ? { name } : { name, value });
    });
    row.append(input);
  }
  return row;
}

/** Rebuilds the controls only when the declarations change, so that a drag goes on undisturbed. @param {Parameter[]} parameters */
function showParameters(parameters) {
  const list = element("parameters");
  const declared = JSON.stringify(parameters.map(({ value, text, ...declaration }) => declaration));
  if (list.dataset.declared !== declared) list.replaceChildren(...parameters.map(control));
  list.dataset.declared = declared;
  parameters.forEach(({ value }, index) => {
    for (const input of list.children[index].querySelectorAll("input")) {
      if (input !== document.activeElement) Object.assign(input, { value: String(value), checked: value === true });
    }
  });
}

/** @param {string} format */
async function download(format) {
  const blob = await (await ask("/download", { ...framing(), frame: String(frame), format })).blob();
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: `${stem()}.${format}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

viewport.addEventListener("wheel", (event) => {
  if (event.target === element("error")) return;
  event.preventDefault();
  const { left, top, width, height } = viewport.getBoundingClientRect();
  const factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002));
  zoom(factor, (event.clientX - left - width / 2) / width, (top + height / 2 - event.clientY) / width);
}, { passive: false });

viewport.addEventListener("pointerdown", (start) => {
  if (start.target !== viewport && start.target !== picture) return;
  const orbits = state?.picture?.flat === false && !start.shiftKey && start.button === 0;
  let last = start;
  viewport.setPointerCapture(start.pointerId);
  viewport.onpointermove = (event) => {
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    last = event;
    if (!orbits) return pan(right, down);
    const [azimuth, elevation] = camera ?? state?.picture?.camera ?? [0, 0];
    camera = [(azimuth - right / 2) % 360, Math.max(-90, Math.min(90, elevation + down / 2))].map((angle) => Math.round(angle * 10) / 10);
    look(chosen);
  };
});
viewport.addEventListener("lostpointercapture", () => (viewport.onpointermove = null));

/** @type {Record<string, () => void>} */
const keys = {
  "+": () => zoom(1.6), "=": () => zoom(1.6), "-": () => zoom(1 / 1.6), 0: () => look(null),
  ArrowLeft: () => pan(60, 0), ArrowRight: () => pan(-60, 0), ArrowUp: () => pan(0, 60), ArrowDown: () => pan(0, -60),
};
addEventListener("keydown", (event) => {
  if (!(event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey)) keys[event.key]?.();
});
element("zoom-in").onclick = keys["+"];
element("zoom-out").onclick = keys["-"];
element("fit").onclick = keys[0];

/** @param {bigint} step */
function stepSeed(step) {
  if (!state || BigInt(state.seed) + step < 0n) return;
  state.seed = String(BigInt(state.seed) + step);
  set({ seed: state.seed });
}
element("previous").onclick = () => stepSeed(-1n);
element("next").onclick = () => stepSeed(1n);
seedField.onchange = () => set({ seed: seedField.value.trim() });
for (const button of element("downloads").querySelectorAll("button")) {
  button.onclick = async () => {
    button.disabled = true;
    await download(String(button.dataset.format)).catch(complain);
    button.disabled = false;
  };
}
element("play").onclick = () => play(!playing, frame);
scrubber.oninput = () => play(false, Number(scrubber.value));
new ResizeObserver(paint).observe(viewport);

for (let known = ""; ; ) {
  try {
    const before = state;
    state = /** @type {State} */ (await (await ask("/state", { known })).json());
    if (!before) [camera, chosen] = [state.camera, state.view && around(state.view)];
    if (known === "" || state.picture?.run !== before?.picture?.run) paint();
    known = String(state.revision);
    showParameters(state.parameters);
    show();
    // A script that prints without end must not keep the page busy.
    if (state.running && before?.running) await pause(50);
  } catch {
    write("status", "Frond has stopped. Waiting for it…");
    known = "";
    await pause(1000);
  }
}

export {};
