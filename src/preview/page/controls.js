// The seed and the parameters.

import { element, field, make } from "./dom.js";

/** @import { Fields, Parameter, State } from "./types.js" */

/** @param {string} text */
export const isSeed = (text) => /^\d{1,20}$/.test(text) && BigInt(text) < 2n ** 64n;

/** A fraction such as 1/3 is cut short. @param {unknown} value */
const shown = (value) => String(typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value);

export class Controls {
  /** @type {Parameter[]} */ parameters = [];
  #seed = 0n;
  #readsSeed = false;
  #set;

  /** @param {(change: Fields) => void} set */
  constructor(set) {
    this.#set = set;
    const step = (/** @type {bigint} */ step) => () => {
      if (!isSeed(String(this.#seed + step))) return;
      this.#seed += step;
      set({ seed: String(this.#seed) });
    };
    element("previous").onclick = step(-1n);
    element("next").onclick = step(1n);
    field("seed").onchange = () => {
      const seed = field("seed").value.trim();
      field("seed").setCustomValidity(isSeed(seed) ? "" : "A seed is a whole number from 0 up.");
      if (field("seed").reportValidity()) set({ seed: String(BigInt(seed)) });
    };
  }

  forget() {
    [this.parameters, this.#readsSeed] = [[], false];
  }

  /** @param {State} state */
  update({ report, seed, overrides, command }) {
    // A run that failed may not have come to all the declarations.
    if (report && !report.error) this.forget();
    const all = [...this.parameters, ...(report?.parameters ?? [])];
    this.parameters = [...new Map(all.map((parameter) => [parameter.name, parameter])).values()];
    this.#readsSeed ||= report?.readsSeed ?? false;
    this.#seed = BigInt(seed);
    element("chance").hidden = !(command && this.#readsSeed);
    element("controls").hidden = !(command && this.parameters.length);
    if (document.activeElement !== field("seed")) field("seed").value = seed;
    this.#showParameters(new Map(overrides));
  }

  /** Rebuilds the controls only when the declarations change, so that a drag goes on undisturbed. @param {Map<string, string>} overrides */
  #showParameters(overrides) {
    const list = element("parameters");
    const declared = JSON.stringify(this.parameters.map(({ value, text, ...declaration }) => declaration));
    if (list.dataset.declared !== declared) list.replaceChildren(...this.parameters.map((parameter, index) => this.#row(parameter, index)));
    list.dataset.declared = declared;
    this.parameters.forEach(({ name, value }, index) => {
      const row = list.children[index];
      // The last run may have failed before it came to this one.
      const typed = typeof value === "number" ? Number(overrides.get(name)) : NaN;
      row.classList.toggle("overridden", overrides.has(name));
      for (const input of row.querySelectorAll("input")) {
        if (input !== document.activeElement) Object.assign(input, { value: shown(Number.isNaN(typed) ? value : typed), checked: value === true });
      }
    });
  }

  /** @param {Parameter} parameter @param {number} index */
  #row(parameter, index) {
    const { name, min, max, whole } = parameter;
    const isColor = /^#[0-9a-f]{6}$/i.test(String(parameter.default));
    /** @type {Fields} */
    const types = { boolean: "checkbox", number: "number", string: isColor ? "color" : "text" };
    /** @param {string} type */
    const input = (type) => {
      const step = whole ? 1 : type === "range" ? Number(((Number(max) - Number(min)) / 200).toPrecision(1)) : "any";
      const made = make("input", { type, name, ariaLabel: name, min: String(min ?? ""), max: String(max ?? ""), step: String(step) });
      made.addEventListener(type === "range" || type === "color" ? "input" : "change", () => {
        const value = type === "checkbox" ? String(made.checked) : made.value;
        this.#set(value === "" && type === "number" ? { name } : { name, value });
      });
      return made;
    };
    const own = Object.assign(input(types[typeof parameter.default]), { id: `parameter-${index}` });
    const label = `Reset ${name} to ${shown(parameter.default)}`;
    const reset = make("button", { className: "reset", title: label, ariaLabel: label }, `↺ ${shown(parameter.default)}`);
    reset.onclick = () => {
      // The button is about to go, and a field that has the focus is not updated.
      Object.assign(own, { value: shown(parameter.default), checked: parameter.default === true }).focus();
      this.#set({ name });
    };
    const slider = min !== null && max !== null ? [input("range")] : [];
    return make("div", { className: "parameter" }, make("label", { htmlFor: own.id }, name), reset, own, ...slider);
  }
}
