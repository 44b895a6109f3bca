// The visitor's work, kept in the browser. Nothing that is opened replaces it: a script from the gallery, the tutorial or a
// link becomes a sketch of its own at its first edit.

export type Sketch = {
  /** A file's name. */
  name: string;
  text: string;
  seed: string;
  tunings: [string, string][];
  /** Its place in the store, once it has one. */
  key?: string;
  edited?: number;
  /** The step of the tutorial that it began as. */
  step?: number;
};

const PREFIX = "frond sketch ";
const CURRENT = "frond current";

export const sketchOf = (name: string, text: string): Sketch => ({ name: fileName(name), text, seed: "0", tunings: [] });

/** A plain name that ends in .scm, and that no command could take for a flag or a folder. */
export function fileName(name: string): string {
  const stem = name.replace(/\.scm$/i, "").replace(/[^\p{L}\p{N}_.]+/gu, "-").replace(/^[-.]+|-+$/g, "");
  return `${[...stem].slice(0, 60).join("") || "sketch"}.scm`;
}

function read(store: () => Storage, key: string): Sketch | undefined {
  try {
    const sketch = JSON.parse(store().getItem(key) ?? "");
    return typeof sketch.text === "string" ? sketch : undefined;
  } catch {
    return undefined;
  }
}

/** The latest is first. */
export function storedSketches(): Sketch[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap((key) => read(() => localStorage, key) ?? []).sort((a, b) => (b.edited ?? 0) - (a.edited ?? 0));
  } catch {
    return [];
  }
}

/** What this tab had open, or else the latest work. */
export function lastSketch(): Sketch | undefined {
  const own = read(() => sessionStorage, CURRENT);
  return (own?.key && read(() => localStorage, own.key)) || own || storedSketches()[0];
}

/**
 * Gives the sketch its key, and says whether its edits are safe. `before` is what this tab last had. If another tab has
 * changed that meanwhile, both versions are kept.
 */
export function remember(sketch: Sketch, before: Sketch): boolean {
  try {
    if (sketch.key && read(() => localStorage, sketch.key)?.text !== before.text) delete sketch.key;
    if (sketch.text !== before.text || sketch.name !== before.name || (before.key && sketch !== before)) {
      const kept = { ...sketch, key: sketch.key ?? PREFIX + crypto.getRandomValues(new BigUint64Array(1)), edited: Date.now() };
      localStorage.setItem(kept.key, JSON.stringify(kept));
      Object.assign(sketch, kept);
    }
    sessionStorage.setItem(CURRENT, JSON.stringify(sketch));
    return true;
  } catch {
    return false;
  }
}

export function discard({ key }: Sketch) {
  if (key) localStorage.removeItem(key);
}
