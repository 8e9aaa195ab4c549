import { AuditVerifier } from '#evaluator/audit';
import { person, query, runCli, type Api, type CallOptions } from '#testing';

const rule = { scope: 'action', trigger: 'before_commit' };

export const CLAIMS = {
  entity: 'claim',
  fields: { amount: 'integer', note: 'text', owner: 'text', iban: 'text' },
  governance: {
    overrides: { allowed_roles: ['lead'] },
    rules: [
      { ...rule, id: 'no-refunds', when: 'amount < 0', outcome: 'block', message: 'No refund for {{note}}.' },
      {
        ...rule,
        id: 'large',
        when: 'amount > 1000',
        outcome: 'require_approval',
        approval: { roles: ['boss'], count: 2 },
      },
      { ...rule, id: 'tell', when: 'amount == 7', outcome: 'notify', notify: ['ops'], message: 'Seen: {{note}}' },
    ],
  },
};

export const claim = (recordId: string, record: object, more: object = {}) => ({
  entity: 'claim',
  recordId,
  record,
  ...more,
});

export const overriding = (who: string, reason: string) => ({
  actor: person(who, 'lead'),
  override: { rules: ['no-refunds'], reason },
});

export const voteOn = (api: Api, approvalId: string, who: string, comment: string) =>
  api.resource('POST', `/approvals/${approvalId}/votes`, { vote: 'approve', comment }, { as: person(who, 'boss') });

export const audit = (api: Api, ...args: string[]) =>
  runCli(['audit', ...args], { env: { BYLAW_URL: api.url, BYLAW_TOKEN: api.token() } });

export async function exportedLines(api: Api, options?: CallOptions, search = '') {
  const { status, text } = await api.call('GET', `/api/v1/audit/export?${search}`, undefined, options);
  if (status !== 200) throw new Error(text);
  return text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function verifyLines(lines: unknown[], keys: string[], kept = []) {
  const verifier = new AuditVerifier(keys, kept);
  lines.forEach((line, index) => verifier.take(line, index + 1));
  return verifier.finish();
}

/** What `bylaw audit verify` does, without the cost of a process. */
export async function reportOf(api: Api, search = '') {
  const { current, earlier } = await api.resource('GET', '/audit/keys');
  return verifyLines(await exportedLines(api, {}, search), [current, ...earlier]);
}

/** Every row of every table as text, with binary columns also as the text that they hold. */
export async function everyRow({ databaseUrl }: Api): Promise<{ table: string; row: string }[]> {
  const tables = await query(
    databaseUrl!,
    `SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information)'`,
  );
  const selects = tables.map(({ name }) => `SELECT '${name}' AS table, whole::text AS row FROM ${name} AS whole`);
  const rows = await query(databaseUrl!, selects.join(' UNION ALL '));
  const decoded = (row: string) =>
    row.replace(/(?<=\\x)[0-9a-f]+/g, (hex) => Buffer.from(hex, 'hex').toString('latin1'));
  return rows.map(({ table, row }) => ({ table, row: decoded(row).replaceAll('""', '"') }));
}
