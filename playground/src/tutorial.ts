// The tutorial's steps, above the editor.

import { element, write } from "../../src/preview/page/dom.js";
import { tutorial } from "./library.js";
import { type Sketch, sketchOf, storedSketches } from "./sketches.js";

/** As the visitor left it, if they have worked on it. */
export function sketchOfStep(step: number, isFresh = false): Sketch {
  const own = isFresh ? undefined : storedSketches().find((sketch) => sketch.step === step);
  return own ?? { ...sketchOf(`step-${step + 1}`, tutorial[step].text), step };
}

export function showLesson({ step, text }: Sketch, open: (sketch: Sketch) => void) {
  element("lesson").hidden = step === undefined || !tutorial[step];
  if (step === undefined || !tutorial[step]) return;
  write("lesson-count", `Step ${step + 1} of ${tutorial.length}`);
  write("lesson-title", tutorial[step].title);
  if (element("lesson").dataset.step !== String(step)) element("lesson-prose").innerHTML = tutorial[step].prose;
  element("lesson").dataset.step = String(step);
  Object.assign(element("step-back"), { disabled: step === 0, onclick: () => open(sketchOfStep(step - 1)) });
  const isLast = step === tutorial.length - 1;
  write("step-on", isLast ? "On to the gallery" : "Next");
  element("step-on").onclick = () => (isLast ? element("open-gallery").click() : open(sketchOfStep(step + 1)));
  Object.assign(element("step-again"), { hidden: text === tutorial[step].text, onclick: () => open(sketchOfStep(step, true)) });
}
