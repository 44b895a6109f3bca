// A share link holds the sketch in its fragment, which a browser sends to no host. Links are kept by people, so this
// form has to stay readable.

import { isSeed } from "../../src/preview/page/controls.js";
import { type Sketch, sketchOf } from "./sketches.js";

/** A few bytes can unpack to a great many. */
const LONGEST_SCRIPT = 1 << 20;

export async function linkTo({ name, text, seed, tunings }: Sketch): Promise<string> {
  const script = new Blob([text]);
  if (script.size > LONGEST_SCRIPT) throw new Error("A link holds a script of up to 1 MiB.");
  const packed = await new Response(script.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const letters = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const fields = new URLSearchParams([["name", name], ["seed", seed], ...tunings.map((tuning) => ["set", JSON.stringify(tuning)])]);
  fields.set("script", letters.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""));
  return `${location.href.split("#")[0]}#${fields}`;
}

async function unpacked(letters: string): Promise<string> {
  const packed = Uint8Array.from(atob(letters.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
  let room = LONGEST_SCRIPT;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, out) => ((room -= chunk.length) < 0 ? out.error(new Error("too long")) : out.enqueue(chunk)),
  });
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited)).text();
}

function tuning(text: string): [string, string] {
  const [name, value] = JSON.parse(text);
  if (typeof name !== "string" || typeof value !== "string") throw new Error("not a tuning");
  return [name, value];
}

/** Gives nothing for a fragment that is no link, and throws for a damaged one. */
export async function sketchIn(fragment: string): Promise<Sketch | undefined> {
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has("script") && !fields.has("name")) return;
  try {
    const [text, seed] = [await unpacked(fields.get("script") ?? ""), fields.get("seed") ?? "0"];
    if (!isSeed(seed)) throw new Error("not a seed");
    return { ...sketchOf(fields.get("name") ?? "shared", text), seed, tunings: fields.getAll("set").map(tuning) };
  } catch {
    throw new Error("That link cannot be opened: it is cut short, damaged, or holds over 1 MiB.");
  }
}
