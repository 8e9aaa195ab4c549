import MarkdownIt from 'markdown-it';

// HTML in the text stays text, and an image would be a request to somewhere else.
const markdown = new MarkdownIt({ html: false }).disable('image');

export const htmlOf = (text: string): string => markdown.render(text);
