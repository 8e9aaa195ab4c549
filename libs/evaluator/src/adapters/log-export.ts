import { stringify } from 'csv-stringify/sync';
import type { Download } from '#contracts';
import type { LogEntry } from '../application/read-log.js';

type Entries = AsyncIterable<readonly LogEntry[]>;

const COLUMNS = [
  ...['id', 'createdAt', 'entity', 'recordId', 'checkpoint', 'action', 'form', 'actor', 'client'],
  ...['outcome', 'allowed', 'rules', 'messages', 'overridden', 'overrideReason', 'refusal', 'approvalId'],
  ...['semanticVersion', 'engine', 'requestId', 'changes', 'findings', 'record', 'previous', 'context'],
];

/** Spreadsheets also run a formula that follows blanks, which the library's own escaping lets through. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/u;

export function exportOf(entries: Entries, format: 'jsonl' | 'csv'): Download {
  return format === 'csv'
    ? { mediaType: 'text/csv', filename: 'decisions.csv', content: csvOf(entries) }
    : { mediaType: 'application/x-ndjson', filename: 'decisions.jsonl', content: jsonLinesOf(entries) };
}

async function* jsonLinesOf(entries: Entries): AsyncIterable<string> {
  for await (const some of entries) {
    yield some.map(({ id, attributes }) => `${JSON.stringify({ id, ...attributes })}\n`).join('');
  }
}

async function* csvOf(entries: Entries): AsyncIterable<string> {
  const cast = { boolean: String, string: (text: string) => (FORMULA.test(text) ? `'${text}` : text) };
  const options = { cast, record_delimiter: 'windows', quoted_match: /[\r\n;\t]/ } as const;
  yield stringify([COLUMNS], options);
  for await (const some of entries) yield stringify(some.map(rowOf), { ...options, columns: COLUMNS });
}

function rowOf({ id, attributes }: LogEntry): object {
  const { actor, findings, override } = attributes;
  return {
    ...attributes,
    id,
    actor: actor.id,
    rules: findings.map(({ rule }) => rule).join(' '),
    messages: findings.map(({ message }) => message).join('\n'),
    overrideReason: override?.reason,
    refusal: override?.refusal?.message,
  };
}
