// The site's module beside the command. It prints a table of docs/performance.md.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { frond, repository, start } from "./built.js";

const gallery = (name) => [name, readFileSync(`${repository}/scripts/${name}.scm`), "png"];

async function fastest(work) {
  const times = [];
  while (times.length < 3) {
    const started = performance.now();
    await work();
    times.push((performance.now() - started) / 1000);
  }
  return Math.min(...times);
}

console.log("| Work | Command | Playground | Ratio |\n| --- | --- | --- | --- |");
for (const [name, script, format] of ["tree", "willow", "lily", "coral"].map(gallery)) {
  const native = await fastest(() => execFileSync(frond, ["-", "-q", "-o", "-", "--format", format], { input: script, maxBuffer: 1 << 28 }));
  const browser = await fastest(async () => {
    const ask = await start(() => {});
    ask({ kind: "run", name: "s.scm", number: 1, seed: "0", tunings: [] }, Buffer.from(script));
    const { refusal } = ask({ kind: "download", query: [["format", format]] }).facts;
    if (refusal) throw new Error(refusal);
  });
  console.log(`| ${name} → ${format.toUpperCase()} | ${native.toFixed(2)} s | ${browser.toFixed(2)} s | ${(browser / native).toFixed(1)}× |`);
}
