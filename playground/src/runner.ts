// Runs the sketch and shows it on the stage. It stands where the live page has its server.

import { pause } from "../../src/preview/page/dom.js";
import { Stage } from "../../src/preview/page/stage.js";
import type { Fields, Report, State } from "../../src/preview/page/types.js";
import { Drawing, type Files } from "./drawing.js";
import { stopped } from "./instance.js";
import type { Sketch } from "./sketches.js";

const BLANK: State = {
  title: "", running: false, picture: null, report: null, output: "", seed: "0", overrides: [], command: null, view: null, camera: null, plot: false,
};

/** A control that is dragged waits this many milliseconds for a picture, before its next value is run. */
const PATIENCE = 600;

export class Runner {
  /** Settles when the latest run has something to show, or has proved slow. */
  settled: Promise<void> = Promise.resolve();
  #settle = () => {};
  #state = BLANK;
  #running: Drawing | undefined;
  /** The last good one. */
  #shown: Drawing | undefined;
  /** Each has a worker of its own, so that an edit does not end it. */
  #downloads = new Set<Drawing>();
  #stage: Stage;

  constructor(set: (change: Fields) => void) {
    this.#stage = new Stage({
      picture: async (query, signal) => this.#good().picture(query, signal).finally(() => this.#running || this.#settle()),
      download: (query, signal) => this.#download(query, signal),
      set: async (change) => set(change),
    });
  }

  #good(): Drawing {
    if (!this.#shown) throw stopped();
    return this.#shown;
  }

  async #download(query: Fields, signal: AbortSignal): Promise<Blob> {
    const drawing = new Drawing(this.#good().sketch, this.#good().files);
    this.#downloads.add(drawing);
    signal.onabort = () => drawing.stop();
    try {
      return await drawing.download(query);
    } finally {
      drawing.stop();
      this.#downloads.delete(drawing);
    }
  }

  #update(change: Partial<State>) {
    this.#state = { ...this.#state, ...change };
    this.#stage.update(this.#state);
  }

  /** Gives nothing if the run was called off. */
  async run(sketch: Sketch, files: Files): Promise<Report | undefined> {
    this.interrupt();
    const drawing = (this.#running = new Drawing(sketch, files));
    this.settled = Promise.race([pause(PATIENCE), new Promise<void>((settle) => (this.#settle = settle))]);
    const { name, seed, tunings } = sketch;
    this.#update({ title: name, running: true, output: "", seed, overrides: tunings, command: [["frond"], [name]] });
    const { report, picture } = await drawing.run((output) => this.#update({ output })).catch(({ message }: Error) => ({
      report: { error: { text: message, message, place: null }, warnings: [], parameters: [], readsSeed: false },
      picture: null,
    }));
    if (this.#running !== drawing) return;
    this.#running = undefined;
    (picture ? this.#shown : drawing)?.stop();
    if (picture) this.#shown = drawing;
    else this.#settle();
    this.#update({ running: false, report, picture: picture ?? this.#state.picture });
    return report;
  }

  /** Shows the controls as they are, ahead of their run. */
  announce({ seed, tunings }: Sketch) {
    this.#update({ seed, overrides: tunings });
  }

  /** Ends the run that is under way. */
  interrupt() {
    this.#running?.stop();
    this.#running = undefined;
  }

  /** Ends all work. */
  stop() {
    const isStale = this.#state.running && this.#shown;
    this.interrupt();
    this.#update({ running: false });
    this.#stage.halt(isStale ? "Stopped. The picture is an earlier one." : "Stopped");
    for (const drawing of [this.#shown, ...this.#downloads]) drawing?.stop();
  }

  /** Forgets the picture and the view, for another sketch. */
  clear() {
    this.interrupt();
    this.#stage.clear();
    this.#shown?.stop();
    [this.#shown, this.#state] = [undefined, BLANK];
  }
}
