import { publicKeySchema } from '#contracts';
import { Connection, Connector, MAINTENANCE_MS } from '#skeleton/database';

/** The public keys that the checkpoints in a database name. One of the first release has none. */
export async function signingKeysIn(url: string): Promise<string[]> {
  const connection = await Connection.open(new Connector(url, 'bylaw-backup'));
  const rows = async (text: string): Promise<{ key?: unknown }[]> =>
    (await connection.queryAlone({ text }, { statementTimeoutMs: MAINTENANCE_MS })).rows;
  try {
    if ((await rows(`SELECT WHERE to_regclass('evaluator.audit_checkpoints') IS NOT NULL`)).length === 0) return [];
    const named = await rows(`SELECT DISTINCT checkpoint ->> 'key' AS key FROM evaluator.audit_checkpoints ORDER BY 1`);
    return named.flatMap(({ key }) => publicKeySchema.safeParse(key).data ?? []);
  } finally {
    connection.close();
  }
}
