import { routes } from '#contracts';
import { withServer } from '../shared/connection.js';
import { respond, styled, type Line } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';

export interface SearchFlags extends ServerFlags {
  readonly limit: number;
}

export async function search(text: string, flags: SearchFlags): Promise<void> {
  const query = { q: text, limit: flags.limit };
  const { items, total, meta } = await withServer(flags, (client) => client.call(routes.search, { query }));
  const results = items.map(({ attributes }) => attributes);
  respond(flags, { total, ...meta, results }, () => [
    ...results.flatMap(({ kind, ref, title, excerpt }): Line[] => [
      [styled('cyan', kind), ' ', styled('bold', title), styled('dim', ref === title ? '' : ` (${ref})`)],
      `  ${excerpt.replace(/\s+/g, ' ')}`,
    ]),
    ...(total === 0 ? ['Nothing matches.'] : []),
    ...(meta?.fallback === undefined ? [] : [[styled('yellow', `Ranked by words alone. ${meta.fallback}`)]]),
  ]);
}
