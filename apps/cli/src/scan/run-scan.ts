import { realpath } from 'node:fs/promises';
import { MemoryGraph, StoredRowJudge } from '#evaluator/judging';
import { didYouMean, type EntityProgram, type Model } from '#language';
import { DataFault, type Notify } from '#language/csv';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import { rulebookOf, sharedRelationships } from '../authoring/local-evaluator.js';
import { CommandError, EXIT, usageError } from '../failure.js';
import { describeFault } from '../shared/data-files.js';
import { readModelFiles } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { print, respond, someOf, styled, type OutputFlags } from '../shared/output.js';
import { isPostgresUrl } from '../shared/postgres-url.js';
import { storageOf } from '../shared/storage.js';
import { Columns } from './columns.js';
import { describeScan } from './describe.js';
import { fileRows, type FileOptions } from './file-rows.js';
import type { Rows } from './rows.js';
import { Scan } from './scan.js';
import { Secrets } from './secrets.js';
import type { ScanResult } from './tally.js';

export interface ScanFlags extends OutputFlags, Omit<FileOptions, 'notify'> {
  readonly entity?: string;
  readonly from: string;
  readonly table?: string;
  readonly query?: string;
  readonly column?: Readonly<Record<string, string>>;
  readonly relationships?: string;
  readonly out?: string;
  readonly requireAll?: true;
}

export async function runScan(paths: readonly string[], flags: ScanFlags): Promise<void> {
  await refuseClashes(flags);
  const model = modelOf((await readModelFiles(paths)).files);
  const entity = entityOf(model, flags.entity);
  const storage = storageOf(model, entity.name);
  const columns = new Columns(entity, storage, flags.column);
  const relationships = await sharedRelationships(flags.relationships);
  const book = rulebookOf(model);
  const engine = await new BuiltinEngineFactory().create([{ program: entity }]);
  const notices: string[] = [];

  const source = {
    ...flags,
    table: flags.table ?? storage.table ?? entity.name,
    notify: (notice: string) => notices.push(notice),
  };
  const result = await withRows(source, columns, async (rows) => {
    const graph = relationships && new MemoryGraph(relationships);
    const judge = new StoredRowJudge({ book, engine }, entity, {
      now: new Date().toISOString(),
      absentFields: rows.absentFields,
      graph,
    });
    const secrets = new Secrets(model);
    const scan = new Scan(judge, entity.name, rows, secrets);
    if (flags.out === undefined) return scan.count();
    const { writeFailingRows } = await import('./failing-rows.js');
    const isShown = (heading: string): boolean =>
      !secrets.has(heading) && !secrets.has(columns.targetOf(heading)?.name ?? '');
    await writeFailingRows(flags.out, scan.failingRows(), { ...rows, isShown, secrets });
    return scan.result();
  });

  const isIncomplete = flags.requireAll && result.unjudged.some(({ wantsData }) => wantsData);
  if (result.failing > 0 || isIncomplete) process.exitCode = EXIT.failure;
  if (!flags.json)
    print(
      notices.map((notice) => [styled('yellow', notice)]),
      process.stderr,
    );
  respond(flags, { ...result, notices }, describeScan);
}

async function refuseClashes({ from, out, table, query }: ScanFlags): Promise<void> {
  if (isPostgresUrl(from)) return;
  if (/^\w[\w+]+:\/\//.test(from)) throw usageError('--from takes a file, or a postgres:// URL.');
  if ((table ?? query) !== undefined) throw usageError('--table and --query need a postgres:// URL in --from.');
  const [source, target] = await Promise.all([from, out ?? ''].map((path) => realpath(path).catch(() => undefined)));
  if (out !== undefined && source !== undefined && source === target)
    throw usageError('--out would overwrite the file that is scanned.');
}

function entityOf(model: Model, name: string | undefined): EntityProgram {
  const entities = model.programs().filter((program) => program.kind === 'entity');
  const [entity, another] = entities.filter((one) => name === undefined || one.name === name);
  if (entity && !another) return entity;
  const names = entities.map((one) => one.name);
  const hint =
    (name === undefined ? undefined : didYouMean(name, names)) ?? `The model has: ${someOf(names) || 'none'}.`;
  throw usageError(`${name === undefined ? 'Name an entity with --entity.' : `There is no entity "${name}".`} ${hint}`);
}

async function withRows(
  source: ScanFlags & { readonly table: string; readonly notify: Notify },
  columns: Columns,
  scan: (rows: Rows) => Promise<ScanResult>,
): Promise<ScanResult> {
  const { from } = source;
  if (isPostgresUrl(from)) {
    const [{ readingDatabase, schemaOfUrl }, { databaseRows }] = await Promise.all([
      import('../shared/host-database.js'),
      import('./database-rows.js'),
    ]);
    return readingDatabase(from, async (client) =>
      scan(await databaseRows(client, columns, { ...source, schema: schemaOfUrl(from) })),
    );
  }
  try {
    return await scan(await fileRows(from, columns, source));
  } catch (cause) {
    if (!(cause instanceof DataFault)) throw cause;
    throw new CommandError(describeFault(from === '-' ? 'stdin' : from, cause), {
      cause,
      code: 'BAD_FILE',
      exit: EXIT.usage,
    });
  }
}
