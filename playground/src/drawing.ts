// One run of a script, and the pictures of it. If its worker has had to be ended, the script runs again in another.

import type { Facts, Fields, Picture, Report } from "../../src/preview/page/types.js";
import { Instance } from "./instance.js";
import type { Sketch } from "./sketches.js";

export type Files = Map<string, Uint8Array>;
type Outcome = { report: Report; picture: Picture | null };

let runs = 0;

export class Drawing {
  #number = ++runs;
  #instance: Instance | undefined;
  /** How long the script has taken, in milliseconds. */
  #cost = 0;

  constructor(
    readonly sketch: Sketch,
    readonly files: Files,
  ) {}

  async run(printed?: (output: string) => void): Promise<Outcome> {
    const { name, text, seed, tunings } = this.sketch;
    const instance = (this.#instance = new Instance(printed));
    for (const [name, bytes] of this.files) await instance.ask({ kind: "file", name }, bytes);
    const started = performance.now();
    const { facts } = await instance.ask<Outcome>({ kind: "run", name, number: this.#number, seed, tunings }, new TextEncoder().encode(text));
    this.#cost = performance.now() - started;
    return facts;
  }

  async #ask<Facts>(kind: "picture" | "download", query: Fields) {
    if (!this.#instance || this.#instance.end) await this.run();
    return this.#instance!.ask<Facts>({ kind, query: Object.entries(query) });
  }

  async picture(query: Fields, signal: AbortSignal): Promise<{ blob: Blob; facts: Facts }> {
    // A painting that is called off is waited for as long as it would take to run the script again.
    let timer: ReturnType<typeof setTimeout> | undefined;
    signal.onabort = () => (timer = setTimeout(() => this.stop(), this.#cost + 50));
    try {
      const { facts, body } = await this.#ask<Facts>("picture", query);
      return { facts, blob: new Blob([body], { type: "image/png" }) };
    } finally {
      signal.onabort = null;
      clearTimeout(timer);
    }
  }

  async download(query: Fields): Promise<Blob> {
    return new Blob([(await this.#ask("download", query)).body], { type: "application/octet-stream" });
  }

  stop() {
    this.#instance?.stop();
  }
}
