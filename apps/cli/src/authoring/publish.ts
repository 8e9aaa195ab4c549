import { jsonUpload, routes, type BylawClient, type Publication } from '#client';
import type { SourceFile } from '#language';
import { withServer } from '../shared/connection.js';
import { describeDiagnostics } from '../shared/diagnostics.js';
import { describeLeftOut, readModelFiles } from '../shared/model-files.js';
import { asText } from '../shared/model.js';
import { print, respond, styled, type Line } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { filesWithTests, withSourceExcerpts } from './change-files.js';
import { changesBetween, describeChanges, preview, type Change } from './changes.js';
import { mindingConsoleEdits, type OverwriteFlags } from './overwriting.js';
import { sendProposal } from './propose.js';

export interface ChangeFlags extends ServerFlags {
  readonly ifVersion?: number;
  readonly dryRun?: true;
  readonly reason?: string;
}

export interface PublishFlags extends ChangeFlags, OverwriteFlags {
  readonly prune?: true;
  readonly tests?: true;
}

export interface RestoreFlags extends ChangeFlags {
  readonly emergency?: true;
}

interface Outcome extends Publication {
  /** Whether a new version was made. */
  readonly created: boolean;
  readonly changes: readonly Change[];
}

const CREATED = 201;

export async function publish(paths: readonly string[], flags: PublishFlags): Promise<void> {
  const found = await readModelFiles(paths);
  const { leftOut } = found;
  const files = flags.tests ? filesWithTests(found, paths) : found.files;
  const { dryRun, prune, reason } = flags;
  const body = jsonUpload({ files: asText(files) });
  await withServer(flags, async (client) => {
    if (await needsReview(client, flags)) return sendProposal(client, { files, prune, leftOut }, flags);
    const { status, result } = await mindingConsoleEdits(client, flags, (terms) =>
      client.exchange(routes.publishChange, { query: { ...terms, dryRun, prune, reason, origin: 'cli' }, body }),
    ).catch(withSourceExcerpts(files));
    const { semanticVersion } = result.attributes;
    const created = status === CREATED;
    const changes = created
      ? await changesBetween(client, undefined, semanticVersion).catch(warnOfMissingDiff)
      : dryRun && (await preview(client, found.files, { prune, version: semanticVersion })).changes;
    const outcome = { ...result.attributes, created, changes: changes ?? [] };
    respond(flags, { ...outcome, leftOut }, () => [
      ...describeLeftOut(leftOut),
      ...describeOutcome(outcome, files, 'Published'),
    ]);
  });
}

export async function restore(past: number, flags: RestoreFlags): Promise<void> {
  const { ifVersion: version, dryRun, reason, emergency } = flags;
  await withServer(flags, async (client) => {
    if (!emergency && (await needsReview(client, flags))) {
      return sendProposal(client, { files: [], restore: past }, { ...flags, overwrite: true });
    }
    const query = { version, dryRun, reason, emergency, origin: 'cli' } as const;
    const sent = client.exchange(routes.restoreVersion, { params: { version: past }, query });
    const { status, result } = await sent.catch(withSourceExcerpts([]));
    const created = status === CREATED;
    const before = result.attributes.semanticVersion - (created ? 1 : 0);
    const changes = await changesBetween(client, before, past).catch(warnOfMissingDiff);
    const outcome = { ...result.attributes, created, changes };
    respond(flags, outcome, () => describeOutcome(outcome, [], `Restored version ${past} as`));
  });
}

async function needsReview(client: BylawClient, { dryRun }: ChangeFlags): Promise<boolean> {
  return !dryRun && (await client.call(routes.getReviewPolicy)).attributes.requiredApprovals > 0;
}

/** The change is made, so failing to describe it must not read as its failure. */
function warnOfMissingDiff(cause: unknown): readonly Change[] {
  print([`bylaw: What changed could not be read back. ${String(cause)}`], process.stderr);
  return [];
}

function describeOutcome(outcome: Outcome, files: readonly SourceFile[], done: string): Line[] {
  const { created, dryRun, semanticVersion, diagnostics, changes, changedTests } = outcome;
  const stays = `The model stays at version ${semanticVersion}.`;
  const differs = changes.length + changedTests.length > 0;
  const notDone = dryRun && differs ? `This was a dry run. ${stays}` : `Nothing differs. ${stays}`;
  return [
    ...describeDiagnostics(diagnostics, files),
    ...describeChanges(changes),
    ...changedTests.map((path): Line => [styled('yellow', '~'), ' Tests ', styled('bold', path)]),
    created ? [styled('green', `${done} version ${semanticVersion}.`)] : notDone,
  ];
}
