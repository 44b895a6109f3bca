// The playground: one sketch at a time, in the editor and on the stage.

import { copy, element, field, save, write } from "../../src/preview/page/dom.js";
import type { Fields } from "../../src/preview/page/types.js";
import { Editor } from "./editor.js";
import { showGallery } from "./gallery.js";
import { gallery } from "./library.js";
import { linkTo, sketchIn } from "./links.js";
import { Runner } from "./runner.js";
import { Shelf } from "./shelf.js";
import { type Sketch, fileName, lastSketch, noteOpen, sketchOf, store } from "./sketches.js";
import { showLesson, sketchOfStep, stepOf } from "./tutorial.js";

const FIRST_PIECE = "tree";
/** Milliseconds from the last key to the run. */
const TYPING_PAUSE = 250;

let sketch = sketchOf("sketch", "");
/** What was open before a link, for the browser's Back. */
let beforeLink: Sketch | undefined;
let isSafe = true;
let pending: ReturnType<typeof setTimeout> | undefined;

const tell = (notice: string | null) => write("notice-text", notice, "notice");
const runner = new Runner(set);
const editor = new Editor(edited);
const shelf = new Shelf({
  changed: run,
  script: () => sketch.text,
  open: (name, text) => open(sketchOf(name, text)),
  insert: (line) => editor.append(line),
  tell,
});

async function run() {
  clearTimeout(pending);
  const report = await runner.run(sketch, shelf.files);
  if (report) editor.mark(report, sketch.name);
}

/** `fragment` is that of the link that it has come from, as long as it is unchanged. */
function adopt(next: Sketch, fragment = "") {
  sketch = next;
  if (location.hash !== fragment) history.replaceState(null, "", location.pathname + location.search + fragment);
  field("name").value = sketch.name;
  showLesson(sketch, open);
}

/** The sketch is stored before it runs, so nothing that it does can lose it. */
function change(part: Partial<Sketch>) {
  const next = { ...sketch, ...part };
  isSafe = store(next, sketch);
  if (!isSafe) tell("This browser will not keep your script. Save it as a file before you leave.");
  adopt(next);
}

function edited(text: string) {
  change({ text });
  runner.interrupt();
  clearTimeout(pending);
  pending = setTimeout(run, TYPING_PAUSE);
}

async function set({ seed, name, value }: Fields) {
  const others = sketch.tunings.filter(([other]) => other !== name);
  change(seed === undefined ? { tunings: value === undefined ? others : [...others, [name, value]] } : { seed });
  runner.announce(sketch);
  const wanted = sketch;
  await runner.settled;
  if (sketch === wanted) run();
}

function open(next: Sketch, fragment = "") {
  if (!isSafe && !confirm(`${sketch.name} is not kept in this browser. Leave it?`)) return;
  isSafe = true;
  adopt({ ...next, text: editor.open(next.text) }, fragment);
  noteOpen(sketch);
  tell(null);
  runner.clear();
  run();
}

async function openLink(otherwise: Sketch | undefined) {
  const linked = await sketchIn(location.hash).catch((damage: Error) => damage);
  if (linked && !(linked instanceof Error)) {
    beforeLink = otherwise ?? sketch;
    return open(linked, location.hash);
  }
  if (otherwise) open(otherwise);
  if (linked) tell(linked.message);
}

function rename() {
  if (fileName(field("name").value) === sketch.name) return void (field("name").value = sketch.name);
  change({ name: fileName(field("name").value) });
  run();
}

async function share() {
  const absent = shelf.namedIn(sketch.text);
  write("link", await linkTo(sketch));
  write("link-lacks", absent.length ? `It does not hold ${absent.join(", ")}. Send that beside it.` : "", "link-lacks");
  (element("sharing") as HTMLDialogElement).showModal();
}

element("open-gallery").onclick = () =>
  showGallery((chosen) => {
    open(chosen);
    if (!chosen.text) editor.focus();
  });
element("open-tutorial").onclick = () => open(sketchOfStep(stepOf(sketch) ?? 0));
element("close-lesson").onclick = () => {
  adopt({ ...sketch, step: undefined });
  noteOpen(sketch);
  editor.focus();
};
element("share").onclick = () => share().catch(({ message }) => tell(message));
element("copy-link").onclick = () => copy(element("copy-link"), element("link"));
element("save").onclick = () => {
  rename();
  save(new Blob([sketch.text], { type: "application/octet-stream" }), sketch.name);
  isSafe = true;
};
element("run").onclick = run;
element("stop").onclick = () => {
  clearTimeout(pending);
  runner.stop();
};
element("dismiss").onclick = () => tell(null);
field("name").onchange = rename;
addEventListener("keydown", (event) => {
  const button = (event.ctrlKey || event.metaKey) && { Enter: "run", ".": "stop", s: "save" }[event.key];
  if (!button) return;
  event.preventDefault();
  element(button).click();
});
addEventListener("hashchange", () => openLink(location.hash ? undefined : beforeLink));
addEventListener("beforeunload", (event) => isSafe || event.preventDefault());

await shelf.restore();
await openLink(lastSketch() ?? sketchOf(FIRST_PIECE, gallery.find(({ name }) => name === FIRST_PIECE)!.text));
