import type { ProposalView } from '#contracts';
import { inert, type Line } from '../shared/output.js';
import { describeDiff, failuresOf, standingOf, summaryOfChecks, summaryOfReviews } from './proposal-text.js';
import { describeFailure } from './test-results.js';

/** So that the whole fits in the 65,536 characters of a comment on GitHub, with texts of a usual length. */
const MOST_LINES = 100;
const LONGEST_LINE = 200;

/** A summary for a pull request. Whatever people wrote stays text: it makes no link, mention, markup or table cell. */
export function markdownOf(id: string, proposal: ProposalView): string {
  const { author, baseVersion, reason, diagnostics, impact } = proposal;
  const byRule = (impact?.byRule ?? []).map(({ rule, entity, newlyBlocked, newlyAllowed, changed, undecidable }) =>
    row([text(rule), text(entity), newlyBlocked, newlyAllowed, changed, undecidable]),
  );
  const heading = [
    row(['Rule', 'Entity', 'Newly blocked', 'Newly allowed', 'Changed', 'Undecidable']),
    row(['---', '---', '--:', '--:', '--:', '--:']),
  ];
  const notices = diagnostics.map(
    ({ file, line, severity, code, message }) => `${file}:${line}: ${severity} ${code}: ${message}`,
  );
  const blocks = [
    [`### Proposal \`${id}\``],
    [`**${text(standingOf(proposal))}** By ${text(author)}, on version ${baseVersion}.`],
    reason === null ? [] : [`> ${text(reason)}`],
    firstOf([...summaryOfChecks(proposal), ...summaryOfReviews(proposal)]).map((line) => `- ${text(line)}`),
    byRule.length > 0 ? [...heading, ...firstOf(byRule)] : [],
    section('Failed tests', 'text', failuresOf(proposal).flatMap(describeFailure)),
    section('Warnings and notices', 'text', notices),
    // A diff is coloured by the first character of each line.
    section(
      'Changes',
      'diff',
      describeDiff(proposal).map((line) => plain(line).replace(/^( +)([+-]) /, '$2$1')),
    ),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}

function section(title: string, language: string, lines: readonly Line[]): string[] {
  if (lines.length === 0) return [];
  const code = firstOf(lines.map(plain)).map((line) =>
    line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line,
  );
  const fence = '`'.repeat(Math.max(2, ...(code.join('\n').match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return [`#### ${title}`, '', fence + language, ...code, fence];
}

function firstOf(lines: readonly string[]): string[] {
  return [
    ...lines.slice(0, MOST_LINES),
    ...(lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more`] : []),
  ];
}

const row = (cells: readonly (string | number)[]): string => `| ${cells.join(' | ')} |`;

function plain(line: Line): string {
  return inert(
    typeof line === 'string' ? line : line.map((span) => (typeof span === 'string' ? span : span.text)).join(''),
  );
}

/** No escape keeps GitHub from linking a mention or a bare address, but an empty comment inside it does. */
function text(written: string): string {
  return inert(written.replace(/\s+/g, ' '))
    .replace(/[\\`*_[\]<>|~&#$]|^[-+]|(?<=^\d+)[.)]/g, '\\$&')
    .replace(/@|:(?=\/\/)|www(?=\.)/gi, '$&<!---->');
}
