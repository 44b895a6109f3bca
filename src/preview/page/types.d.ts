export type Fields = Record<string, string>;

/** A centre, and the width of the viewport, in world units. */
export type View = { x: number; y: number; span: number };

export type Parameter = {
  name: string;
  value: unknown;
  text: string;
  default: unknown;
  whole: boolean;
  min: number | null;
  max: number | null;
};

/** An error or a warning. Its line counts from 1, and the characters within that from 0. */
export type Remark = {
  text: string;
  message: string;
  place: { file: string; line: number; from: number; to: number } | null;
};

/** What a run has to tell. */
export type Report = { error: Remark | null; warnings: Remark[]; parameters: Parameter[]; readsSeed: boolean };

/** A good run's scene. */
export type Picture = {
  run: number;
  flat: boolean;
  camera: number[];
  segments: string;
  film: { frames: number; fps: number } | null;
};

/** What comes with a painting. Boxes are x0, y0, x1, y1. */
export type Facts = { view: number[]; canvas: number[] | null; background: string; blank: boolean; plot: string | null };

export type State = {
  title: string;
  running: boolean;
  /** The last good one. */
  picture: Picture | null;
  /** Of the last run that has ended. */
  report: Report | null;
  output: string;
  seed: string;
  overrides: [string, string][];
  /** How a command that draws the same starts, as the words of each option. The prompt has none, and no controls. */
  command: string[][] | null;
  /** What the page starts with. */
  view: number[] | null;
  camera: number[] | null;
  plot: boolean;
};

/** Frond, behind a server or in a worker. A refusal is an `Error` with a message for the user. */
export type Backend = {
  picture(query: Fields, signal: AbortSignal): Promise<{ blob: Blob; facts: Facts }>;
  download(query: Fields, signal: AbortSignal): Promise<Blob>;
  /** Sets the `seed`, or gives a parameter's `name` a `value`, or with none its default. */
  set(change: Fields): Promise<unknown>;
};
