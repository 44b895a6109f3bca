// The two pages, as a user meets them.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { frond, open, pictures, read, run, scratch, write } from "./browser.js";

const screenshot = (page, name) => page.screenshot({ path: join(pictures, `${name}.png`) });
const status = (page) =>
  page.locator("#status").evaluate(({ className, textContent }) => `${className} ${textContent}`);

// With this view the canvas is 600 pixels square, and a unit is 30 pixels.
const VIEW = ["--view=-10,-10,10,10"];
const spot = (x, y) => ({ x: 300 + 30 * x, y: 300 - 30 * y });
const colorAt = (page, ...point) =>
  page
    .locator("canvas")
    .evaluate(
      (canvas, { x, y }) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data].slice(0, 3),
      spot(...point),
    );
async function labelsAt(page, ...point) {
  await page.hover("canvas", { position: spot(...point) });
  return page.locator("#labels li").allTextContents();
}

for (const reader of ["canvas", "three"]) {
  test(`${reader}: says why it refuses a file, and then opens another`, async (t) => {
    const loop = [{ type: "part", part: 0, matrix: [1, 0, 0, 1, 0, 0] }];
    const page = await open(t, reader, "absent");
    assert.match(await status(page), /^failed .*404/);
    for (const [name, outcome] of [
      [write("other", { format: "other", shapes: [] }), /^failed .*not a Frond scene/],
      [write("old", { version: 1, shapes: [] }), /^failed .*version 1, not 2/],
      [write("cycle", { parts: [{ shapes: loop }], shapes: loop }), /^failed .*not listed before/],
      [await frond("dragon", { flags: ["-D", "order=40"] }), /^failed .*too large/],
      [write("empty", { shapes: [], bounds: null }), /^shown empty/],
      [await frond("square"), /^shown square/],
    ]) {
      await page.setInputFiles("#file", join(scratch, `${name}.json`));
      await page.locator("#status:not(.busy)", { hasText: name }).waitFor();
      assert.match(await status(page), outcome);
    }
  });
}

test("canvas: draws a dropped file whose parts nest 20,000 deep", async (t) => {
  const place = (part) => ({ shapes: [{ type: "part", part, matrix: [1, 0, 0, 1, 0, 0] }] });
  const dot = { shapes: [{ type: "dot", center: [0, 0], radius: 1, color: "#ff0000" }] };
  const parts = [dot, ...Array.from({ length: 20_000 }, (_, i) => place(i))];
  const scene = read(write("deep", { canvas: { min: [-10, -10], max: [10, 10] }, parts, ...place(20_000) }));
  const page = await open(t, "canvas");
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "deep.json"));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, JSON.stringify(scene));
  await page.waitForSelector("#status.shown, #status.failed");
  assert.deepEqual(await colorAt(page, 0, 0), [255, 0, 0]);
});

test("canvas: sends a scene in 3D to the other page", async (t) => {
  assert.match(await status(await open(t, "canvas", await frond("hilbert-3d"))), /^failed .*three dimensions/);
});

test("canvas: colours by depth, and a leaf takes its twig's", async (t) => {
  const source = `(define leaf (with-scene (filled (circle 1.5))))
    (pen-width 1) (left 90) (forward 4)
    (with-copy (left 90) (forward 4) (with-copy (left 90) (forward 6) (draw-scene leaf))) (forward 4)`;
  const page = await open(t, "canvas", await frond("depths", { source, flags: ["--skeleton", ...VIEW] }));
  const colors = () =>
    Promise.all(
      [
        [0, 6],
        [-2, 4],
        [-4, 2],
        [-5, -2],
      ].map((point) => colorAt(page, ...point)),
    );
  assert.deepEqual(await colors(), Array(4).fill([0, 0, 0]));
  await page.check("#depth");
  assert.deepEqual(await colors(), [
    [0, 0, 204],
    [0, 204, 0],
    [204, 0, 0],
    [204, 0, 0],
  ]);
  await screenshot(page, "canvas-depth");
});

test("canvas: names the groups under the pointer, through parts, as text", async (t) => {
  const source = `(define leaf (with-scene (with-group "<b>leaf</b>" #:data '((age . 2)) (filled (circle 2)))))
    (with-group "plant"
      (with-group "left" (jump -5 0) (draw-scene leaf))
      (with-group "right" (jump 5 0) (with-stretch 1 3 (draw-scene leaf)))
      (with-group "stem" (jump -5 -8) (forward 10)))
    (jump 5 0) (dot 1)`;
  const page = await open(t, "canvas", await frond("groups", { source, flags: VIEW }));
  assert.ok(read("groups").parts.some(({ shapes }) => shapes.some((shape) => "group" in shape)));
  assert.deepEqual(await labelsAt(page, -5, 1), ['<b>leaf</b> {"age":2}', "left", "plant"]);
  assert.equal(await page.locator("#labels b").count(), 0);
  await screenshot(page, "canvas-labels");
  assert.deepEqual(await labelsAt(page, 5, 5), ['<b>leaf</b> {"age":2}', "right", "plant"]);
  assert.deepEqual(await labelsAt(page, 0, -8), ["stem", "plant"]);
  assert.deepEqual(await labelsAt(page, -5, 5), []);
  assert.deepEqual(await labelsAt(page, 5, 0), [], "the dot covers the leaf");
});

test("canvas: shows a shape's own id and data, and those of its placement", async (t) => {
  const parts = [{ shapes: [{ type: "dot", center: [0, 0], radius: 2, id: 7, data: [1, "<i>"] }] }];
  const shapes = [{ type: "part", part: 0, matrix: [1, 0, 0, 1, 3, 3], id: "first" }];
  const page = await open(t, "canvas", write("ids", { canvas: { min: [-10, -10], max: [10, 10] }, parts, shapes }));
  assert.deepEqual(await labelsAt(page, 3, 3), ['7 [1,"<i>"]', "first"]);
});

/** After the next frame: the draw calls, each mesh's instances, and the origin and x axis's end of some of those. */
const nextFrame = (page, detailed = []) =>
  page.evaluate(async (detailed) => {
    const { renderer, world } = await import("./page.js");
    await new Promise(requestAnimationFrame);
    const meshes = world.getObjectsByProperty("isInstancedMesh", true);
    const ends = ({ count, instanceMatrix: { array } }) =>
      Array.from({ length: count }, (_, i) =>
        [0, 1].map((x) => [0, 1, 2].map((k) => array[16 * i + 12 + k] + x * array[16 * i + k])),
      );
    return {
      calls: renderer.info.render.calls,
      counts: Object.fromEntries(meshes.map(({ name, count }) => [name, count])),
      ends: Object.fromEntries(
        meshes.filter(({ name }) => detailed.includes(name)).map((mesh) => [mesh.name, ends(mesh)]),
      ),
    };
  }, detailed);
const distance = (a, b) => Math.hypot(...a.map((n, i) => n - (b[i] ?? 0)));

test("three: the oak's leaves and stems are instances, in a few draw calls", async (t) => {
  const page = await open(t, "three", await frond("oak", { flags: ["--skeleton", "--precision", "4"] }));
  const { shapes, skeleton } = read("oak");
  const { calls, counts } = await nextFrame(page);
  assert.ok(calls <= 6, `${calls} calls`);
  assert.equal(counts.stems, skeleton.parents.length - 1);
  for (const part of [0, 1, 2])
    assert.equal(counts[`part ${part}`], shapes.filter((shape) => shape.part === part).length);
  await screenshot(page, "three-oak");
});

test("three: in the wind the root stays, the steps keep together, and each leaf stays at its twig", async (t) => {
  const page = await open(t, "three", await frond("oak", { flags: ["--skeleton", "-D", "order=4"] }));
  const { shapes, skeleton } = read("oak");
  const [steps, leaves] = [shapes.filter((s) => s.type === "polyline"), shapes.filter((s) => s.part === 0)];
  const rest = (await nextFrame(page, ["stems"])).ends;
  steps.forEach(({ node }, i) => assert.ok(distance(rest.stems[i][1], skeleton.points[node]) < 1e-4));

  await page.fill("#wind", "2");
  const tip = leaves.at(-1).node;
  const tips = [skeleton.points[tip]];
  for (let frame = 0; tips.length < 3; frame++) {
    assert.ok(frame < 2000, "the tip does not move");
    const { ends } = await nextFrame(page, ["stems", "part 0"]);
    const nodes = {
      0: skeleton.points[0],
      ...Object.fromEntries(steps.map(({ node }, i) => [node, ends.stems[i][1]])),
    };
    steps.forEach(({ node }, i) => assert.ok(distance(ends.stems[i][0], nodes[skeleton.parents[node]]) < 1e-4));
    assert.ok(leaves.length > 10);
    // The instances of a part come in no set order.
    for (const { node, matrix } of leaves) {
      assert.ok(distance(matrix.slice(12, 15), skeleton.points[node]) < 1e-9, "at rest it is at its node");
      assert.ok(ends["part 0"].some(([origin]) => distance(origin, nodes[node]) < 1e-4));
    }
    if (tips.every((earlier) => distance(earlier, nodes[tip]) > 0.3)) tips.push(nodes[tip]);
  }
  await screenshot(page, "three-wind");
});

for (const name of ["meadow", "tree-3d", "tree", "mandala"]) {
  test(`three: shows ${name}`, async (t) => {
    const page = await open(t, "three", await frond(name, { flags: ["--skeleton", "--precision", "4"] }));
    assert.match(await status(page), /^shown/);
    const { calls, counts } = await nextFrame(page);
    assert.ok(counts.stems > 4000 && calls < 250, `${counts.stems} stems in ${calls} calls`);
    const { data } = PNG.sync.read(
      await page.locator("canvas").screenshot({ path: join(pictures, `three-${name}.png`) }),
    );
    const inked = data.filter((level, i) => Math.abs(level - data.at((i % 4) - 4)) > 30).length / data.length;
    assert.ok(inked > 0.02, `${inked} of the picture differs from its corner`);
  });
}

test("the manual's page for three.js shows the manual's sapling", async (t) => {
  const guide = readFileSync(new URL("../../../docs/guides/plant-3d.md", import.meta.url), "utf8");
  const block = (language) => guide.split(`\`\`\`${language}\n`)[1].split("```")[0];
  writeFileSync(join(scratch, "sapling.scm"), block("scheme"));
  writeFileSync(join(scratch, "index.html"), block("html").replaceAll("./node_modules/", "/node_modules/"));
  await run("sapling.scm", "--unit", "50cm", "-o", "sapling.glb");
  const page = await open(t, "scenes");
  await page.locator("canvas").waitFor();
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const { data } = PNG.sync.read(await screenshot(page, "guide"));
  const green = data.filter((red, at) => at % 4 === 0 && data[at + 1] > red + 20).length;
  assert.ok(green > 2000, `${green} pixels of leaves`);
});
