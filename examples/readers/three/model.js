// Turns a Frond scene, version 2, into a few three.js meshes. Stems, dots and the fills of each part are instanced.
/** @import { Contour, Listed, Path, Pen, Placement, Point, Round, Scene, Shape } from "../types.js" */
import * as THREE from "three";
import { apart } from "../canvas/draw.js";
import { measure } from "../scene.js";

const { Matrix4, Quaternion, Vector2, Vector3 } = THREE;
const LIMIT = 1_000_000;
const [X, Z] = [new Vector3(1, 0, 0), new Vector3(0, 0, 1)];
const vector = (/** @type {Point} */ [x, y, z = 0]) => new Vector3(x, y, z);
const color = (/** @type {string} */ hex) => new THREE.Color(hex.slice(0, 7));

/** @typedef {Pick<Pen, "color" | "width" | "node">} Ink */
/** @typedef {{ matrix: THREE.Matrix4, color: string, node?: number }} Instance */
/** @typedef {{ point: THREE.Vector3, color: string, node?: number }} Corner */

/**
 * The corners of the triangles that fill a polygon. A ring within an odd number of others is a hole.
 * @param {Contour[]} contours
 */
function triangles(contours) {
  const rings = contours.map(({ points }) => points.map(vector));
  if (rings.length === 1 && rings[0].length === 3) return rings[0];
  const normal = new Vector3();
  rings[0]?.forEach((p, i, ring) => normal.add(p.clone().cross(ring[(i + 1) % ring.length])));
  const turn = new Quaternion().setFromUnitVectors(normal.lengthSq() ? normal.normalize() : Z, Z);
  const project = (/** @type {THREE.Vector3} */ p) => new Vector2().copy(p.clone().applyQuaternion(turn));
  const flat = rings.map((ring) => ring.map((source) => Object.assign(project(source), { source })));
  /** @type {(p: THREE.Vector2, ring: THREE.Vector2[]) => boolean} */
  const within = ({ x, y }, ring) =>
    ring.reduce((odd, a, i) => {
      const b = ring[(i + 1) % ring.length];
      return odd !== (a.y > y !== b.y > y && x < a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y));
    }, false);
  const around = flat.map((ring) => flat.filter((other) => other !== ring && within(ring[0], other)));
  return flat.flatMap((ring, i) => {
    if (around[i].length % 2) return [];
    const holes = flat.filter((_, j) => around[j].length === around[i].length + 1 && around[j].includes(ring));
    const indices = THREE.ShapeUtils.triangulateShape(ring, holes).flat();
    const corners = [ring, ...holes].flat();
    return indices.map((index) => corners[index].source);
  });
}

/** @param {Corner[]} corners */
function surface(corners) {
  const geometry = new THREE.BufferGeometry().setFromPoints(corners.map(({ point }) => point));
  const colors = corners.flatMap((corner) => color(corner.color).toArray());
  return geometry.setAttribute("color", new THREE.Float32BufferAttribute(colors, 3));
}

/**
 * The matrix that scales a unit shape, turns one of its axes toward a direction, and moves it to a place.
 * @type {(at: THREE.Vector3, axis: THREE.Vector3, to: THREE.Vector3, size: Point) => THREE.Matrix4}
 */
const place = (at, axis, to, size) =>
  new Matrix4().compose(at, new Quaternion().setFromUnitVectors(axis, to.clone().normalize()), vector(size));

/**
 * Returns the meshes as a `group`, and `pose`, which moves all that each node carries by that node's matrix.
 * @param {Scene} scene
 */
export function buildModel(scene) {
  const flat = scene.dimensions !== 3;
  const size = (scene.bounds && vector(scene.bounds.min).distanceTo(vector(scene.bounds.max))) || 1;
  // In a flat scene, each shape lies a little in front of the one before it.
  const counts = measure(scene, () => 1);
  const lift = flat ? (0.02 * size) / counts.total : 0;

  /** @type {Map<THREE.BufferGeometry, Instance[]>} */
  const batches = new Map();
  /** @type {Corner[]} The fills that are not reused, in the world. */
  const loose = [];
  let total = 0;
  /** @type {(geometry: THREE.BufferGeometry, matrix: THREE.Matrix4, color: string, node?: number) => void} */
  const add = (geometry, matrix, color, node) => {
    if (++total > LIMIT) throw new Error("This scene is too large: it needs more than a million instances.");
    if (!batches.has(geometry)) batches.set(geometry, []);
    batches.get(geometry)?.push({ matrix, color, node });
  };
  const disc = new THREE.CircleGeometry(1, 32);
  const ball = flat ? disc : new THREE.SphereGeometry(1, 8, 6);
  const stem = flat
    ? new THREE.PlaneGeometry(1, 2)
    : new THREE.CylinderGeometry(1, 1, 1, 8, 1, true).rotateZ(Math.PI / 2);
  stem.translate(0.5, 0, 0);
  [disc.name, ball.name, stem.name] = ["discs", "balls", "stems"];

  /** Draws a stem for each step, and a ball at each point. @type {(c: Contour[], pen: Ink, m: THREE.Matrix4) => void} */
  function stroke(contours, pen, matrix) {
    const hairline = size / 1000 / matrix.getMaxScaleOnAxis();
    for (const { points, closed, widths } of contours) {
      points.forEach((point, i) => {
        const r = (widths?.[i] ?? pen.width ?? hairline) / 2;
        if (!r) return;
        const from = vector(point);
        const step = vector(points[i + 1] ?? (closed ? points[0] : point)).sub(from);
        add(ball, place(from, Z, Z, [r, r, r]).premultiply(matrix), pen.color, pen.node);
        if (step.length())
          add(stem, place(from, X, step, [step.length(), r, r]).premultiply(matrix), pen.color, pen.node);
      });
    }
  }

  /** @type {(s: Path | Round, pen: Ink, m: THREE.Matrix4) => void} */
  function paint(shape, pen, matrix) {
    const fill = shape.fill === undefined ? pen.color : shape.fill;
    if ("radius" in shape) {
      const r = shape.radius;
      const unit = place(vector(shape.center), Z, vector(shape.normal ?? [0, 0, 1]), [r, r, r]);
      if (fill) add(shape.type === "dot" ? ball : disc, matrix.clone().multiply(unit), fill, pen.node);
      if (!shape.outline) return;
      const rim = Array.from({ length: 48 }, (_, i) =>
        X.clone()
          .applyAxisAngle(Z, (i * Math.PI) / 24)
          .applyMatrix4(unit),
      );
      return stroke([{ points: rim.map((p) => p.toArray()), closed: true }], pen, matrix);
    }
    if (shape.type === "polyline") return stroke(shape.contours, pen, matrix);
    if (fill && shape.spine && !flat) stroke(shape.spine, { ...pen, color: fill }, matrix);
    else if (fill) {
      for (const p of triangles(shape.contours))
        loose.push({ point: p.clone().applyMatrix4(matrix), color: fill, node: pen.node });
    }
    if (loose.length > 5 * LIMIT) throw new Error("This scene is too large: its fills have too many corners.");
    if (shape.outline)
      stroke(
        shape.contours.map(({ points }) => ({ points, closed: true })),
        pen,
        matrix,
      );
  }

  /**
   * Splits a part's shapes into two surfaces, one in its own colours and one in the outer pen's, and the rest.
   * The scene's own shapes have no name, and all go into the rest.
   * @param {Listed[]} shapes
   */
  function prepare(shapes, name = "") {
    /** @type {[Corner[], Corner[], { shape: Shape, z: number }[]]} */
    const [colored, plain, rest] = [[], [], []];
    let order = 0;
    for (const listed of shapes.flatMap(apart)) {
      const shape = { ...scene.styles?.[listed.style ?? -1], ...listed };
      const z = lift * order;
      order += 1 + (shape.type === "part" ? counts.parts[shape.part] : 0);
      if (
        name &&
        shape.type === "polygon" &&
        shape.fill !== null &&
        shape.node === undefined &&
        (flat || !shape.spine)
      ) {
        const own = shape.fill ?? shape.color;
        for (const p of triangles(shape.contours))
          (own ? colored : plain).push({ point: p.clone().setZ(p.z + z), color: own ?? "#ffffff" });
        if (shape.outline) rest.push({ shape: { ...shape, fill: null }, z: z + lift / 2 });
      } else rest.push({ shape, z });
    }
    const [own, tinted] = [colored, plain].map(
      (corners) => corners.length && Object.assign(surface(corners), { name }),
    );
    return { own, tinted, rest };
  }

  const parts = (scene.parts ?? []).map(({ shapes }, index) => prepare(shapes, `part ${index}`));
  /** @type {{ part: ReturnType<typeof prepare>, outer: Ink, matrix: THREE.Matrix4 }[]} */
  const stack = [{ part: prepare(scene.shapes), outer: { color: "#000000", width: null }, matrix: new Matrix4() }];
  for (let next; (next = stack.pop());) {
    const { part, outer, matrix } = next;
    if (part.own) add(part.own, matrix, "#ffffff", outer.node);
    if (part.tinted) add(part.tinted, matrix, outer.color, outer.node);
    for (const { shape, z } of part.rest) {
      const { color = outer.color, width = outer.width, node = outer.node, width_scale = 1 } = shape;
      const pen = { color, width: width && width * width_scale, node };
      const lifted = new Matrix4().makeTranslation(0, 0, z).premultiply(matrix);
      if (shape.type === "part")
        stack.push({ part: parts[shape.part], outer: pen, matrix: lifted.multiply(placement(shape)) });
      else paint(shape, pen, lifted);
    }
  }

  const material = (/** @type {boolean} */ vertexColors) =>
    flat
      ? new THREE.MeshBasicMaterial({ vertexColors, side: THREE.DoubleSide })
      : new THREE.MeshLambertMaterial({ vertexColors, side: THREE.DoubleSide, flatShading: true });
  const fills = Object.assign(new THREE.Mesh(surface(loose), material(true)), { name: "fills", frustumCulled: false });
  const meshes = [...batches].map(([geometry, instances]) => {
    const mesh = new THREE.InstancedMesh(geometry, material(geometry.hasAttribute("color")), instances.length);
    instances.forEach((instance, i) => mesh.setColorAt(i, color(instance.color)));
    return { mesh: Object.assign(mesh, { name: geometry.name, frustumCulled: false }), instances };
  });

  /** @param {THREE.Matrix4[]} frames One for each node, or none for the scene at rest. */
  function pose(frames) {
    const [still, moved, spot] = [new Matrix4(), new Matrix4(), new Vector3()];
    const frame = (node = -1) => frames[node] ?? still;
    for (const { mesh, instances } of meshes) {
      instances.forEach(({ matrix, node }, i) => mesh.setMatrixAt(i, moved.multiplyMatrices(frame(node), matrix)));
      mesh.instanceMatrix.needsUpdate = true;
    }
    const { position } = fills.geometry.attributes;
    loose.forEach(({ point, node }, i) => position.setXYZ(i, ...spot.copy(point).applyMatrix4(frame(node)).toArray()));
    position.needsUpdate = true;
  }
  pose([]);
  return { group: new THREE.Group().add(fills, ...meshes.map(({ mesh }) => mesh)), pose };
}

/** @param {Placement} shape */
function placement({ matrix }) {
  const [a, b, c, d, e, f] = matrix;
  return new Matrix4().fromArray(matrix.length === 16 ? matrix : [a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, e, f, 0, 1]);
}
