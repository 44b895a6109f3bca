// The visitor's work, kept in the browser. Nothing that is opened replaces it: a script from the gallery, the tutorial or a
// link becomes a sketch of its own at its first change.

export type Sketch = {
  /** A file's name. */
  name: string;
  text: string;
  seed: string;
  tunings: [string, string][];
  /** Its place in the store, once it has one. */
  key?: string;
  edited?: number;
  /** The step of the tutorial that it began as: its title, or in older sketches its number. */
  step?: string | number;
};

const PREFIX = "frond sketch ";
const CURRENT = "frond current";

export const sketchOf = (name: string, text: string): Sketch => ({ name: fileName(name), text, seed: "0", tunings: [] });

/** A plain name that ends in .scm, and that no command could take for a flag or a folder. */
export function fileName(name: string): string {
  const stem = name.replace(/\.scm$/i, "").replace(/[^\p{L}\p{N}_.]+/gu, "-").replace(/^[-.]+|-+$/g, "");
  return `${[...stem].slice(0, 60).join("") || "sketch"}.scm`;
}

function read(storage: () => Storage, key: string): Sketch | undefined {
  try {
    const sketch = JSON.parse(storage().getItem(key) ?? "");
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
  return own ?? storedSketches()[0];
}

function write(storage: () => Storage, key: string, sketch: Sketch): boolean {
  try {
    storage().setItem(key, JSON.stringify(sketch));
    return true;
  } catch {
    return false;
  }
}

/** For a reload of this tab. */
export function noteOpen(sketch: Sketch) {
  write(() => sessionStorage, CURRENT, sketch);
}

/**
 * Gives the sketch its key, and says whether it is safe. `before` is what this tab last had. If another tab has
 * changed that meanwhile, both versions are kept.
 */
export function store(sketch: Sketch, before: Sketch): boolean {
  const isOwn = sketch.key && read(() => localStorage, sketch.key)?.text === before.text;
  const key = (isOwn && sketch.key) || PREFIX + crypto.getRandomValues(new BigUint64Array(1));
  noteOpen(Object.assign(sketch, { key, edited: Date.now() }));
  return write(() => localStorage, key, sketch);
}

export function discard({ key }: Sketch) {
  if (key) localStorage.removeItem(key);
}
