import type { Replay, ReplaySample } from '#contracts';
import { counted } from '#language/constants';
import { styled, table, type Line } from '../shared/output.js';

const SAMPLES_SHOWN = 10;

export function describeReplay(replay: Replay): Line[] {
  const { replayed, changed, newlyBlocked, newlyAllowed, undecidable, byRule, missing, samples } = replay;
  if (replayed === 0) return ['The log holds no decision to replay.'];
  const heading = `Replayed ${counted(replayed, 'decision')} against the draft of v${replay.semanticVersion}.`;
  if (changed + undecidable === 0) return [[heading, ' ', styled('green', 'No outcome would change.')]];

  const total = (count: number, what: string): Line =>
    `${String(count).padStart(8)} ${what} (${Number(((100 * count) / replayed).toPrecision(2))}%)`;
  const rules = byRule.map((row) => [
    row.rule,
    row.entity,
    ...[row.newlyBlocked, row.newlyAllowed, row.changed, row.undecidable].map(String),
  ]);
  const lacks = missing.map(({ entity, path, decisions }) => [path, entity, String(decisions)]);
  return [
    heading,
    total(changed, 'changed, of which'),
    total(newlyBlocked, '  newly blocked'),
    total(newlyAllowed, '  newly allowed'),
    total(undecidable, 'undecidable'),
    ...section(['RULE', 'ENTITY', 'NEWLY BLOCKED', 'NEWLY ALLOWED', 'CHANGED', 'UNDECIDABLE'], rules),
    ...section(['THE LOG LACKS', 'ENTITY', 'DECISIONS'], lacks),
    ...section(['SAMPLE', 'RECORD', 'WAS', 'WOULD BE', 'WHY'], samples.slice(0, SAMPLES_SHOWN).map(sampleRow)),
  ];
}

function section(heading: readonly string[], rows: readonly string[][]): Line[] {
  return rows.length > 0 ? ['', ...table(heading, rows)] : [];
}

function sampleRow({ decisionId, recordId, kind, rules, missing, before, after }: ReplaySample): string[] {
  const start = [decisionId, recordId ?? '', before.outcome];
  if (kind === 'undecidable' || !after) return [...start, '?', `Needs ${missing.join(', ')}.`];
  const finding = [...after.findings, ...before.findings].find(({ rule }) => rules.includes(rule));
  return [...start, after.outcome, finding?.message ?? rules.join(', ')];
}
