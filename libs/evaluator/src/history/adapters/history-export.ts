import type { Download, HistoryEntry } from '#contracts';
import { csvOf } from '#skeleton/http';

type Entries = AsyncIterable<readonly HistoryEntry[]>;

const COLUMNS = [
  ...['at', 'kind', 'by', 'byName', 'action', 'checkpoint', 'result', 'rules', 'comment', 'messages', 'changes'],
  ...['semanticVersion', 'decisionId', 'approvalId'],
];

export function historyExportOf(entries: Entries): Download {
  return { mediaType: 'text/csv', filename: 'history.csv', content: csvOf(COLUMNS, rowsOf(entries)) };
}

async function* rowsOf(entries: Entries): AsyncIterable<object[]> {
  for await (const some of entries) {
    yield some.map((entry) => ({ ...entry, rules: entry.rules.join(' '), ...detailsOf(entry) }));
  }
}

function detailsOf(entry: HistoryEntry): { result: string; messages?: string } {
  switch (entry.kind) {
    case 'decision':
      return { result: entry.outcome, messages: entry.findings.map(({ message }) => message).join('\n') };
    case 'override':
      return { result: entry.refusal ? 'refused' : 'overridden', messages: entry.refusal?.message };
    case 'vote':
      return {
        result: entry.vote,
        messages: entry.steps?.map(({ rule, step }) => `Step ${step} of ${rule}`).join('\n'),
      };
    case 'withdrawal':
    case 'expiry':
      return { result: entry.closedBecause };
  }
}
