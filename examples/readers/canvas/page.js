// Fits a scene to the window, colours it by depth, and names what is under the pointer.
/** @import { Mark, Scene, Shape } from "../types.js" */
import { onScene } from "../scene.js";
import { draw, takePen, trace, unfold } from "./draw.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const depth = /** @type {HTMLInputElement} */ (document.querySelector("#depth"));
const list = /** @type {HTMLElement} */ (document.querySelector("#labels"));
const ctx = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** @type {Scene} */
let scene = { shapes: [] };
/** @type {Mark[]} What the pointer can find: the first mark that has a label, and all that may cover it. */
let targets = [];
let labelled = false;

/** Sizes the canvas to the scene's frame, and returns the matrix from the world to its pixels. */
function fit() {
  const { min, max } = scene.canvas ?? scene.bounds ?? { min: [-1, -1], max: [1, 1] };
  const margin = scene.canvas ? 0 : 0.05 * Math.max(max[0] - min[0], max[1] - min[1]) || 1;
  const [width, height] = [max[0] - min[0] + 2 * margin, max[1] - min[1] + 2 * margin];
  const scale = Math.min(main.clientWidth / width, main.clientHeight / height) * devicePixelRatio;
  [canvas.width, canvas.height] = [Math.round(width * scale), Math.round(height * scale)];
  canvas.style.width = `${canvas.width / devicePixelRatio}px`;
  return [scale, 0, 0, -scale, (margin - min[0]) * scale, (max[1] + margin) * scale];
}

/** Passes the marks on, from blue at the trunk to red at the tips if that is asked for. @param {number[]} view */
function* marks(view) {
  const depths = (depth.checked && scene.skeleton?.depths) || [];
  const deepest = depths.reduce((a, b) => Math.max(a, b), 1);
  for (const mark of unfold(scene, view)) {
    if (targets.length || (labelled && labels(mark).length)) targets.push(mark);
    const level = depths[mark.pen.node ?? -1];
    if (level === undefined) {
      yield mark;
      continue;
    }
    const color = `hsl(${240 * (1 - level / deepest)} 100% 40%)`;
    const fill = mark.shape.fill === null ? null : color;
    yield { ...mark, pen: { ...mark.pen, color }, shape: { ...mark.shape, fill, gradient: undefined } };
  }
}

/** The id, the data and the groups of a shape, then those of what placed it, and so on outward. @param {Mark} mark */
function labels(mark) {
  const found = [];
  for (let /** @type {Mark<Shape> | undefined} */ at = mark; at; at = at.outer) {
    const { id, data } = at.shape;
    if (id !== undefined || data !== undefined) found.push({ name: id, data });
    for (let index = at.shape.group ?? -1; scene.groups?.[index];) {
      const { name, text, data, parent } = scene.groups[index];
      found.push({ name: name ?? text, data });
      index = typeof parent === "number" && parent < index ? parent : -1;
    }
  }
  return found;
}

/** Whether a mark paints this pixel. @param {Mark} mark @param {number} x @param {number} y */
function covers(mark, x, y) {
  const { shape, pen } = mark;
  ctx.beginPath();
  trace(ctx, mark);
  if (shape.type !== "polyline" && shape.fill !== null && ctx.isPointInPath(x, y, shape.fill_rule)) return true;
  takePen(ctx, mark, 5 * devicePixelRatio); // A hairline is easier to hit than it looks.
  return (shape.type === "polyline" || shape.outline) && pen.width !== 0 && ctx.isPointInStroke(x, y);
}

function paint() {
  const view = fit();
  targets = [];
  list.replaceChildren();
  draw(ctx, scene, view, { hairline: devicePixelRatio, marks: marks(view) });
}

onScene((opened) => {
  if (opened.dimensions === 3) throw new Error("This scene has three dimensions. Open it in the three.js page.");
  scene = opened;
  labelled = [scene, ...(scene.parts ?? [])].some(({ shapes }) =>
    shapes.some((s) => "group" in s || "id" in s || "data" in s),
  );
  depth.disabled = !scene.skeleton;
  paint();
});
depth.addEventListener("change", paint);
addEventListener("resize", paint);
canvas.addEventListener("pointerleave", () => list.replaceChildren());
canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
  const mark = targets.findLast((mark) => covers(mark, offsetX * devicePixelRatio, offsetY * devicePixelRatio));
  const items = (mark ? labels(mark) : []).map(({ name, data }) => {
    const item = document.createElement("li");
    item.textContent = [typeof name === "string" ? name : JSON.stringify(name), JSON.stringify(data)].join(" ").trim();
    return item;
  });
  list.replaceChildren(...items);
});
