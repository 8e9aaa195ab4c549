import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { timings } from './statistics.js';

const PAGE = Buffer.alloc(8192, 1);

/** The milliseconds of the slowest write and flush of one page, on the disk that the benchmarks' databases use. */
export async function longestFlush(seconds) {
  const folder = await mkdtemp(join(tmpdir(), 'bylaw-bench-'));
  const file = await open(join(folder, 'page'), 'w');
  const flush = () => file.write(PAGE, 0, PAGE.length, 0).then(() => file.datasync());
  try {
    await flush();
    let longest = 0;
    for (const end = performance.now() + seconds * 1000; performance.now() < end; await sleep(1)) {
      longest = Math.max(longest, ...(await timings(1, flush)));
    }
    return longest;
  } finally {
    await file.close();
    await rm(folder, { recursive: true });
  }
}
