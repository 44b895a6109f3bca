// The dialog from which a script is opened: the visitor's own, or one of the gallery's.

import { element, make } from "../../src/preview/page/dom.js";
import { type Piece, gallery } from "./library.js";
import { type Sketch, discard, sketchOf, storedSketches } from "./sketches.js";

const dialog = element("gallery") as HTMLDialogElement;

export function showGallery(open: (sketch: Sketch) => void) {
  const choose = (sketch: Sketch) => () => {
    dialog.close();
    open(sketch);
  };
  const card = ({ name, subject, text }: Piece) => {
    const picture = make("img", { src: `gallery/${name}.webp`, alt: "", loading: "lazy" });
    return make("button", { name, onclick: choose(sketchOf(name, text)) }, picture, make("strong", {}, name), make("span", {}, subject));
  };
  const row = (sketch: Sketch) => {
    const when = new Date(sketch.edited ?? 0).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const facts = sketch.seed === "0" ? when : `${when}, seed ${sketch.seed}`;
    const remove = () => {
      if (!confirm(`Delete ${sketch.name}, from ${when}?`)) return;
      discard(sketch);
      made.remove();
      element("new").focus();
    };
    const made = make(
      "li",
      {},
      make("button", { title: sketch.text.slice(0, 400), onclick: choose(sketch) }, make("strong", {}, sketch.name), " ", make("span", {}, facts)),
      make("button", { ariaLabel: `Delete ${sketch.name}`, onclick: remove }, "×"),
    );
    return made;
  };
  element("new").onclick = choose(sketchOf("sketch", ""));
  element("sketches").replaceChildren(...storedSketches().map(row));
  element("pieces").replaceChildren(...gallery.map(card));
  dialog.showModal();
}
