// What the tests share: Frond, a server on loopback, and Chromium.
import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { chromium } from "playwright-core";

const readers = fileURLToPath(new URL("..", import.meta.url));
const root = resolve(readers, "../..");
const binary = resolve(root, process.env.FROND ?? "target/release/frond");
export const gallery = join(root, "scripts");
export const scratch = mkdtempSync(join(tmpdir(), "frond-readers-"));
/** Screenshots stay here, to be looked at. */
export const pictures = join(root, "target/tmp/readers");
mkdirSync(pictures, { recursive: true });

/** Writes NAME.json from a script's source, or else from the gallery's script of that name. */
export async function frond(name, { source, flags = [] } = {}) {
  const script = join(source ? scratch : gallery, `${name}.scm`);
  if (source) writeFileSync(script, source);
  await run(script, "--scene-version", "2", "-o", `${name}.json`, ...flags);
  return name;
}
export const run = (...args) => promisify(execFile)(binary, ["-q", ...args], { cwd: scratch });
export const read = (name) => JSON.parse(readFileSync(join(scratch, `${name}.json`), "utf8"));

/** Writes NAME.json as another program might. */
export function write(name, keys) {
  writeFileSync(join(scratch, `${name}.json`), JSON.stringify({ format: "frond-scene", version: 2, ...keys }));
  return name;
}

const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".png": "image/png" };
const server = createServer((request, response) => {
  const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
  try {
    const body = readFileSync(path.startsWith("/scenes/") ? join(scratch, path.slice(8)) : join(readers, path));
    response.writeHead(200, { "content-type": types[extname(path)] ?? "application/json" }).end(body);
  } catch {
    response.writeHead(404).end();
  }
});
await once(server.listen(0, "127.0.0.1"), "listening");
const address = `http://127.0.0.1:${server.address().port}`;

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-accelerated-2d-canvas",
    "--disable-gpu-compositing",
    "--disable-quic",
    "--disable-background-networking",
  ],
});
after(async () => {
  await browser.close();
  server.close();
  rmSync(scratch, { recursive: true });
});

/** Opens a reader's page, with no wind, and waits for the scene. The test fails if the page throws. */
export async function open(t, reader, scene) {
  const page = await browser.newPage({ viewport: { width: 800, height: 641 }, reducedMotion: "reduce" });
  page.setDefaultTimeout(120_000);
  const faults = [];
  page.on("pageerror", (fault) => faults.push(fault.message));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${address}/${reader}/${scene ? `?scene=/scenes/${scene}.json` : ""}`);
  if (scene) await page.waitForSelector("#status.shown, #status.failed");
  return page;
}
