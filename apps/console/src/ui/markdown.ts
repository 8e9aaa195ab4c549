import Slugger from 'github-slugger';
import MarkdownIt from 'markdown-it';

// HTML in the text stays text.
const markdown = new MarkdownIt({ html: false });

// An image would be a request to somewhere else, so its description stands in for it.
markdown.renderer.rules.image = (tokens, index) => `[${markdown.utils.escapeHtml(tokens[index]?.content ?? '')}]`;

/** With `anchors`, headings get the ids that GitHub gives them, so that a table of contents works. */
export function htmlOf(text: string, { anchors = false } = {}): string {
  const tokens = markdown.parse(text, {});
  const slugger = new Slugger();
  for (const [index, token] of tokens.entries()) {
    if (anchors && token.type === 'heading_open') token.attrSet('id', slugger.slug(tokens[index + 1]?.content ?? ''));
  }
  return markdown.renderer.render(tokens, markdown.options, {});
}
