// Bends a skeleton in the wind.
/** @import { Skeleton } from "../types.js" */
import { Matrix4, Vector3 } from "three";

/**
 * Returns a function that gives each node's matrix, from its place at rest to its place in the wind.
 * Each step turns about its start, and takes along all that grows from it. So no step stretches or comes loose.
 * @param {Skeleton} skeleton
 */
export function swaying({ points, parents, carriers = parents, radii }) {
  const places = points.map(([x, y, z = 0]) => new Vector3(x, y, z));
  const lengths = parents.map((parent, node) => (parent < 0 ? 0 : places[node].distanceTo(places[parent])));
  const reaches = [...lengths];
  carriers.forEach((carrier, node) => (reaches[node] += reaches[carrier] ?? 0));
  const [longest, thickest] = [reaches, radii].map((list) => list.reduce((a, b) => Math.max(a, b), 0) || 1);
  const frames = points.map(() => new Matrix4());
  const [turn, pivot] = [new Matrix4(), new Vector3()];

  return (/** @type {number} */ seconds, /** @type {number} */ wind) => {
    parents.forEach((parent, node) => {
      if (parent < 0) return carriers[node] < 0 || frames[node].copy(frames[carriers[node]]);
      const start = places[parent];
      const phase = 1.6 * seconds - (2 * (start.x + start.z)) / longest;
      const gust = 0.4 + Math.sin(phase) + 0.3 * Math.sin(2.7 * phase + (9 * start.y) / longest);
      const give = 0.35 - (0.25 * radii[node]) / thickest; // Thin steps bend more.
      turn.makeRotationZ((-wind * gust * give * lengths[node]) / longest);
      turn.setPosition(pivot.copy(start).applyMatrix4(turn).negate().add(start));
      frames[node].multiplyMatrices(frames[parent], turn);
    });
    return frames;
  };
}
