// Small steps on the document. Whatever comes from a script is put on the page as text only.

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (element(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** @param {string} id @param {string | null | undefined} text @param {string} [holder] What to hide when there is no text. */
export function write(id, text, holder) {
  if (element(id).textContent !== (text ?? "")) element(id).textContent = text ?? "";
  if (holder) element(holder).hidden = !text;
}

/** @param {number} milliseconds @returns {Promise<void>} */
export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Copies what an element holds, or where a browser forbids that, selects it. @param {HTMLElement} button @param {HTMLElement} holder */
export async function copy(button, holder) {
  button.dataset.label ??= button.textContent ?? "";
  try {
    await navigator.clipboard.writeText(holder.textContent ?? "");
    button.textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(holder);
    button.textContent = "Selected";
  }
  await pause(1500);
  button.textContent = button.dataset.label;
}

/** @param {Blob} contents @param {string} name */
export function save(contents, name) {
  const link = make("a", { href: URL.createObjectURL(contents), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
