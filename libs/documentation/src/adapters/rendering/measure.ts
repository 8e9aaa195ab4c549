const WIDE = /[\u1100-\u11ff\u2e80-\ud7a3\uff00-\uff60]/g;

/** Roughly, in Latin letters. */
export const widthOf = (text: string): number => text.length + 0.8 * (text.match(WIDE)?.length ?? 0);

const ENTITIES = new Map(Object.entries({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }));

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => ENTITIES.get(character) ?? '');

export function unescapeHtml(html: string): string {
  return html.replace(/&(?:#(\d{1,6})|\w+);/g, (entity, code?: string) =>
    code ? String.fromCodePoint(Number(code)) : ([...ENTITIES].find(([, known]) => known === entity)?.[0] ?? entity),
  );
}
