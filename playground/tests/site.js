// Serves the built site from a subfolder, as a plain host would, and opens it in Chromium.

import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after } from "node:test";

import { chromium } from "playwright-core";

import { repository, site } from "./built.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

const server = createServer((request, response) => {
  const name = request.url.replace(/^\/play\//, "") || "index.html";
  try {
    const contents = readFileSync(join(site, name));
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(contents);
  } catch {
    response.writeHead(404).end();
  }
});
await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
export const address = `http://127.0.0.1:${server.address().port}/play/`;

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
after(async () => {
  await browser.close();
  server.close();
});

/** A new visitor, whose test fails at an uncaught error, a missing file, or a request to anywhere else. */
export async function visit(test, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1360, height: 800 }, ...options });
  context.setDefaultTimeout(120_000);
  const faults = [];
  context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("request", (request) => /^(blob:|data:)/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()));
  context.on("response", (response) => response.ok() || faults.push(response.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  return tab(context);
}

export async function tab(context, link = address) {
  const page = await context.newPage();
  await page.goto(link);
  const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const text = () => page.locator(".cm-line").allTextContents().then((lines) => lines.join("\n"));
  const painted = () => page.locator("#picture[src]:not([aria-busy])").waitFor();
  await shows("#status", /segment/);
  return {
    page, context, shows, text, painted,
    async write(script) {
      await page.locator(".cm-content").focus();
      await page.keyboard.press("Control+a");
      await page.keyboard.insertText(script);
    },
    async download(format) {
      const [file] = await Promise.all([page.waitForEvent("download"), page.click(`[data-format=${format}]`)]);
      return readFileSync(await file.path());
    },
    async photograph(name) {
      mkdirSync(join(repository, "target/tmp"), { recursive: true });
      await page.screenshot({ path: join(repository, `target/tmp/playground-${name}.png`) });
    },
  };
}
