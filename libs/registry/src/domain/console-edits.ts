import { Refusal } from '#contracts';
import { listed } from '#language';
import type { Version } from './version.js';

/** The version that last added, changed or removed a concept or a test file. */
export interface LastChange extends Pick<Version, 'semanticVersion' | 'author' | 'createdAt' | 'origin'> {
  readonly name: string;
}

/** Files are written without the console's edits in them, so publishing them would undo these. */
export function refuseConsoleEdits(changes: readonly LastChange[]): void {
  const edits = changes.filter(({ origin }) => origin === 'console');
  if (edits.length === 0) return;
  const details = edits.map(({ name, semanticVersion, author, createdAt }) => ({
    field: name,
    code: 'CONSOLE_EDIT',
    message: `"${name}" was last changed in the console: in version ${semanticVersion}, by ${author ?? ''} on ${createdAt.toISOString().slice(0, 10)}.`,
  }));
  const names = listed(edits.map(({ name }) => `"${name}"`));
  throw new Refusal('CONFLICT', `This would overwrite what was changed in the console: ${names}.`, { details });
}
