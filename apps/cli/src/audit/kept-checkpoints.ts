import { auditCheckpointSchema, type AuditCheckpoint } from '#contracts';
import { isSigned } from '#evaluator/audit';
import { usageError } from '../failure.js';
import { textOf } from '../shared/data-files.js';
import { readBytes } from '../shared/model-files.js';
import { jsonIn } from './lines.js';

/** Every checkpoint in some JSON or JSON Lines: events from Kafka, a page of the event log, or a report of `verify`. */
export async function readCheckpoints(file: string): Promise<AuditCheckpoint[]> {
  const text = textOf(file, await readBytes(file));
  const checkpoints = checkpointsIn(jsonIn(text) ?? text.split(/[\r\n]+/).map(jsonIn));
  if (checkpoints.length === 0) throw usageError(`${file} holds no checkpoint of the audit log.`);
  const forged = checkpoints.find((checkpoint) => !isSigned('checkpoint', checkpoint));
  if (forged) throw usageError(`Checkpoint ${forged.number} in ${file} does not match its signature.`);
  return checkpoints;
}

function checkpointsIn(value: unknown): AuditCheckpoint[] {
  if (typeof value !== 'object' || value === null) return [];
  const checkpoint = 'signature' in value ? auditCheckpointSchema.safeParse(value).data : undefined;
  return checkpoint ? [checkpoint] : Object.values(value).flatMap(checkpointsIn);
}
