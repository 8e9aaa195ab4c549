import type { ReportAt } from './yaml-value.js';

/** What copying from a page or a chat does to a file. The parser's own messages point elsewhere. */

const NO_BREAK_SPACE = /(?<=^[ -]*(?:[\p{L}\d_]+:)?)\u00a0/mu;

/** A no-break space that stands for a plain one, in the indentation or after a key. It need not break the syntax. */
export function reportNoBreakSpace(text: string, report: ReportAt): void {
  if (!text.includes('\u00a0')) return;
  let offset = 0;
  for (const line of text.split('\n')) {
    const found = line.includes(':') ? NO_BREAK_SPACE.exec(line.slice(0, 200)) : null;
    if (found) {
      const message = 'This is a no-break space, which YAML takes for a letter.';
      report(offset + found.index, 'BAD_CHARACTER', message, 'Replace each with a plain space.');
      return;
    }
    offset += line.length + 1;
  }
}

/** For a text that could not be read: the cause, where it is not YAML at all. */
export function reportOtherFormat(text: string, report: ReportAt): void {
  const fence = /^```/m.exec(text);
  const sea = /^(?:@namespace|(?:export +)?(?:entity|resource|flow)) +"|^policy +\w+ +(?:as:|per )/im.exec(text);
  if (fence) report(fence.index, 'WRONG_FORMAT', 'This is a Markdown code fence.', 'Remove the lines with ```.');
  else if (sea) {
    const suggestion = 'End the name of the file with .sea, or send it as text/x-sea.';
    report(sea.index, 'WRONG_FORMAT', 'This is SEA text, but was read as YAML.', suggestion);
  }
}
