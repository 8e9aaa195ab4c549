import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { routes, type AuditLine } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { AuditKeys } from '../application/audit-keys.js';
import { Erase } from '../application/erase.js';
import { ExportAuditLog } from '../application/export-audit-log.js';
import { ErasureStore } from '../application/ports.js';

const { erase, exportAuditLog, getAuditKeys, listErasures } = routes;
const CHUNK_CHARACTERS = 64 * 1024;

@Controller()
export class AuditController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly erasures: ErasureStore,
    private readonly keys: AuditKeys,
  ) {}

  @Serves(exportAuditLog)
  async export({ query, principal }: Call<typeof exportAuditLog>): Promise<Reply<typeof exportAuditLog>> {
    const lines = await this.queries.execute(new ExportAuditLog(principal, query.details ?? true));
    return { mediaType: 'application/x-ndjson', filename: 'audit.jsonl', content: chunksOf(lines) };
  }

  @Serves(erase)
  erase({ body, principal }: Call<typeof erase>): Promise<Reply<typeof erase>> {
    return this.commands.execute(new Erase(body, principal));
  }

  @Serves(listErasures)
  list({ query }: Call<typeof listErasures>): Promise<Reply<typeof listErasures>> {
    return this.erasures.page(query);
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
