// The live page: a stage whose Frond is the server.

import { pause } from "../../preview/page/dom.js";
import { Stage } from "../../preview/page/stage.js";

/** @import { Fields, State } from "../../preview/page/types.js" */

/** @param {string} path @param {Fields} query @param {RequestInit} [manner] */
async function ask(path, query, manner) {
  // A server that has gone is told of in the status, and is no error of the script's.
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, manner).catch(() => null);
  if (!response) throw new DOMException("Frond has stopped", "AbortError");
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const stage = new Stage({
  async picture(query, signal) {
    const response = await ask("/picture", query, { signal });
    const facts = new URLSearchParams(response.headers.get("X-Facts") ?? "").get("facts");
    return { blob: await response.blob(), facts: JSON.parse(String(facts)) };
  },
  download: async (query, signal) => (await ask("/download", query, { signal })).blob(),
  set: (change) => ask("/set", change, { method: "POST" }),
});

for (let known = "", wasRunning = false; ; ) {
  try {
    /** @type {State & {revision: number}} */
    const state = await (await ask("/state", { known })).json();
    if (known === "") stage.resume();
    stage.update(state);
    // A script that prints without end must not keep the page busy.
    if (state.running && wasRunning) await pause(50);
    [known, wasRunning] = [String(state.revision), state.running];
  } catch {
    stage.halt("Frond has stopped. Waiting for it…");
    known = "";
    await pause(1000);
  }
}
