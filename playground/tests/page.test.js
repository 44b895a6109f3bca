// The playground, as a visitor uses it. Screenshots are left in target/tmp.

import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { frond, repository } from "./built.js";
import { tab, visit } from "./site.js";

const POLYGON = "(define-param sides 5 #:min 3 #:max 12)\n(repeat sides (forward (+ 9 (random))) (left (/ 360 sides)))";

test("typing indents, completes, explains and redraws", async (t) => {
  const { page, shows, text, write, painted, photograph } = await visit(t);
  await painted();
  await photograph("first");
  await write(";");
  await page.keyboard.type("\n(repeat 7\n(forwa");
  await shows(".cm-tooltip-autocomplete", "forward");
  // The editor ignores keys for a moment after it has opened a list.
  await page.waitForTimeout(200);
  await page.keyboard.press("ArrowDown");
  await shows(".cm-completionInfo", "(forward distance");
  await photograph("completion");
  await page.keyboard.press("Tab");
  await page.keyboard.type(" 10)\n(left (+ 1\n50");
  await shows("#status", /^7 segments/);
  assert.equal(await text(), ";\n(repeat 7\n  (forward 10)\n  (left (+ 1\n           50)))");
  await shows("#doc", "(+ ");
  await shows(".keyword", "repeat");
  assert.deepEqual(await page.locator(".cm-matchingBracket").allTextContents(), ["(", ")"]);
});

test("Enter after a name is a new line, and takes no completion", async (t) => {
  const { page, shows, text, write } = await visit(t);
  await write(";");
  await page.keyboard.type("\n(begin");
  await shows(".cm-tooltip-autocomplete", "begin");
  await page.waitForTimeout(200);
  await page.keyboard.type("\n1");
  assert.equal(await text(), ";\n(begin\n  1)");
});

test("a slider that never rests still gets pictures", async (t) => {
  const { page, write } = await visit(t);
  await write(POLYGON);
  await page.locator("input[type=range][name=sides]").evaluate(async (slider) => {
    for (const runs = new Set(); runs.size < 4; await new Promise(requestAnimationFrame)) {
      slider.value = 3 + ((slider.valueAsNumber - 2) % 10);
      slider.dispatchEvent(new Event("input"));
      runs.add(document.getElementById("picture").dataset.run);
    }
  });
  await page.locator(".overridden").waitFor();
});

test("an error is underlined at its place, as text, and goes when it is mended", async (t) => {
  const { page, shows, write, photograph } = await visit(t);
  await write('(display "🌿<b>") (forward "<i>far</i>")');
  await shows("#error", 'but got the string "<i>far</i>"');
  await shows("#output", "🌿<b>");
  await page.locator(".cm-lintRange-error").waitFor();
  assert.equal(await page.textContent(".cm-lintRange-error"), '"<i>far</i>"');
  await shows("#status", "last good picture");
  await photograph("error");
  await write("(forward 1)");
  await shows("#status", /^1 segment/);
  assert.deepEqual([await page.isVisible("#error"), await page.locator(".cm-lintRange-error").count()], [false, 0]);
});

test("Stop or an edit ends an endless loop, and its text survives a reload", async (t) => {
  const { page, shows, text, write } = await visit(t);
  const endless = "(display 'spinning) (let loop ((n 1)) (unless (= n 0) (loop (+ n 1))))";
  await write(endless);
  await shows("#output", "spinning");
  await page.click("#stop");
  await shows("#status", "Stopped");
  await page.reload();
  await shows("#output", "spinning");
  assert.equal(await text(), endless);
  await write("(forward 1) (forward 1)");
  await shows("#status", /^2 segments/);
  while (page.workers().length > 2) await page.waitForTimeout(100);
});

test("a script that takes all the memory gets a message, and the next one runs", async (t) => {
  const { shows, write } = await visit(t);
  await write("(define all (map (lambda (n) (make-bytevector 500000000)) (iota 9)))");
  await shows("#error", "out of memory");
  await write("(forward 1)");
  await shows("#status", /^1 segment/);
});

test("a link holds the script, seed and parameters, and leaves the visitor's own work alone", async (t) => {
  const sender = await visit(t);
  const script = `; </script><img src=x> é\n${POLYGON}`;
  await sender.write(script);
  await sender.page.locator("input[type=range][name=sides]").fill("8");
  await sender.page.click("#next");
  await sender.page.click("#share");
  await sender.shows("#link", "#name=");
  const link = await sender.page.textContent("#link");

  const own = await visit(t);
  await own.write("(forward 1) ; mine");
  const opened = await tab(own.context, link);
  await opened.shows("#command", "--seed 1 -D sides=8");
  await opened.shows("#status", /^8 segments/);
  assert.equal(await opened.text(), script);
  await opened.write("(forward 1) ; theirs, changed");
  await opened.page.click("#open-gallery");
  await opened.page.locator("#sketches li:nth-child(2) button").first().click();
  assert.equal(await opened.text(), "(forward 1) ; mine");

  const damaged = await tab(own.context, link.slice(0, -9));
  await damaged.shows("#notice", "cut short");
});

test("two tabs that edit one sketch keep both versions", async (t) => {
  const first = await visit(t);
  await first.write("(forward 1)");
  const second = await tab(first.context);
  await first.write("(forward 2)");
  await second.write("(forward 3)");
  for (const [{ page, text }, expected] of [[first, "(forward 2)"], [second, "(forward 3)"]]) {
    await page.reload();
    await page.locator("#picture[src]").waitFor();
    assert.equal(await text(), expected);
  }
});

test("a download is what the command that is shown gives", async (t) => {
  const { page, shows, write, download } = await visit(t);
  const script = `${POLYGON} (left (* 90 (frame-time))) (forward 5)`;
  await write(script);
  await page.locator("input[type=range][name=sides]").fill("7");
  await shows("#status", /^8 segments/);
  await page.locator("#frame").fill("9");
  await page.click("#zoom-in");
  for (const format of ["svg", "gif"]) {
    const file = await download(format);
    await shows("#command", `tree.${format}`);
    const options = (await page.textContent("#command")).split(" ").slice(2, -2);
    assert.ok(file.equals(execFileSync(frond, ["-", ...options, "-q", "-o", "-", "--format", format], { input: script, maxBuffer: 1 << 28 })), format);
  }
});

test("dropped files can be read, also after a reload", async (t) => {
  const { page, shows, write } = await visit(t);
  await write('(draw-system (load-fractint "mine.l" "Terdragon") 2) (display (image-width (load-image "tree.png")))');
  await shows("#error", "drop it on the page");
  const files = [["mine.l", "scripts/curves.l"], ["tree.png", "docs/gallery/tree.png"]].map(([name, path]) => [name, [...readFileSync(`${repository}/${path}`)]]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, files);
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await shows("#status", /^9 segments/);
  await page.reload();
  await shows("#output", "260");
});

test("every step of the tutorial runs, by the keyboard alone", async (t) => {
  const { page, shows, photograph } = await visit(t);
  const tabTo = async (id) => {
    while (await page.evaluate((id) => document.activeElement.id !== id, id)) await page.keyboard.press("Tab");
  };
  await tabTo("viewport");
  await tabTo("open-tutorial");
  await page.keyboard.press("Enter");
  await tabTo("step-on");
  const steps = Number((await page.textContent("#lesson-count")).split(" ").pop());
  assert.equal(steps, readFileSync(`${repository}/docs/tutorial.md`, "utf8").split("```scheme").length - 1);
  for (let step = 1; step <= steps; step++) {
    await shows("#title", `step-${step}.scm`);
    await page.locator("#picture[src][data-draft=false]").waitFor();
    assert.deepEqual([await page.isVisible("#error"), await page.isVisible("#blank")], [false, false]);
    await photograph(`step-${step}`);
    await page.keyboard.press("Enter");
  }
  await page.locator("#gallery").waitFor();
});

test("a sketch that holds its step as a number opens whole, beside the step that teaches the same", async (t) => {
  for (const [step, lesson] of [[0, "A square"], [2, "Two calls make a tree"], [5, undefined]]) {
    const { page, shows } = await visit(t);
    const sketch = { name: "mine.scm", text: "(display 41) (forward 1)", seed: "0", tunings: [], key: "frond sketch 1", edited: 1, step };
    await page.addInitScript((sketch) => {
      sessionStorage.clear();
      localStorage.setItem(sketch.key, JSON.stringify(sketch));
    }, sketch);
    await page.reload();
    await shows("#output", "41");
    assert.equal((await page.isVisible("#lesson")) ? await page.textContent("#lesson-title") : undefined, lesson);
  }
});

test("the gallery opens a piece, and the page fits a phone", async (t) => {
  for (const [name, options] of [["dark", { colorScheme: "dark" }], ["phone", { viewport: { width: 360, height: 740 }, hasTouch: true }]]) {
    const { page, shows, painted, photograph } = await visit(t, options);
    await page.click("#open-gallery");
    await page.locator("#pieces img").first().evaluate((image) => image.decode());
    await photograph(`${name}-gallery`);
    await page.click("#pieces [name=mandala]");
    await shows("#title", "mandala.scm");
    await painted();
    await photograph(name);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
  }
});
