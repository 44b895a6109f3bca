// Puts the site together: node assemble.js MODULE. The gallery and the tutorial are the manual's own.

import { mkdir, readFile, readdir, rm, writeFile } from "node:fs/promises";

import { gzipAsync } from "@gfx/zopfli";
import { build } from "esbuild";
import { Marked } from "marked";
import sharp from "sharp";

const THUMBNAIL = 240;

/** @param {string} path */
const text = async (path) => (await readFile(path, "utf8")).replaceAll("\r\n", "\n");

/** A row of the gallery's table. @param {string[]} match */
async function piece([, name, picture, subject]) {
  const image = sharp(`../docs/${picture}`);
  const { pages = 1 } = await image.metadata();
  // A film's first frame may be bare.
  const still = sharp(`../docs/${picture}`, { page: Math.floor(pages * 0.8) });
  await still.resize(THUMBNAIL, THUMBNAIL, { fit: "inside" }).webp({ quality: 62 }).toFile(`site/gallery/${name}.webp`);
  const forBrowser = subject.replace(/ (Try|It needs) .*/, "");
  return { name, subject: forBrowser, text: await text(`../scripts/${name}.scm`) };
}

/** Each section that has a script is a step. The pages and pictures that it links to are not on the site. @param {string} page */
function steps(page) {
  const markdown = new Marked({ renderer: { link: ({ text }) => text, image: () => "" } });
  return page.split(/^## /m).slice(1).flatMap((section) => {
    const [, title, before, script, after] = section.match(/^(.*)\n([^]*?)```scheme\n([^]*?)```([^]*)$/) ?? [];
    return title ? [{ title, text: script, prose: markdown.parse(before + after, { async: false }) }] : [];
  });
}

await rm("site", { recursive: true, force: true });
await mkdir("site/gallery", { recursive: true });

const rows = (await text("../docs/gallery.md")).matchAll(/^\| !\[(.*?)\]\((.*?)\) \| \[.*?\]\(.*?\): (.*) \|$/gm);
const companions = (await readdir("../scripts")).filter((name) => !name.endsWith(".scm"));
const library = {
  gallery: await Promise.all([...rows].map(piece)),
  tutorial: steps(await text("../docs/tutorial.md")),
  files: await Promise.all(companions.map(async (name) => [name, await text(`../scripts/${name}`)])),
};

await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  outdir: "site",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  define: { LIBRARY: JSON.stringify(library) },
});
const stage = await text("../src/preview/page/stage.html");
await writeFile("site/index.html", (await text("src/index.html")).replace("<!-- stage -->", () => stage));
// Many hosts do not compress a module, so the page unpacks it. Zopfli's gzip is 4% smaller than zlib's best.
await writeFile("site/frond.wasm.gz", await gzipAsync(await readFile(process.argv[2]), { numiterations: 15 }));
console.log("wrote playground/site");
