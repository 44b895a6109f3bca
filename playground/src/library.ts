// What the build takes from the manual and from `scripts/`.

export type Piece = { name: string; subject: string; text: string };

/** Its prose is HTML. */
export type Step = { title: string; prose: string; text: string };

declare const LIBRARY: { gallery: Piece[]; tutorial: Step[]; files: [string, string][] };

export const { gallery, tutorial, files: galleryFiles } = LIBRARY;
