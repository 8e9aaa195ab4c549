import { createInterface } from 'node:readline/promises';
import { BylawError, routes, type BylawClient } from '#client';
import { CommandError } from '../failure.js';
import { print, styled, type Line } from '../shared/output.js';

export interface OverwriteFlags {
  readonly overwrite: boolean;
  readonly ifVersion?: number;
  readonly dryRun?: true;
}

/** Sends a change that may not undo the console's edits. Where it would, says so first, and asks on a terminal. */
export async function mindingConsoleEdits<Result>(
  client: BylawClient,
  { overwrite, ifVersion, dryRun }: OverwriteFlags,
  send: (terms: { overwrite: boolean; version: number | undefined }) => Promise<Result>,
): Promise<Result> {
  const asks = overwrite && !dryRun && process.stdin.isTTY && process.stderr.isTTY;
  // A yes covers the edits that were listed, and none that is made while the question stands.
  const version = ifVersion ?? (asks ? (await client.call(routes.currentVersion)).semanticVersion : undefined);
  try {
    return await send({ overwrite: false, version: ifVersion });
  } catch (error) {
    const details = error instanceof BylawError ? error.details.filter(({ code }) => code === 'CONSOLE_EDIT') : [];
    if (details.length === 0) throw error;
    const explanation = details.map(({ message }): Line => [styled('yellow', 'warning CONSOLE_EDIT'), `: ${message}`]);
    const advice = 'Nothing was stored. "bylaw diff" shows what the files lack, and "bylaw export" has it.';
    const message = `This would overwrite what was changed in the console. ${advice}`;
    if (!overwrite) throw new CommandError(message, { code: 'CONSOLE_EDIT', details, explanation });
    print([...explanation, 'These files overwrite that.'], process.stderr);
    if (asks && !(await confirm('Go on?'))) throw new CommandError(advice, { code: 'CONSOLE_EDIT', details });
    return send({ overwrite: true, version });
  }
}

/** The end of the input, like any answer but yes, is a no. */
async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new AbortController();
  terminal.on('close', () => ended.abort());
  const answer = await terminal.question(`${question} [y/N] `, { signal: ended.signal }).catch(() => '');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
