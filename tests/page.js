// Drives the live page in Chromium: node page.js ADDRESS CHROMIUM, in the folder of the watched s.scm.
// It leaves a screenshot of each state there.
const assert = require("node:assert");
const fs = require("node:fs");
const { chromium } = require("playwright-core");

const [address, executablePath] = process.argv.slice(2);

(async () => {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  const browser = await chromium.launch({ executablePath, args });
  const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, permissions: ["clipboard-read", "clipboard-write"] });
  page.setDefaultTimeout(120_000);
  const faults = [];
  page.on("pageerror", (fault) => faults.push(fault.message));
  page.on("request", (request) => /^(blob:|data:)/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()));

  const save = (text) => (fs.writeFileSync("s.tmp", text), fs.renameSync("s.tmp", "s.scm"));
  const shows = (selector, text) => page.locator(selector, { hasText: text }).waitFor();
  // Only once no paint is under way, or an earlier action's picture could pass for a later one's.
  const source = () => page.getAttribute("#picture:not([aria-busy])", "src");
  const repainted = async (action, shown = source()) => {
    const before = await shown;
    await action();
    await page.locator(`#picture[src]:not([src="${before}"])`).waitFor();
  };
  const script = (sides) => `(define-param sides ${sides} #:min 3 #:max 12) (define-param ink "#2e7d4f")
    (display "<b>seed</b> ") (display (random 1000)) (pen-color ink) (repeat sides (forward 10) (left (/ 360 sides)))`;

  await page.goto(address);
  await page.locator("#picture[src]").waitFor();
  await repainted(() => save(script(5)));
  await shows("#status", "5 segments");
  await shows("#output", "<b>seed</b> 836");
  await page.screenshot({ path: "edited.png" });

  await page.fill("input[type=number][name=sides]", "7");
  await page.keyboard.press("Enter");
  await shows("#status", "7 segments");
  await page.click("#next");
  await shows("#command", "--seed 1");

  // An override is marked, a value out of range is explained, and a reset goes back to the file's default.
  await page.fill("input[type=number][name=sides]", "99");
  await page.keyboard.press("Enter");
  await shows("#error", "at most 12, but was given 99");
  assert.equal(await page.locator(".parameter").count(), 2);
  save(script(6));
  await page.click(".overridden [aria-label='Reset sides to 6']");
  await shows("#status", "6 segments");
  assert.equal(await page.locator(".overridden").count(), 0);
  await page.locator("input[type=range][name=sides]").fill("7");
  await shows("#status", "7 segments");
  await shows("#command", "frond s.scm --seed 1 -D sides=7 -o s.svg");

  await page.mouse.move(300, 200);
  await repainted(() => page.mouse.wheel(0, -400));
  await shows("#command", "--view=");
  await page.mouse.down();
  await page.mouse.move(380, 260);
  await page.mouse.up();
  const command = await page.textContent("#command");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("[data-format=svg]")]);
  await download.saveAs("downloaded.svg");
  fs.copyFileSync("s.scm", "shown.scm");
  fs.writeFileSync("command.txt", command);
  await page.screenshot({ path: "zoomed.png" });
  await page.click("#copy");
  for (let tries = 0; tries < 500 && !(await page.evaluate(() => navigator.clipboard.readText())); tries++) await page.waitForTimeout(20);
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), command);
  assert.ok(await page.$$eval("#command span", (options) => options.every((option) => option.getClientRects().length === 1)));

  const shownRun = () => page.getAttribute("#picture:not([aria-busy])", "data-run");
  const good = await shownRun();
  save(`${script(5)}\n(forward "<i>far</i>")`);
  await shows("#error", "s.scm:3:10");
  await shows("#error", "<i>far</i>");
  assert.equal(await shownRun(), good);
  await page.screenshot({ path: "error.png" });

  save("(let loop () (loop))");
  await shows("#status", "Running");
  await repainted(() => save(script(4)));
  await page.locator("#error").waitFor({ state: "hidden" });
  assert.equal(await page.textContent("#command"), command);

  // The parameter that the page has set goes away with its declaration.
  await repainted(() => save("(pen-width 0.1) (repeat 60 (forward 1) (left 40) (pitch-up 9))"));
  await shows("#hint", "orbit");
  await page.click("#fit");
  await page.mouse.move(300, 300);
  await page.mouse.down();
  await repainted(() => page.mouse.move(240, 340));
  await shows("#command", "frond s.scm --seed 1 --camera=30,20 -o s.svg");
  await page.screenshot({ path: "orbit.png" });
  await page.mouse.up();

  // A flat drawing is seen from the front again. It has no use for the seed, and its canvas has an edge.
  await repainted(() => save("(canvas 20 10) (jump 5 0) (with-fill 'gold (rectangle 4 4))"));
  await shows("#command", "frond s.scm --seed 1 -o s.svg");
  assert.equal(await page.isVisible("#seed"), false);
  const edge = await page.locator("#canvas").boundingBox();
  assert.ok(Math.abs(edge.width / edge.height - 2) < 0.01);
  await page.focus("#viewport");
  for (let step = 0; step < 12; step++) await page.keyboard.press("ArrowRight");
  await shows("#blank", "Nothing is in this view");
  await page.click("#refit");
  await page.locator("#blank").waitFor({ state: "hidden" });

  await page.check("#plot");
  await shows("#plotted", "210 × 297 mm, 2 layers");
  await shows("#command", "frond s.scm --seed 1 --plot -o s.svg");
  await page.screenshot({ path: "plot.png" });
  const [gcode] = await Promise.all([page.waitForEvent("download"), page.click("[data-format=gcode]")]);
  await gcode.saveAs("downloaded.gcode");
  fs.copyFileSync("s.scm", "plotted.scm");
  await page.uncheck("#plot");

  // A paint that would outlast the test is shown as such, and a save calls it off.
  save("(pen-width 9) (pen-color (rgb 0 0 0 0.01)) (repeat 1000000 (with-copy (left (random 360)) (forward 1)))");
  await shows("#status", "Painting");
  await repainted(() => save("(repeat 4 (forward 1) (left 90))"), page.getAttribute("#picture", "src"));
  await shows("#status", /^4 segments/);

  // The lit look turns from the script's own camera, as a draft that is then refined.
  await page.setViewportSize({ width: 800, height: 300 });
  await page.reload();
  await repainted(() => save("(look 'lit) (ground) (camera 10 25) (pen-color 'teal) (block 1 2 1)"));
  await shows("#hint", "orbit");
  await page.locator("#picture[data-draft=false]:not([aria-busy])").waitFor();
  const drafts = [];
  page.on("request", (request) => request.url().includes("/picture") && drafts.push(request.url().includes("draft")));
  await page.mouse.move(150, 100);
  await page.mouse.down();
  await repainted(() => page.mouse.move(110, 100));
  await page.locator("#picture[data-draft=false]:not([aria-busy])").waitFor();
  assert.deepEqual(drafts, [true, false]);
  await shows("#command", "--camera=30,25");
  await page.screenshot({ path: "lit.png" });

  // A script that asks for the time plays round its loop, and can be scrubbed and downloaded.
  await page.mouse.up();
  await page.setViewportSize({ width: 800, height: 520 });
  await page.reload();
  const showsFrame = (frame) => page.locator(`#picture[data-frame="${frame}"][data-draft=false]:not([aria-busy])`).waitFor();
  save("(pen-width 0.2) (left (* 360 (frame-time))) (forward 1) (dot 0.5)");
  await page.locator("#motion").waitFor();
  await page.evaluate(() => new Promise((done) => {
    const [picture, seen] = [document.getElementById("picture"), []];
    new MutationObserver(() => seen.push(picture.dataset.frame) && seen.join().includes("58,59,0,1") && done())
      .observe(picture, { attributeFilter: ["data-frame"] });
  }));
  await page.locator("#frame").fill("15");
  await showsFrame(15);
  await shows("#moment", "at time 0.250");
  await shows("#play", "Play");
  await page.screenshot({ path: "motion.png" });
  const [film] = await Promise.all([page.waitForEvent("download"), page.click("[data-format=gif]")]);
  await film.saveAs("downloaded.gif");
  await shows("#command", "frond s.scm --seed 1 -o s.gif");

  assert.deepEqual(faults, []);
  await browser.close();
})().catch((fault) => {
  console.error(fault);
  process.exit(1);
});
