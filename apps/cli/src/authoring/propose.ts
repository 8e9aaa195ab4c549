import { BylawError, routes, type BylawClient } from '#client';
import type { SourceFile } from '#language';
import { EXIT } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { describeLeftOut, findFiles, readModelFiles } from '../shared/model-files.js';
import { asText } from '../shared/model.js';
import { print, respond } from '../shared/output.js';
import { filesWithTests, withSourceExcerpts } from './change-files.js';
import { mindingConsoleEdits, type OverwriteFlags } from './overwriting.js';
import { printProposal, waitFor, type ShowFlags, type WaitFlags } from './proposals.js';

interface SendFlags extends ShowFlags, OverwriteFlags, Pick<WaitFlags, 'timeout'> {
  readonly reason?: string;
  readonly wait?: boolean;
}

export interface ProposeFlags extends SendFlags {
  readonly prune?: true;
  readonly tests: boolean;
  readonly remove?: readonly string[];
}

interface Edit extends Pick<ProposeFlags, 'prune' | 'remove'> {
  readonly files: readonly SourceFile[];
  readonly restore?: number;
  readonly leftOut?: readonly string[];
}

export async function propose(paths: readonly string[], flags: ProposeFlags): Promise<void> {
  const named = await findFiles(paths);
  // Tests alone make a proposal too, and so does a removal.
  const found = paths.length === 0 || (flags.tests && named.tests.length > 0) ? named : await readModelFiles(paths);
  const files = flags.tests ? filesWithTests(found, paths) : found.files;
  const { prune, remove } = flags;
  await withServer(flags, (client) => sendProposal(client, { files, prune, remove, leftOut: found.leftOut }, flags));
}

export async function sendProposal(
  client: BylawClient,
  { leftOut = [], ...edit }: Edit,
  flags: SendFlags,
): Promise<void> {
  const body = { ...edit, files: asText(edit.files), reason: flags.reason };
  const send = (terms: { overwrite?: boolean; version: number | undefined }) =>
    client.call(routes.createProposal, { query: { ...terms, origin: 'cli' }, body });
  // Undoing later edits is what a restore is for.
  const sent =
    edit.restore === undefined ? mindingConsoleEdits(client, flags, send) : send({ version: flags.ifVersion });
  const proposal = await sent.catch(unlessNothingChanges).catch(withSourceExcerpts(edit.files));
  print(describeLeftOut(leftOut), process.stderr);
  if (!proposal) {
    respond(flags, { id: null }, () => ['Nothing differs, so nothing was proposed.']);
    return;
  }
  const checked = flags.wait === false ? proposal : await waitFor(client, proposal.id, { ...flags, until: 'checked' });
  printProposal(checked, flags);
  if (checked.attributes.status === 'rejected') process.exitCode = EXIT.failure;
}

function unlessNothingChanges(error: unknown): undefined {
  if (!(error instanceof BylawError && error.details.some(({ code }) => code === 'NOTHING_CHANGES'))) throw error;
}
