import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing';
import { readRecord, RECORD_FILE, RECORD_FORMAT } from './plan.js';

test('the record of a later release is refused, and not called damaged', () => {
  const out = scratchFolder();
  const readWith = (format) => {
    const documents = [{ type: 'README', format: 'MARKDOWN' }];
    writeFileSync(join(out, RECORD_FILE), JSON.stringify({ format, project: 'shop', documents }));
    return readRecord({ out });
  };
  expect(readWith(RECORD_FORMAT).project).toBe('shop');
  expect(() => readWith(RECORD_FORMAT + 1)).toThrow('A later release');
});
