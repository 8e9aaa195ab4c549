import { open } from 'node:fs/promises';
import { AuditVerifier, type AuditReport } from '#evaluator/audit';
import { counted } from '#language/constants';
import { DataFault } from '#language/csv';
import { CommandError, EXIT, usageError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { describeFault } from '../shared/data-files.js';
import { respond, styled, type Line } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { download } from './export.js';
import { readCheckpoints } from './kept-checkpoints.js';
import { keysOfServer, readKeys } from './keys.js';
import { jsonLinesOf } from './lines.js';

const FAULTS_SHOWN = 10;

export interface VerifyFlags extends ServerFlags {
  readonly publicKey?: readonly string[];
  readonly checkpoint?: readonly string[];
}

/** A server's log is checked as an export is, so both give the same verdict. */
export async function verifyLog(file: string | undefined, flags: VerifyFlags): Promise<void> {
  const keys = flags.publicKey && (await readKeys(flags.publicKey));
  const kept = (await Promise.all((flags.checkpoint ?? []).map(readCheckpoints))).flat();
  let report: AuditReport;
  if (file === undefined) {
    report = await withServer(flags, async (client) => {
      const verifier = new AuditVerifier(keys ?? (await keysOfServer(client)), kept);
      return check(await download(client, { details: false }), verifier);
    });
  } else {
    if (!keys) throw usageError('Name the key to trust, with --public-key. "bylaw audit keys" prints it.');
    const stream = file === '-' ? process.stdin : (await open(file)).createReadStream();
    report = await check(stream, new AuditVerifier(keys, kept)).catch((error: unknown) => {
      throw error instanceof DataFault ? new CommandError(describeFault(file, error), { code: 'BAD_FILE' }) : error;
    });
  }
  respond(flags, report, () => (report.verified ? describeSound(report, file !== undefined) : describeFaults(report)));
  if (!report.verified) process.exitCode = EXIT.failure;
}

async function check(chunks: AsyncIterable<Uint8Array>, verifier: AuditVerifier): Promise<AuditReport> {
  for await (const lines of jsonLinesOf(chunks)) {
    for (const { value, number } of lines) verifier.take(value, number);
    if (verifier.hasSeenEnough) break;
  }
  return verifier.finish();
}

function describeSound(
  { entries, withheld, erased, checkpoints, retainedSince, last }: AuditReport,
  isFile: boolean,
): Line[] {
  const some = (count: number): string => `${count} ${count === 1 ? 'entry' : 'entries'}`;
  return [
    [styled('green', 'Verified'), ` ${some(entries)} under ${counted(checkpoints, 'checkpoint')}.`],
    ...(last ? [`The last is number ${last.number}, signed at ${last.time}.`] : []),
    ...(erased > 0 ? [`Recorded erasures have changed ${some(erased)}.`] : []),
    ...(isFile && withheld > 0 ? [`The export withholds the details of ${some(withheld)}.`] : []),
    ...(retainedSince === null ? [] : [`Retention has removed entries from before ${retainedSince}.`]),
  ];
}

function describeFaults({ faults }: AuditReport): Line[] {
  const advice = 'If that key was yours, add it to BYLAW_AUDIT_TRUSTED_KEYS, or name it with --public-key.';
  return [
    [styled('red', 'The audit log does not verify.')],
    ...faults
      .slice(0, FAULTS_SHOWN)
      .flatMap(({ fault, message }) => (fault === 'untrusted' ? [message, advice] : message)),
    ...(faults.length > FAULTS_SHOWN ? ['There are more faults. --json lists the first 100.'] : []),
  ];
}
