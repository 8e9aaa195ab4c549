import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const WORKSPACE = fileURLToPath(new URL('../../..', import.meta.url));

/** An empty folder, private to this user, that is removed when the run ends. */
export const scratchFolder = (): string => mkdtempSync(join(process.env.BYLAW_TEST_SCRATCH ?? tmpdir(), 'scratch-'));

/** The text of a file in examples/. */
export const exampleFile = (name: string): string => readFileSync(join(WORKSPACE, 'examples', name), 'utf8');
