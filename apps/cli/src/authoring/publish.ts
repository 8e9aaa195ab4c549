import { jsonUpload, routes, type Publication } from '#client';
import type { SourceFile } from '#language';
import { diagnosticsIn, withServer } from '../shared/connection.js';
import { describeDiagnostics, faultyFiles, countBySeverity } from '../shared/diagnostics.js';
import { describeLeftOut, readModelFiles } from '../shared/model-files.js';
import { asText } from '../shared/model.js';
import { print, respond, styled, type Line } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { changesBetween, describeChanges, preview, type Change } from './changes.js';

export interface ChangeFlags extends ServerFlags {
  readonly ifVersion?: number;
  readonly dryRun?: true;
}

export interface PublishFlags extends ChangeFlags {
  readonly prune?: true;
}

interface Outcome extends Publication {
  /** Whether a new version was made. */
  readonly created: boolean;
  readonly changes: readonly Change[];
}

const CREATED = 201;

export async function publish(paths: readonly string[], flags: PublishFlags): Promise<void> {
  const { files, leftOut } = await readModelFiles(paths);
  const { ifVersion: version, dryRun, prune } = flags;
  const body = jsonUpload({ files: asText(files) });
  const outcome = await withServer(flags, async (client): Promise<Outcome> => {
    const sent = client.exchange(routes.publishChange, { query: { version, dryRun, prune }, body });
    const { status, result } = await sent.catch((error: unknown) => withSourceExcerpts(error, files));
    const { semanticVersion } = result.attributes;
    const created = status === CREATED;
    const changes = created
      ? await changesBetween(client, undefined, semanticVersion).catch(warnOfMissingDiff)
      : dryRun && (await preview(client, files, { prune, version: semanticVersion })).changes;
    return { ...result.attributes, created, changes: changes ?? [] };
  });
  respond(flags, { ...outcome, leftOut }, () => [
    ...describeLeftOut(leftOut),
    ...describeOutcome(outcome, files, 'Published'),
  ]);
}

export async function restore(past: number, flags: ChangeFlags): Promise<void> {
  const query = { version: flags.ifVersion, dryRun: flags.dryRun };
  const outcome = await withServer(flags, async (client): Promise<Outcome> => {
    const sent = client.exchange(routes.restoreVersion, { params: { version: past }, query });
    const { status, result } = await sent.catch((error: unknown) => withSourceExcerpts(error, []));
    const created = status === CREATED;
    const before = result.attributes.semanticVersion - (created ? 1 : 0);
    return {
      ...result.attributes,
      created,
      changes: await changesBetween(client, before, past).catch(warnOfMissingDiff),
    };
  });
  respond(flags, outcome, () => describeOutcome(outcome, [], `Restored version ${past} as`));
}

/** The change is made, so failing to describe it must not read as its failure. */
function warnOfMissingDiff(cause: unknown): readonly Change[] {
  print([`bylaw: What changed could not be read back. ${String(cause)}`], process.stderr);
  return [];
}

function withSourceExcerpts(error: unknown, files: readonly SourceFile[]): never {
  const diagnostics = diagnosticsIn(error);
  throw diagnostics
    ? faultyFiles(diagnostics, files, `The change is refused: ${countBySeverity(diagnostics)}. Nothing was stored.`)
    : error;
}

function describeOutcome(outcome: Outcome, files: readonly SourceFile[], done: string): Line[] {
  const { created, dryRun, semanticVersion, diagnostics, changes } = outcome;
  const stays = `The model stays at version ${semanticVersion}.`;
  const notDone = dryRun && changes.length > 0 ? `This was a dry run. ${stays}` : `Nothing differs. ${stays}`;
  return [
    ...describeDiagnostics(diagnostics, files),
    ...describeChanges(changes),
    created ? [styled('green', `${done} version ${semanticVersion}.`)] : notDone,
  ];
}
