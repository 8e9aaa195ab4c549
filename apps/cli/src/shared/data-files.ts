import { counted } from '#language/constants';
import { CommandError } from '../failure.js';

const MOST_FAULTS_SHOWN = 20;

/** Bytes of another encoding are refused: replaced, they would make ids that match nothing. */
export function utf8Of(path: string, bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw faultsIn(path, [`${path}: The file is not UTF-8.`]);
  }
}

export function faultsIn(path: string, faults: readonly string[]): CommandError {
  const shown = faults.slice(0, MOST_FAULTS_SHOWN);
  const message = `${path} has ${counted(faults.length, 'fault')}. Nothing was loaded.`;
  return new CommandError(message, { code: 'BAD_FILE', details: shown, explanation: shown });
}

/** `2 added, 0 removed`. */
export function describeTally(tally: Readonly<Record<string, number>>): string {
  return Object.entries(tally)
    .map(([what, count]) => `${count} ${what}`)
    .join(', ');
}
