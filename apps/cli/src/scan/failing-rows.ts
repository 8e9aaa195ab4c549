import { createWriteStream } from 'node:fs';
import { mkdir, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isExactNumber, type Json } from '#language';
import { csvOf } from '#skeleton/http';
import { usageError } from '../failure.js';
import type { Rows, StoredRow } from './rows.js';
import type { Secrets } from './secrets.js';

export interface FailingRow {
  readonly row: StoredRow;
  readonly rules: readonly string[];
  readonly messages: readonly string[];
}

interface Layout extends Pick<Rows, 'headings' | 'positionName'> {
  readonly isShown: (heading: string) => boolean;
  readonly secrets: Secrets;
}

/** The rows as their source has them, less any secrets, and then what is wrong with each. */
export async function writeFailingRows(
  path: string,
  batches: AsyncIterable<readonly FailingRow[]>,
  { headings, positionName, isShown, secrets }: Layout,
): Promise<void> {
  const shown = headings.flatMap((heading, index) => (isShown(heading) ? [{ heading, index }] : []));
  async function* lines(): AsyncIterable<object[]> {
    for await (const batch of batches) {
      yield batch.map(({ row, rules, messages }) => {
        const cells = row.cells();
        return [
          ...shown.map(({ index }) => cellOf(cells[index] ?? '', secrets)),
          row.position,
          rules.join(' '),
          messages.join(' '),
        ];
      });
    }
  }
  const csv = csvOf(
    [...shown.map(({ heading }) => heading), `bylaw_${positionName}`, 'bylaw_rules', 'bylaw_messages'],
    lines(),
  );
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw usageError(`--out names a folder, ${path}. Name a file.`);
  // A pipe or a device must not be replaced.
  if (existing && !existing.isFile()) return pipeline(csv, createWriteStream(path));
  // A scan that breaks off leaves no half of a list.
  const draft = `${path}.${process.pid}.part`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await pipeline(csv, createWriteStream(draft));
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

function cellOf(value: Json, secrets: Secrets): string | number {
  const text = secrets.textOf(value);
  // As text, a negative number would be taken for a formula and escaped.
  return /^-\d+(\.\d+)?$/.test(text) && isExactNumber(text) ? Number(text) : text;
}
