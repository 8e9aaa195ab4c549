import type { EntityManager } from 'typeorm';
import type { Question } from '../decision.js';
import type { Judge } from './judge.js';
import type { Write } from './ledger.js';
import type { SubscriberOptions } from './options.js';
import { applyPatches } from './patches.js';
import { questionOf } from './question.js';
import { recordIdOf, type Row } from './rows.js';

/** Runs `after_commit` for each write, in order, and saves its patches. It never throws: the data has committed. */
export async function announce(
  writes: readonly Write[],
  judge: Judge,
  manager: EntityManager,
  onError: SubscriberOptions['onAfterCommitError'] = warn,
): Promise<void> {
  const done = writes.flatMap((write) => {
    const { table, key, allowed, isWritten } = write;
    return key && allowed && isWritten ? [{ write, key, allowed, name: `${table.entity} ${recordIdOf(key)}` }] : [];
  });
  const committed = new Map<string, Row | undefined>(
    done.map(({ name, write, allowed }) => [name, write.kind === 'delete' ? undefined : allowed.current.row]),
  );
  for (const { write, key, allowed, name } of done) {
    let question = questionOf(write, allowed, 'after_commit', []);
    try {
      const { patches } = await judge.enforce(write.table.entity, (fields) => {
        return (question = questionOf(write, allowed, 'after_commit', fields));
      });
      const row = committed.get(name);
      if (row) committed.set(name, await applyPatches(manager, write, key, row, patches));
    } catch (error) {
      try {
        await onError(error, question);
      } catch (hookError) {
        warn(hookError, question);
      }
    }
  }
}

function warn(error: unknown, { entity, recordId }: Question): void {
  process.emitWarning(
    `${entity} ${recordId ?? ''} is saved, but after_commit failed: ${String(error)}`,
    'BylawWarning',
  );
}
