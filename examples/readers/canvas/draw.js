// Draws a flat Frond scene, version 2, on a canvas. It needs no other file. y points up, so `view` should mirror.
/** @import { Gradient, Listed, Mark, Pen, Placement, Scene, Shape } from "../types.js" */
/** @typedef {CanvasRenderingContext2D} Context */

/** @type {Pen} */
const PEN = { color: "#000000", width: null, opacity: 1, cap: "round", join: "round", miter_limit: 4 };
/** @type {(m: number[], p: number[], w?: number) => [number, number]} */
const at = (m, [x, y], w = 1) => [m[0] * x + m[2] * y + m[4] * w, m[1] * x + m[3] * y + m[5] * w];
/** @type {(m: number[], n: number[]) => [number, number, number, number, number, number]} */
const times = (m, [a, b, c, d, e, f]) => [...at(m, [a, b], 0), ...at(m, [c, d], 0), ...at(m, [e, f])];

/** Makes polylines of a list of lines. @param {Listed} shape @returns {Shape[]} */
export function apart(shape) {
  if (shape.type !== "lines") return [shape];
  const pen = (/** @type {number} */ i) => ({ color: shape.colors[i], width: shape.widths[i] });
  return shape.lines.map((points, i) => ({ ...shape, ...pen(i), type: "polyline", contours: [{ points }] }));
}

/** Yields each shape in each of its places, in paint order. @param {Scene} scene @param {number[]} view */
export function* unfold(scene, view) {
  // Parts can nest too deep for a recursion.
  /** @type {{ shapes: Iterator<Shape>, outer?: Mark<Placement> }[]} */
  const stack = [{ shapes: scene.shapes.flatMap(apart).values() }];
  for (let continues = false; stack.length;) {
    const { shapes, outer } = stack[stack.length - 1];
    const { done, value } = shapes.next();
    if (done && stack.pop()) continue;
    const { pen: from = PEN, matrix = view } = outer ?? {};
    const shape = { ...scene.styles?.[value.style ?? -1], ...value };
    const pen = { ...from, ...shape, opacity: from.opacity * (shape.opacity ?? 1) };
    if (pen.width) pen.width *= shape.width_scale ?? 1;
    if (shape.join) pen.miter_limit = shape.miter_limit ?? 4;
    continues ||= shape.continues;
    if (shape.type === "part") {
      const placed = { shape, pen, matrix: times(matrix, shape.matrix), outer };
      stack.push({ shapes: (scene.parts ?? [])[shape.part].shapes.flatMap(apart).values(), outer: placed });
    } else yield /** @type {Mark} */ ({ shape, pen, matrix, outer, continues });
    if (shape.type === "polyline") continues = false;
  }
}

/** Adds a shape to the current path. `joined` goes on from its end. @param {Context} ctx @param {Mark} mark */
export function trace(ctx, { shape, matrix: m }, joined = false) {
  if ("radius" in shape) {
    ctx.setTransform(...times(m, [1, 0, 0, 1, ...shape.center]));
    ctx.arc(0, 0, shape.radius, 0, 2 * Math.PI);
    return ctx.closePath();
  }
  ctx.resetTransform();
  shape.contours.forEach(({ points, closed, curves = [] }, index) => {
    if (index > 0 || !joined) ctx.moveTo(...at(m, points[0]));
    let next = 1;
    for (const { from, to, controls } of curves) {
      while (next <= from) ctx.lineTo(...at(m, points[next++]));
      ctx.bezierCurveTo(...at(m, controls[0]), ...at(m, controls[1]), ...at(m, points[to % points.length]));
      next = to + 1;
    }
    while (next < points.length) ctx.lineTo(...at(m, points[next++]));
    const [x, y] = at(m, points[0]); // A canvas gives no caps to a line of no length.
    if (!joined && points.every((p) => p[0] === points[0][0] && p[1] === points[0][1])) ctx.lineTo(x + 0.01, y);
    if (closed || shape.type === "polygon") ctx.closePath();
  });
}

/** Readies the context for a stroke, which the matrix scales. @param {Context} ctx @param {Mark} mark */
export function takePen(ctx, { pen, matrix }, hairline = 1) {
  if (pen.width === null) ctx.resetTransform();
  else ctx.setTransform(matrix[0], matrix[1], matrix[2], matrix[3], 0, 0);
  [ctx.strokeStyle, ctx.globalAlpha, ctx.lineWidth] = [pen.color, pen.opacity, pen.width ?? hairline];
  [ctx.lineCap, ctx.lineJoin, ctx.miterLimit] = [pen.cap, pen.join, pen.miter_limit];
}

/** Leaves the context in its coordinates. @type {(c: Context, g: Gradient, m: number[]) => CanvasGradient} */
function gradient(ctx, { type, origin, axes: [u, v], focus: [x, y] = [0, 0], stops }, m) {
  ctx.setTransform(...times(m, [u[0], u[1], v[0], v[1], origin[0], origin[1]]));
  const paint = type === "linear" ? ctx.createLinearGradient(0, 0, 1, 0) : ctx.createRadialGradient(x, y, 0, 0, 0, 1);
  const hex = (/** @type {number} */ opacity) => (256 + Math.round(opacity * 255)).toString(16).slice(1);
  for (const { position, color, opacity } of stops) {
    paint.addColorStop(position, opacity === undefined ? color : color.slice(0, 7) + hex(opacity));
  }
  return paint;
}

/** @param {Context} ctx @param {Scene} scene @param {number[]} view The matrix from the world to pixels. */
export function draw(ctx, scene, view, { hairline = 1, marks = unfold(scene, view) } = {}) {
  const { background = "#ffffff", background_gradient: sky } = scene;
  ctx.reset();
  ctx.rect(0, 0, ctx.canvas.width, ctx.canvas.height);
  ctx.fillStyle = sky ? gradient(ctx, sky, view) : (background ?? "transparent");
  ctx.fill();
  /** @type {Mark | undefined} The line in the current path. It is not stroked yet, since the next may continue it. */
  let line;
  let start = [0, 0];
  let ring = false; // A line that is continued back to its start is closed.
  const finish = () => {
    if (ring) ctx.closePath();
    if (line) takePen(ctx, line, hairline);
    if (line && line.pen.width !== 0) ctx.stroke();
    ctx.beginPath();
  };
  for (const mark of marks) {
    const { shape, pen, matrix } = mark;
    const joined = mark.continues && shape.type === "polyline" && line?.shape.type === "polyline";
    if (!joined) finish();
    trace(ctx, mark, joined);
    if (!joined) line = shape.type === "polyline" || shape.outline ? mark : undefined;
    const last = shape.type === "polyline" && shape.contours.at(-1)?.points;
    if (last && (!joined || shape.contours.length > 1)) start = at(matrix, last[0]);
    ring = !!last && !!joined && at(matrix, last[last.length - 1]).every((n, i) => Math.abs(n - start[i]) < 0.01);
    if (shape.type === "polyline" || shape.fill === null) continue;
    ctx.globalAlpha = pen.opacity;
    ctx.fillStyle = shape.gradient ? gradient(ctx, shape.gradient, matrix) : (shape.fill ?? pen.color);
    ctx.fill(shape.fill_rule ?? "nonzero");
  }
  finish();
}
