import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { routes, type AuditLine } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { AuditKeys } from '../application/audit-keys.js';
import { ExportAuditLog } from '../application/export-audit-log.js';

const { exportAuditLog, getAuditKeys } = routes;
const CHUNK_CHARACTERS = 64 * 1024;

@Controller()
export class AuditController {
  constructor(
    private readonly queries: QueryBus,
    private readonly keys: AuditKeys,
  ) {}

  @Serves(exportAuditLog)
  async export({ query, principal }: Call<typeof exportAuditLog>): Promise<Reply<typeof exportAuditLog>> {
    const lines = await this.queries.execute(new ExportAuditLog(principal, query.details ?? true));
    return { mediaType: 'application/x-ndjson', filename: 'audit.jsonl', content: chunksOf(lines) };
  }

  @Serves(getAuditKeys)
  publicKeys(): Reply<typeof getAuditKeys> {
    const { current, earlier } = this.keys;
    return { id: current.publicKey, attributes: { current: current.publicKey, earlier } };
  }
}

async function* chunksOf(lines: AsyncIterable<AuditLine>): AsyncIterable<string> {
  let chunk = '';
  for await (const line of lines) {
    chunk += `${JSON.stringify(line)}\n`;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
