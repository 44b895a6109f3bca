// The tutorial's steps, above the editor.

import { element, write } from "../../src/preview/page/dom.js";
import { tutorial } from "./library.js";
import { type Sketch, sketchOf, storedSketches } from "./sketches.js";

/** The steps that older sketches' numbers stand for. The others' lessons no longer fit their scripts. */
const NUMBERED: Record<number, string> = { 0: "A square", 2: "Two calls make a tree" };

/** The place in the tutorial of the step that a sketch began as. */
export function stepOf({ step }: Sketch): number | undefined {
  const place = tutorial.findIndex(({ title }) => title === (typeof step === "number" ? NUMBERED[step] : step));
  return place < 0 ? undefined : place;
}

/** As the visitor left it, if they have worked on it. */
export function sketchOfStep(step: number, isFresh = false): Sketch {
  const own = isFresh ? undefined : storedSketches().find((sketch) => stepOf(sketch) === step);
  return own ?? { ...sketchOf(`step-${step + 1}`, tutorial[step].text), step: tutorial[step].title };
}

export function showLesson(sketch: Sketch, open: (sketch: Sketch) => void) {
  const step = stepOf(sketch);
  element("lesson").hidden = step === undefined;
  if (step === undefined) return;
  write("lesson-count", `Step ${step + 1} of ${tutorial.length}`);
  write("lesson-title", tutorial[step].title);
  if (element("lesson").dataset.step !== String(step)) element("lesson-prose").innerHTML = tutorial[step].prose;
  element("lesson").dataset.step = String(step);
  Object.assign(element("step-back"), { disabled: step === 0, onclick: () => open(sketchOfStep(step - 1)) });
  const isLast = step === tutorial.length - 1;
  write("step-on", isLast ? "On to the gallery" : "Next");
  element("step-on").onclick = () => (isLast ? element("open-gallery").click() : open(sketchOfStep(step + 1)));
  Object.assign(element("step-again"), { hidden: sketch.text === tutorial[step].text, onclick: () => open(sketchOfStep(step, true)) });
}
