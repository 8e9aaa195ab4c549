import type { Download } from '#contracts';
import { csvOf } from '#skeleton/http';
import type { LogEntry } from '../application/log-view.js';

type Entries = AsyncIterable<readonly LogEntry[]>;

const COLUMNS = [
  ...['id', 'createdAt', 'entity', 'recordId', 'checkpoint', 'action', 'form', 'actor', 'client'],
  ...['outcome', 'allowed', 'rules', 'messages', 'overridden', 'overrideReason', 'refusal', 'approvalId'],
  ...['semanticVersion', 'engine', 'requestId', 'changes', 'findings', 'record', 'previous', 'context'],
];

export function exportOf(entries: Entries, format: 'jsonl' | 'csv'): Download {
  return format === 'csv'
    ? { mediaType: 'text/csv', filename: 'decisions.csv', content: csvOf(COLUMNS, rowsOf(entries)) }
    : { mediaType: 'application/x-ndjson', filename: 'decisions.jsonl', content: jsonLinesOf(entries) };
}

async function* jsonLinesOf(entries: Entries): AsyncIterable<string> {
  for await (const some of entries) {
    yield some.map(({ id, attributes }) => `${JSON.stringify({ id, ...attributes })}\n`).join('');
  }
}

async function* rowsOf(entries: Entries): AsyncIterable<object[]> {
  for await (const some of entries) yield some.map(rowOf);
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
