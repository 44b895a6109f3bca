// The canvas renderer paints what Frond's PNG shows.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { frond, gallery, open, read, run, write } from "./browser.js";

// A canvas only approximates thin lines, so it draws SAMPLES times as large, and is averaged down to Frond's size.
const [SIZE, SAMPLES] = [200, 8];
// In levels of 255, of the channel that differs most: the mean over all pixels, and the worst pixel.
const GALLERY = { mean: 2, worst: 52 };
const SMALL = { mean: 0.3, worst: 24 };
// These are made of lines that are thinner than a sample, and whose ink a canvas gets slightly wrong.
const FINE_LINES = { "square-limit": { mean: 4.3, worst: 75 }, willow: { mean: 2.6, worst: 75 } };

const frame = (view) => ["--size", `${SIZE}x${SIZE}`, "--margin", "0", `--view=${view}`];
const within = (found, limit) => found.mean <= limit.mean && found.worst <= limit.worst;

/** Compares NAME.png with the reader's picture of NAME.json, after an optional replacement in its text. */
function difference(page, name, spoil = ["", ""]) {
  return page.evaluate(
    async ({ name, size, samples, spoil }) => {
      const [{ draw }, { parseScene }] = await Promise.all([import("./draw.js"), import("../scene.js")]);
      const scene = parseScene((await (await fetch(`/scenes/${name}.json`)).text()).replaceAll(...spoil));
      const { min, max } = scene.canvas ?? { min: [-10, -10], max: [10, 10] };
      const [side, context] = [
        size * samples,
        (n) => new OffscreenCanvas(n, n).getContext("2d", { willReadFrequently: true }),
      ];
      const [theirs, ours, scale] = [context(size), context(side), side / (max[0] - min[0])];
      theirs.drawImage(await createImageBitmap(await (await fetch(`/scenes/${name}.png`)).blob()), 0, 0);
      draw(ours, scene, [scale, 0, 0, -scale, -min[0] * scale, max[1] * scale], { hairline: samples });
      const [expected, drawn] = [theirs.getImageData(0, 0, size, size).data, ours.getImageData(0, 0, side, side).data];
      const premultiplied = (data, i) => (i % 4 === 3 ? data[i] : (data[i] * data[i | 3]) / 255);
      const errors = Float64Array.from(expected, (_, i) => -premultiplied(expected, i));
      for (let y = 0, i = 0; y < side; y++) {
        for (let x = 0; x < side; x++) {
          const pixel = 4 * (Math.floor(y / samples) * size + Math.floor(x / samples));
          for (let channel = 0; channel < 4; channel++)
            errors[pixel + channel] += premultiplied(drawn, i++) / samples ** 2;
        }
      }
      const pixels = Array.from({ length: size ** 2 }, (_, i) =>
        Math.max(...errors.subarray(4 * i, 4 * i + 4).map(Math.abs)),
      );
      return { mean: pixels.reduce((a, b) => a + b) / size ** 2, worst: pixels.reduce((a, b) => Math.max(a, b)) };
    },
    { name, size: SIZE, samples: SAMPLES, spoil },
  );
}

async function matches(t, page, name, limit) {
  const found = await difference(page, name);
  t.diagnostic(`${name}: mean ${found.mean.toFixed(2)}, worst ${Math.round(found.worst)}`);
  assert.ok(within(found, limit), `${name} differs: ${JSON.stringify(found)}`);
}

async function differs(page, name, limit, spoil) {
  const found = await difference(page, name, spoil);
  assert.ok(!within(found, limit), `${name} still matches with ${spoil.join(" as ")}: ${JSON.stringify(found)}`);
}

test("every flat script of the gallery", async (t) => {
  const page = await open(t, "canvas");
  let compared = 0;
  for (const file of readdirSync(gallery).filter((file) => file.endsWith(".scm"))) {
    const name = await frond(file.slice(0, -4), { flags: ["--size", `${SIZE}`] });
    const { dimensions, look = "flat", canvas, bounds } = read(name);
    if (dimensions === 3 || look !== "flat") continue;
    const { min, max } = canvas ?? bounds;
    const [x, y] = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
    const half = 0.52 * Math.max(max[0] - min[0], max[1] - min[1]);
    await frond(name, { flags: [...frame([x - half, y - half, x + half, y + half]), "-o", `${name}.png`] });
    await t.test(name, (t) => matches(t, page, name, FINE_LINES[name] ?? GALLERY));
    compared++;
  }
  assert.ok(compared >= 40, `only ${compared} scripts were compared`);
  await differs(page, "balloons", GALLERY, ['"gradient"', '"ignored"']);
  await differs(page, "barnsley", GALLERY, ['"background_gradient"', '"ignored"']);
  await differs(page, "mandala", GALLERY, ['"outline"', '"ignored"']);
});

// Each has a script, and a change to its scene that the comparison must notice.
const zigzag = `(define-shape (zigzag n)
                  (if (= n 0) (begin (forward 1.5) (left 100) (forward 1.5) (right 100)) (repeat 2 (zigzag (- n 1)))))
                (jump -7 -6) (pen-width 0.7)`;
const scripts = {
  "translucent-line-through-parts": [`${zigzag} (with-opacity 0.5 (zigzag 3))`, '"continues"', '"ignored"'],
  "mitred-line-through-parts": [`${zigzag} (pen-join 'miter) (pen-cap 'butt) (zigzag 3)`, '"continues"', '"ignored"'],
  "mitred-ring-of-parts": [
    `(define-shape (side) (repeat 40 (forward 0.25)) (left 90))
     (jump -5 -5) (pen-width 2) (pen-join 'miter) (pen-cap 'butt) (repeat 4 (side))`,
    '"miter"',
    '"bevel"',
  ],
  "crossing-dashes": [
    `(jump -8 -3) (pen-width 1) (pen-cap 'square) (pen-dash '(3 1.5))
     (with-opacity 0.5 (repeat 5 (forward 15) (left 144)))`,
    '"square"',
    '"butt"',
  ],
  "stretch-and-skew": [
    `(pen-width 0.6) (with-stretch 3 1 (circle 2) (dot 1)) (left 30) (with-skew 40 (rectangle 5 12))
     (pen-width #f) (with-stretch 4 0.5 (circle 2))`,
    '"width":null',
    '"width":0.1',
  ],
  clip: [
    `(with-clip (with-scene (circle 7)) (pen-width 1.5) (repeat 6 (with-copy (forward 9)) (left 60))
       (with-fill "#ffa50080" (rectangle 18 4)))`,
    '"width":0,',
    '"width":null,',
  ],
  "width-0": [
    `(pen-width 0) (forward 8) (with-fill "gold" (circle 2)) (left 120) (pen-width 1) (forward 8)`,
    '"width":0,',
    '"width":null,',
  ],
  "inherited-pens": [
    `(define-shape (petal) (with-copy (repeat 40 (forward 0.2) (left 2)) (dot 1.5)))
     (for ((color '("red" "teal" "navy")) (width '(0.2 #f 0.8))) (pen-color color) (pen-width width) (petal) (left 120))`,
    '"#008080"',
    '"#000000"',
  ],
  "background-gradient": [
    `(jump -4 -2) (left 30) (background (linear-gradient 9 '("gold" "teal" "navy"))) (dot 2)`,
    '"background_gradient"',
    '"ignored"',
  ],
  "curves-on-no-background": [
    `(background "none") (pen-width 0.5)
     (with-fill (radial-gradient 6 '("#ff000020" "navy")) (with-smooth (polygon '((-7 -5) (6 -6) (0 7)))))
     (arc 4 200)`,
    '"background": "#00000000"',
    '"background": "#ffffff"',
  ],
};

test("what the gallery lacks", async (t) => {
  const page = await open(t, "canvas");
  for (const [name, [source, ...spoil]] of Object.entries(scripts)) {
    await t.test(name, async (t) => {
      await frond(name, { source, flags: [...frame([-10, -10, 10, 10]), "-o", `${name}.png`] });
      await matches(t, page, name, SMALL);
      await differs(page, name, SMALL, spoil);
    });
  }
});

test("scenes that another program wrote", async (t) => {
  const page = await open(t, "canvas");
  const line = (points, keys) => ({ type: "polyline", contours: [{ points }], ...keys });
  const place = (part, matrix, keys) => ({ type: "part", part, matrix, ...keys });
  const stops = [
    { position: 0, color: "#ff0000" },
    { position: 1, color: "#0000ff", opacity: 0.3 },
  ];
  const gradient = {
    type: "radial",
    origin: [0, 0],
    axes: [
      [7, 2],
      [0, 4],
    ],
    focus: [0.5, 0.2],
    stops,
  };
  const curves = [
    {
      from: 0,
      to: 1,
      controls: [
        [-6, 9],
        [6, 9],
      ],
    },
    {
      from: 1,
      to: 2,
      controls: [
        [2, -9],
        [-9, -9],
      ],
    },
  ];
  const star = [0, 2, 4, 6, 8].map((i) => [Math.sin, Math.cos].map((f) => 9 * f((i * 2 * Math.PI) / 5)));
  const scenes = {
    "pens-that-multiply": [
      {
        styles: [{ color: "#008000", width: 0.5, opacity: 0.6 }],
        parts: [
          {
            shapes: [
              line(
                [
                  [0, 0],
                  [4, 0],
                ],
                { width_scale: 2 },
              ),
              line(
                [
                  [0, 2],
                  [4, 2],
                ],
                { width: 0.3, color: "#ff0000" },
              ),
            ],
          },
          {
            shapes: [place(0, [1, 0, 0, 1, 0, 0], { opacity: 0.5, width_scale: 1.5 }), place(0, [-1, 0, 1, 2, -3, 0])],
          },
        ],
        shapes: [place(1, [1, 0, 0, 1, 0, 2], { style: 0 }), place(1, [1, 0, 0, 1, 0, -7], { style: 0, width: null })],
      },
      '"width_scale"',
    ],
    "curves-with-no-points-between": [
      {
        shapes: [
          {
            type: "polygon",
            gradient,
            outline: true,
            contours: [
              {
                points: [
                  [-6, 0],
                  [6, 0],
                ],
                curves,
              },
            ],
          },
        ],
      },
      '"focus"',
    ],
    "even-odd-star": [
      { shapes: [{ type: "polygon", fill_rule: "evenodd", contours: [{ points: star }] }] },
      '"fill_rule"',
    ],
    "lone-points": [
      {
        shapes: [
          line([[-4, 0]], { width: 4 }),
          line(
            [
              [4, 0],
              [4, 0],
            ],
            { width: 4, cap: "square" },
          ),
        ],
      },
      '"cap"',
    ],
    "miter-limit-goes-with-the-join": [
      {
        parts: [
          {
            shapes: [
              line([
                [-8, 3],
                [0, 4],
                [-8, 5],
              ]),
              line(
                [
                  [-8, -5],
                  [0, -4],
                  [-8, -3],
                ],
                { join: "miter" },
              ),
            ],
          },
        ],
        shapes: [place(0, [1, 0, 0, 1, 0, 0], { width: 1, join: "miter", miter_limit: 10 })],
      },
      '"miter_limit"',
    ],
  };
  for (const [name, [scene, key]] of Object.entries(scenes)) {
    await t.test(name, async (t) => {
      await run(`${write(name, scene)}.json`, ...frame([-10, -10, 10, 10]), "-o", `${name}.png`);
      await matches(t, page, name, SMALL);
      await differs(page, name, SMALL, [key, '"ignored"']);
    });
  }
});
