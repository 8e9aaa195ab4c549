const WIDE = /[\u1100-\u11ff\u2e80-\ud7a3\uff00-\uff60]/g;

/** Roughly, in Latin letters. */
export const widthOf = (text: string): number => text.length + 0.8 * (text.match(WIDE)?.length ?? 0);
