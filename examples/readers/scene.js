// Opens and checks a scene, for both pages.
/** @import { Listed, Scene, Shape } from "./types.js" */
import { apart } from "./canvas/draw.js";

const LIMIT = 20_000_000;

/** Parses a scene, or throws an error that says why it will not be drawn. @param {string} text @returns {Scene} */
export function parseScene(text) {
  const scene = JSON.parse(text);
  if (scene?.format !== "frond-scene" || !Array.isArray(scene.shapes)) throw new Error("This is not a Frond scene.");
  if (scene.version !== 2) {
    throw new Error(`This scene has version ${scene.version}, not 2. Write it with frond --scene-version 2.`);
  }
  const weight = (/** @type {Shape} */ shape) =>
    "contours" in shape ? [...shape.contours, ...(shape.spine ?? [])].reduce((n, c) => n + c.points.length, 1) : 1;
  if (measure(scene, weight).total > LIMIT) {
    throw new Error(
      `This scene is too large: it unfolds to more than ${LIMIT.toLocaleString("en")} shapes and points.`,
    );
  }
  return scene;
}

/**
 * Adds up a weight over all that each part draws, and over the whole scene, without unfolding anything.
 * @param {Scene} scene @param {(shape: Shape) => number} weight
 */
export function measure(scene, weight) {
  /** @type {number[]} */
  const parts = [];
  const sum = (/** @type {Listed[]} */ shapes) => {
    let total = 0;
    for (const shape of shapes.flatMap(apart)) total += weight(shape) + (shape.type === "part" ? parts[shape.part] : 0);
    if (Number.isNaN(total)) throw new Error("A part is missing, or is not listed before the parts that place it.");
    return total;
  };
  for (const part of scene.parts ?? []) parts.push(sum(part.shapes));
  return { parts, total: sum(scene.shapes) };
}

/**
 * Calls `show` with each scene that is picked, dropped or named by ?scene=URL. The outcome goes into #status.
 * @param {(scene: Scene) => void} show
 */
export function onScene(show) {
  const picker = /** @type {HTMLInputElement} */ (document.querySelector("#file"));
  const status = /** @type {HTMLElement} */ (document.querySelector("#status"));
  /** @param {string} name @param {() => Promise<string>} read */
  async function open(name, read) {
    status.className = "busy";
    status.textContent = `Reading ${name}`;
    try {
      show(parseScene(await read()));
      status.className = "shown";
      status.textContent = name;
    } catch (error) {
      status.className = "failed";
      status.textContent = `${name}: ${error instanceof Error ? error.message : error}`;
    }
  }
  const openFile = (/** @type {File | undefined} */ file) => file && open(file.name, () => file.text());
  picker.addEventListener("change", () => openFile(picker.files?.[0]));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    openFile(event.dataTransfer?.files[0]);
  });
  const url = new URLSearchParams(location.search).get("scene");
  if (!url) return;
  open(url, async () => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    return response.text();
  });
}
