// Shows a scene in three.js, and sways it if it has a skeleton.
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { onScene } from "../scene.js";
import { buildModel } from "./model.js";
import { swaying } from "./sway.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const wind = /** @type {HTMLInputElement} */ (document.querySelector("#wind"));
if (matchMedia("(prefers-reduced-motion)").matches) wind.value = "0";

export const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
const camera = new THREE.PerspectiveCamera(25);
const controls = new OrbitControls(camera, canvas);
const sun = new THREE.DirectionalLight("white", 2);
sun.position.set(-1, 2, 1.5);
export const world = new THREE.Scene().add(sun, new THREE.HemisphereLight("white", "#998877", 1.6));

let model = buildModel({ shapes: [] });
/** @type {ReturnType<typeof swaying> | undefined} */
let sway;
let size = 1;
let requested = false;

/** Asks for one frame. While the wind blows, each frame asks for the next. */
function redraw() {
  if (requested) return;
  requested = true;
  requestAnimationFrame((milliseconds) => {
    requested = false;
    if (sway) model.pose(sway(milliseconds / 1000, wind.valueAsNumber));
    // A short range of depths keeps the layers of a flat scene apart.
    camera.near = Math.max(controls.getDistance() - size, size / 100);
    camera.far = controls.getDistance() + 2 * size;
    camera.updateProjectionMatrix();
    renderer.render(world, camera);
    if (sway && wind.valueAsNumber) redraw();
  });
}

function resize() {
  renderer.setPixelRatio(devicePixelRatio);
  renderer.setSize(main.clientWidth, main.clientHeight);
  camera.aspect = main.clientWidth / main.clientHeight;
  redraw();
}

onScene((scene) => {
  const built = buildModel(scene);
  for (const mesh of model.group.removeFromParent().children) {
    if (mesh instanceof THREE.InstancedMesh) mesh.dispose();
    if (mesh instanceof THREE.Mesh) [mesh.geometry, mesh.material].forEach((held) => held.dispose());
  }
  model = built;
  sway = scene.skeleton && swaying(scene.skeleton);
  wind.disabled = !sway;
  world.add(model.group);
  world.background = scene.background === null ? null : new THREE.Color(scene.background?.slice(0, 7) ?? "white");

  const box = new THREE.Box3().setFromObject(model.group);
  const [azimuth, elevation] = (scene.camera ?? [0, 0]).map(THREE.MathUtils.degToRad);
  size = box.getSize(new THREE.Vector3()).length() || 1;
  box.getCenter(controls.target);
  const distance = (2.4 * size) / Math.min(camera.aspect, 1);
  camera.position.setFromSphericalCoords(distance, Math.PI / 2 - elevation, azimuth).add(controls.target);
  controls.update();
  redraw();
});
controls.addEventListener("change", redraw);
wind.addEventListener("input", redraw);
addEventListener("resize", resize);
resize();
