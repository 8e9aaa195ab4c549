import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BylawError, type BylawClient } from '#client';
import { isGenerated, routes } from '#contracts';
import { CommandError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { print, respond, styled } from '../shared/output.js';
import { projectContextOf, readContext, type LocalContext } from './context.js';
import { exists, readPlainFile, replaceFile } from './files.js';
import { fileOf, foldersOf, nextRecord, readRecord, wantedBy, writeRecord } from './plan.js';
import type { DocsRecord, Folders, GenerateFlags, Wanted } from './plan.js';
import { interruption, produce, warn } from './produce.js';

const WATCH_MS = 500;

interface Run {
  readonly flags: GenerateFlags;
  readonly folders: Folders;
  readonly record: DocsRecord;
  readonly wanted: readonly Wanted[];
  readonly signal: AbortSignal;
}

export async function runGenerate(dir: string, flags: GenerateFlags): Promise<void> {
  const folders = foldersOf(dir, flags);
  const earlier = readRecord(folders);
  const wanted = wantedBy(flags, folders, earlier);
  if (!flags.force) requireOwnFiles(folders, wanted, earlier);
  const run = { flags, folders, wanted, record: nextRecord(flags, folders, wanted, earlier), signal: interruption() };
  await withServer(flags, (client) =>
    flags.watch ? watch(client, run) : generate(client, run, readContext(folders, run.record)),
  );
}

function requireOwnFiles({ out }: Folders, wanted: readonly Wanted[], earlier: DocsRecord | undefined): void {
  const isOwn = (file: string): boolean =>
    file.endsWith('.pdf')
      ? (earlier?.documents.some((one) => fileOf(one) === file) ?? false)
      : isGenerated(readPlainFile(join(out, file))?.toString() ?? '');
  const foreign = wanted.map(fileOf).find((file) => exists(join(out, file)) && !isOwn(file));
  if (foreign === undefined) return;
  const message = `${join(out, foreign)} was not written by Bylaw. Choose another --out, or replace it with --force.`;
  throw new CommandError(message, { code: 'WOULD_OVERWRITE' });
}

async function generate(client: BylawClient, run: Run, local: LocalContext): Promise<void> {
  const { flags, folders, record, wanted, signal } = run;
  const { commits, isShallow } = local;
  const hasChangelog = wanted.some(({ type }) => type === 'CHANGELOG');
  warn([
    ...(await unknownConcepts(client, record)).map((name) => `The model has no concept "${name}".`),
    ...(isShallow && hasChangelog ? ['This is a shallow clone, so the changelog is incomplete.'] : []),
  ]);
  const { project } = record;
  const produced = await produce(client, { project, context: projectContextOf(local, record), wanted, signal });

  const documents = produced.map(({ file, content }) => {
    const path = join(folders.out, file);
    return { path: relative('.', path), changed: replaceFile(path, content) };
  });
  writeRecord(folders, { ...record, ...(hasChangelog && { lastCommit: commits[0]?.hash }) });
  respond(flags, { project, documents }, () =>
    documents.map(({ path, changed }) => [changed ? styled('green', 'wrote     ') : styled('dim', 'unchanged '), path]),
  );
}

async function unknownConcepts(client: BylawClient, { concepts: names = [] }: DocsRecord): Promise<string[]> {
  if (names.length === 0) return [];
  const { concepts } = await client.call(routes.queryConcepts, { query: {} });
  return names.filter((name) => !concepts.some((concept) => concept.name === name));
}

/** Compares what would be sent, and so is deaf to its own output and to files that do not matter. */
async function watch(client: BylawClient, run: Run): Promise<void> {
  let done: string | undefined;
  let complaint = '';
  print(['Watching the project and the model. Ctrl-C stops.'], process.stderr);
  while (!run.signal.aborted) {
    const started = performance.now();
    let pause = WATCH_MS;
    let state: string | undefined;
    try {
      const local = readContext(run.folders, run.record);
      // Reading a large repository should not take more than a small share of a core.
      pause += 5 * (performance.now() - started);
      state = JSON.stringify([local, await client.call(routes.currentVersion, {})]);
      if (state !== done) await generate(client, run, local);
      [done, complaint] = [state, ''];
    } catch (error) {
      if (!(error instanceof Error) || (error instanceof BylawError && error.status < 429)) throw error;
      // A document that cannot be made waits for the next change. A server that is away is asked again.
      if (error instanceof CommandError) done = state;
      if (error.message !== complaint) warn([(complaint = error.message)]);
    }
    await sleep(pause, undefined, { signal: run.signal }).catch(() => undefined);
  }
}
