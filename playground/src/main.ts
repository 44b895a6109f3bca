// The playground: one sketch at a time, in the editor and on the stage.

import { copy, element, field, save, write } from "../../src/studio/page/dom.js";
import type { Fields } from "../../src/studio/page/types.js";
import { loadCatalog } from "./catalog.js";
import { Editor } from "./editor.js";
import { showGallery } from "./gallery.js";
import { gallery } from "./library.js";
import { isSeed, linkTo, sketchIn } from "./links.js";
import { Runner } from "./runner.js";
import { Shelf } from "./shelf.js";
import { type Sketch, fileName, lastSketch, remember, sketchOf } from "./sketches.js";
import { showLesson, sketchOfStep } from "./tutorial.js";

const FIRST_PIECE = "tree";
/** Milliseconds from the last key to the run. */
const TYPING_PAUSE = 250;

let sketch = sketchOf("sketch", "");
let pending: ReturnType<typeof setTimeout> | undefined;

const tell = (notice: string | null) => write("notice-text", notice, "notice");
const runner = new Runner(set);
const editor = new Editor((text) => change({ text }, TYPING_PAUSE));
const shelf = new Shelf({ changed: run, open: (name, text) => open(sketchOf(name, text)), insert: (line) => editor.append(line), tell });

async function run() {
  clearTimeout(pending);
  const report = await runner.run(sketch, shelf.files);
  if (report) editor.mark(report, sketch.name);
}

/** The sketch is stored before it runs, so nothing that it does can lose it. */
function keep(next: Sketch, before: Sketch) {
  sketch = next;
  if (!remember(sketch, before) && sketch !== before) tell("This browser will not keep your script. Save it as a file before you leave.");
  // Or a reload would go back to the link.
  history.replaceState(null, "", location.pathname + location.search);
  field("name").value = sketch.name;
  showLesson(sketch, open);
}

function change(part: Partial<Sketch>, wait = 0) {
  keep({ ...sketch, ...part }, sketch);
  runner.interrupt();
  clearTimeout(pending);
  pending = setTimeout(run, wait);
}

function open(next: Sketch) {
  const opened = { ...next, text: editor.open(next.text) };
  tell(null);
  keep(opened, opened);
  runner.clear();
  run();
}

function set({ seed, name, value }: Fields) {
  if (seed !== undefined && !isSeed(seed)) throw new Error("error: a seed is a whole number from 0 up");
  if (seed !== undefined) return change({ seed: String(BigInt(seed)) });
  const others = sketch.tunings.filter(([other]) => other !== name);
  change({ tunings: value === undefined ? others : [...others, [name, value]] });
}

async function openLink(otherwise: () => void) {
  try {
    const linked = await sketchIn(location.hash);
    if (linked) open(linked);
    else otherwise();
  } catch (damage) {
    otherwise();
    tell((damage as Error).message);
  }
}

async function share() {
  const absent = shelf.namedIn(sketch.text);
  write("link", await linkTo(sketch));
  write("link-lacks", absent.length ? `It does not hold ${absent.join(", ")}. Send that beside it.` : "", "link-lacks");
  (element("sharing") as HTMLDialogElement).showModal();
}

element("open-gallery").onclick = () => showGallery(open);
element("open-tutorial").onclick = () => open(sketchOfStep(sketch.step ?? 0));
element("close-lesson").onclick = () => {
  keep({ ...sketch, step: undefined }, sketch);
  editor.focus();
};
element("share").onclick = () => share().catch(({ message }) => tell(message));
element("copy-link").onclick = () => copy(element("copy-link"), element("link"));
element("save").onclick = () => save(new Blob([sketch.text], { type: "application/octet-stream" }), sketch.name);
element("run").onclick = run;
element("stop").onclick = () => {
  clearTimeout(pending);
  runner.stop();
};
element("dismiss").onclick = () => tell(null);
field("name").onchange = () => change({ name: fileName(field("name").value) });
addEventListener("keydown", (event) => {
  const button = (event.ctrlKey || event.metaKey) && { Enter: "run", ".": "stop", s: "save" }[event.key];
  if (!button) return;
  event.preventDefault();
  element(button).click();
});
addEventListener("hashchange", () => openLink(() => {}));

// If Frond cannot be loaded, the run says so.
loadCatalog().catch(() => {});
await shelf.restore();
await openLink(() => open(lastSketch() ?? sketchOf(FIRST_PIECE, gallery.find(({ name }) => name === FIRST_PIECE)!.text)));
