// What has been built: the command, the site, and the site's module.

import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";

import { build } from "esbuild";

export const repository = resolve(import.meta.dirname, "../..");
export const site = join(repository, "playground/site");
export const frond = process.env.FROND ?? join(repository, "target/release/frond");

const { outputFiles } = await build({ entryPoints: [join(repository, "playground/src/module.ts")], format: "esm", write: false });
const { instantiate } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
const module = await WebAssembly.compile(gunzipSync(readFileSync(join(site, "frond.wasm.gz"))));

export const start = (print) => instantiate(module, print);
