import MarkdownIt from 'markdown-it';

const { utils } = new MarkdownIt();

/** For text, and for attributes in double quotes. */
export const escapeHtml = (text: string): string => utils.escapeHtml(text);

/** Entity by entity, since the library would also undo Markdown's backslashes. */
export const unescapeHtml = (html: string): string => html.replace(/&#?\w+;/g, (entity) => utils.unescapeAll(entity));
