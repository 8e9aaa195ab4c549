import { basename, resolve } from 'node:path';
import pLimit from 'p-limit';
import type { BylawClient } from '#client';
import { LIMITS, routes, type GuidanceNote, type NoteDraft } from '#contracts';
import { counted } from '#language/constants';
import { withServer } from '../shared/connection.js';
import { describeTally } from '../shared/data-files.js';
import { respond, styled, type Line } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { readNotes } from './read.js';

/** Writes that arrive together share one round of relinking on the server. */
const WRITES_AT_ONCE = 8;

export interface LoadFlags extends ServerFlags {
  readonly source?: string;
  readonly prune?: true;
}

export async function loadNotes(folder: string, flags: LoadFlags): Promise<void> {
  const { source = basename(resolve(folder)) } = flags;
  const drafts = await readNotes(folder, source);
  const { tally, unknownRules } = await withServer(flags, async (client) => {
    const stored = await notesOf(client, source);
    const changed = [...drafts].filter(([id, draft]) => !isSame(draft, stored.get(id)));
    const added = changed.filter(([id]) => !stored.has(id)).length;
    const gone = flags.prune ? [...stored.keys()].filter((id) => !drafts.has(id)) : [];
    const limit = pLimit(WRITES_AT_ONCE);
    await limit.map(changed, async ([id, body]) => {
      stored.set(id, (await client.call(routes.putNote, { params: { id }, body })).attributes);
    });
    await limit.map(gone, (id) => client.call(routes.deleteNote, { params: { id } }));
    return {
      tally: { added, changed: changed.length - added, removed: gone.length, unchanged: drafts.size - changed.length },
      unknownRules: [...drafts.keys()].flatMap(
        (note) => stored.get(note)?.unknownRules.map((rule) => ({ note, rule })) ?? [],
      ),
    };
  });
  respond(flags, { ...tally, unknownRules }, () => [
    ...unknownRules.map(({ note, rule }): Line => [
      styled('yellow', 'warning'),
      `: ${note} is pinned to ${rule}, which the model lacks.`,
    ]),
    `${counted(drafts.size, 'note')}: ${describeTally(tally)}.`,
  ]);
}

async function notesOf(client: BylawClient, source: string): Promise<Map<string, GuidanceNote>> {
  const notes = new Map<string, GuidanceNote>();
  for (let page = 1; ; page++) {
    const query = { 'filter[source]': source, limit: LIMITS.pageSize, page };
    const { items } = await client.call(routes.listNotes, { query });
    for (const { id, attributes } of items) notes.set(id, attributes);
    if (items.length < LIMITS.pageSize) return notes;
  }
}

function isSame({ title, text, rules }: NoteDraft, note: GuidanceNote | undefined): boolean {
  return note?.title === title && note.text === text && JSON.stringify(note.rules) === JSON.stringify(rules);
}
