// The site's own module gives what the command line does.

import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";

import { frond, repository, site, start } from "./built.js";

const folder = mkdtempSync(join(tmpdir(), "frond-"));
after(() => rmSync(folder, { recursive: true }));
cpSync(join(repository, "scripts"), folder, { recursive: true });
const gallery = readdirSync(folder).filter((name) => name.endsWith(".scm"));
cpSync(join(repository, "tests/scheme"), folder, { recursive: true });
const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

const command = (...words) => spawnSync(frond, [...words, "--quiet"], { cwd: folder, maxBuffer: 1 << 30 });

/** At their full size these are up to two million shaded polygons, which take minutes. WHOLE=1 compares those. */
const TUNINGS = process.env.WHOLE ? {} : { "meadow.scm": [["radius", "3"]], "oak.scm": [["order", "5"]], "topiary.scm": [["order", "3"]] };

async function run(name, text = files.get(name)) {
  let output = "";
  const ask = await start((printed) => (output += printed));
  for (const [name, bytes] of files) ask({ kind: "file", name }, bytes);
  const { report } = ask({ kind: "run", name, number: 1, seed: "0", tunings: TUNINGS[name] ?? [] }, Buffer.from(text)).facts;
  return { output, error: report.error?.text, download: (format) => Buffer.from(ask({ kind: "download", query: [["format", format]] }).body) };
}

async function assertSameFiles(name, formats) {
  const { error, download } = await run(name);
  assert.equal(error, undefined);
  for (const format of formats) {
    const { status, stdout } = command(name, ...(TUNINGS[name] ?? []).map((tuning) => `-D${tuning.join("=")}`), "-o", "-", "--format", format);
    assert.equal(status, 0);
    assert.ok(download(format).equals(stdout), `the ${format} differs`);
  }
}

for (const name of gallery) test(`the SVG and the JSON of ${name} are the same`, () => assertSameFiles(name, ["svg", "json"]));

test("so are the formats for print, machines and meshes", () => assertSameFiles("two-pens.scm", ["pdf", "gcode", "hpgl", "dxf", "obj", "ply", "stl", "glb"]));

async function assertSamePrinting(script) {
  writeFileSync(join(folder, "s.scm"), script);
  const [{ output, error }, { stdout, stderr }] = [await run("s.scm", script), command("s.scm")];
  assert.deepEqual([output, error ?? ""], [String(stdout), String(stderr).trimEnd()]);
  return output;
}

for (const suite of readdirSync(join(repository, "tests/scheme")).filter((name) => name !== "check.scm")) {
  test(`the Scheme passes ${suite}`, async () => {
    const count = String(files.get(suite)).split("\n(check ").length - 1;
    assert.equal(await assertSamePrinting(`${files.get("check.scm")} ${files.get(suite)} (display checks)`), String(count));
  });
}

test("integers that do not fit 32 bits are the same", async () => {
  const output = await assertSamePrinting(`
    (for-each (lambda (n)
                (for-each (lambda (f) (write (guard (e (#t (error-object-message e))) (f n))) (newline))
                          (list (lambda (n) (* n n)) (lambda (n) (quotient n 3)) (lambda (n) (arithmetic-shift n -1)) random exact-integer-sqrt inexact
                                (lambda (n) (vector-ref #(1 2) n)) (lambda (n) (string-ref "ab" n)) (lambda (n) (list-tail '(1 2) n))
                                (lambda (n) (substring "abc" 0 n)) (lambda (n) (noise n 0.5)) (lambda (n) (round (/ n 7))))))
              (append-map (lambda (power) (list (- (expt 2 power) 1) (expt 2 power) (+ (expt 2 power) 1))) '(31 32 47 53 63)))`);
  assert.ok(output.includes(`${2n ** 64n}\n`));
});

test("deep recursion works, and an endless loop is explained, as on the command line", async () => {
  assert.equal(await assertSamePrinting("(define (deep n) (if (= n 0) 0 (+ 1 (deep (- n 1))))) (display (deep 300000))"), "300000");
  assert.match((await run("s.scm", "(let loop () (loop))")).error, /base case/);
});

test("a recursion with no base case is found before the memory is full", async () => {
  for (const body of ["(with-scale 0.7 (left 20) (f n))", "(with-copy (f n)) (with-copy (f n))", "(left 90) (f (+ n 1))"]) {
    assert.match((await run("s.scm", `(define (f n) (forward n) ${body}) (f 9)`)).error, /base case[^]*s\.scm:1/);
  }
});

test("a script is kept to its folder", async () => {
  assert.match((await run("s.scm", '(load "../s.scm")')).error, /may not read/);
  assert.match((await run("s.scm", '(save-scene (with-scene (dot 1)) "/s.svg")')).error, /may not write/);
});

test("the whole site is at most 3.5 MB compressed", (t) => {
  const names = readdirSync(site, { recursive: true }).filter((name) => name.includes("."));
  const bytes = names.reduce((sum, name) => sum + gzipSync(readFileSync(join(site, name))).length, 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes <= 3.5e6);
});
