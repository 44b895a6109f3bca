// The keys of scene JSON version 2 that these readers use.
export type Point = number[];

export interface Contour {
  points: Point[];
  closed?: boolean;
  curves?: { from: number; to: number; controls: Point[] }[];
  widths?: number[];
}

export interface Gradient {
  type: "linear" | "radial";
  origin: Point;
  axes: Point[];
  focus?: Point;
  stops: { position: number; color: string; opacity?: number }[];
}

export interface Pen {
  color: string;
  width: number | null;
  opacity: number;
  cap: CanvasLineCap;
  join: CanvasLineJoin;
  miter_limit: number;
  node?: number;
}

interface Common extends Partial<Pen> {
  style?: number;
  width_scale?: number;
  fill?: string | null;
  fill_rule?: CanvasFillRule;
  gradient?: Gradient;
  outline?: boolean;
  continues?: boolean;
  group?: number;
  id?: unknown;
  data?: unknown;
}

export type Placement = Common & { type: "part"; part: number; matrix: number[] };
export type Path = Common & { type: "polyline" | "polygon"; contours: Contour[]; spine?: Contour[] };
export type Round = Common & { type: "circle" | "dot"; center: Point; radius: number; normal?: Point };
export type Lines = Common & { type: "lines"; lines: Point[][]; colors: string[]; widths: number[] };
export type Shape = Placement | Path | Round;
/** A shape as the file lists it. */
export type Listed = Shape | Lines;

export interface Skeleton {
  points: Point[];
  parents: number[];
  carriers?: number[];
  radii: number[];
  depths: number[];
}

export interface Scene {
  dimensions?: 2 | 3;
  background?: string | null;
  background_gradient?: Gradient;
  canvas?: { min: Point; max: Point } | null;
  bounds?: { min: Point; max: Point } | null;
  camera?: [number, number];
  styles?: Common[];
  parts?: { shapes: Listed[] }[];
  shapes: Listed[];
  groups?: { name?: string; text?: string; data?: object; parent?: number | null }[];
  skeleton?: Skeleton;
}

/** A shape in one of its places. Its matrix leads to pixels, and `outer` is what placed its part. */
export interface Mark<S = Path | Round> {
  shape: S;
  pen: Pen;
  matrix: number[];
  outer?: Mark<Placement>;
  continues?: boolean;
}
