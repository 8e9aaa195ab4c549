import { events } from '#contracts';

const START = Date.parse('2026-03-02T00:00:00Z');

/** An instant so many hours after the history begins, on a Monday. */
export const hour = (hours: number) => new Date(START + hours * 3_600_000).toISOString();

export const linesOf = (items: readonly object[]) => items.map((item) => JSON.stringify(item)).join('\n');

let made = 0;
const newId = () => `00000000-0000-7000-8000-${String(++made).padStart(12, '0')}`;

const finding = (rule: string, outcome: string, more = {}) => ({
  ...{ rule, outcome, origin: 'written', fields: [], missing: [] },
  ...{ indeterminate: false, overridden: false, shadow: false, ...more },
});

function decision(at: number, recordId: string | null, outcome: string, more = {}) {
  const data = {
    ...{ decisionId: newId(), createdAt: hour(at), entity: 'order', action: 'update', recordId, outcome },
    ...{ checkpoint: 'before_commit', form: null, actor: 'ann', semanticVersion: at < 24 ? 2 : 3 },
    ...{ allowed: outcome === 'allow' || outcome === 'warn', overridden: false, overrideRefused: false },
    ...{ transition: null, findings: [], ...more },
  };
  return { type: events.decisionRecorded.type, data };
}

function approval(at: number, ...resolutions: [string, number][]) {
  const data = {
    ...{ approvalId: newId(), entity: 'order', semanticVersion: 2, createdAt: hour(at) },
    requirements: [{ rule: 'large' }],
  };
  return [
    { type: events.approvalRequested.type, data },
    ...resolutions.map(([status, then]) => ({
      type: events.approvalResolved.type,
      data: { ...data, status, resolvedAt: hour(then) },
    })),
  ];
}

function reconciliation(at: number, checked: number, ...drift: [string, string][]) {
  const data = {
    ...{ reconciliationId: newId(), entity: 'order', semanticVersion: 3, createdAt: hour(at), checked },
    fields: ['name', 'rating'],
    drift: drift.map(([field, resolution]) => ({ field, resolution })),
  };
  return { type: events.reconciliationRecorded.type, data };
}

const step = (from: string | null, to: string) => ({ transition: { from, to } });
const create = { action: 'create', form: 'entry', ...step(null, 'draft') };
const limit = { findings: [finding('limit', 'block')] };
const overridden = (actor: string) => ({
  actor,
  overridden: true,
  findings: [finding('limit', 'block', { overridden: true })],
});
const weak = { findings: [finding('weak', 'warn')] };
const quote = finding('quote', 'block', { shadow: true });
const required = finding('claim.amount.required', 'block', { origin: 'required', fields: ['amount'] });
const claim = { entity: 'claim', action: 'create', form: 'mobile' };

/** Small enough to work every report out by reading it: 16 decisions about orders, and 4 about claims. */
export const HISTORY = [
  // Monday, under version 2.
  decision(0, 'A', 'block', { ...create, ...limit }),
  decision(1, 'A', 'allow', { ...create, ...overridden('sue') }),
  decision(2, 'B', 'warn', { ...create, ...weak, checkpoint: 'before_validate' }),
  decision(3, 'B', 'warn', { ...create, ...weak }),
  decision(4, 'C', 'block', { ...create, ...limit, actor: 'bob', overrideRefused: true }),
  decision(5, 'A', 'allow', { ...step('draft', 'sent'), checkpoint: 'before_transition' }),
  decision(6, 'A', 'allow', { ...step('draft', 'sent'), findings: [quote] }),
  decision(7, 'B', 'require_approval', { ...step('draft', 'sent'), findings: [finding('large', 'require_approval')] }),
  decision(13, 'B', 'allow', {
    ...step('draft', 'sent'),
    findings: [finding('large', 'require_approval', { approved: true })],
  }),
  decision(14, null, 'block', { ...claim, findings: [required, required] }),
  decision(15, null, 'allow', claim),
  // Tuesday, under version 3.
  decision(24, 'D', 'allow', { ...create, ...overridden('sue') }),
  decision(25, 'D', 'allow', { ...step('draft', 'sent'), ...overridden('sam') }),
  decision(26, 'A', 'block', { ...step('sent', 'paid'), findings: [...limit.findings, quote] }),
  decision(29, 'A', 'allow', step('sent', 'paid')),
  decision(30, 'E', 'allow', create),
  decision(31, 'E', 'allow', { action: 'delete' }),
  decision(32, 'F', 'warn', { ...create, ...weak, checkpoint: 'before_validate' }),
  decision(33, null, 'block', { ...claim, findings: [required] }),
  decision(34, null, 'block', {
    ...claim,
    form: 'desktop',
    findings: [finding('budget', 'block', { indeterminate: true, missing: ['budget.left'] })],
  }),

  ...approval(7, ['approved', 9], ['expired', 40]),
  ...approval(8, ['rejected', 14]),
  ...approval(9),
  reconciliation(35, 10, ['name', 'refresh'], ['name', 'refresh'], ['rating', 'flag'], ['name', 'tolerated']),
  reconciliation(36, 30, ['name', 'refresh'], ['rating', 'unknown']),
  { type: events.notificationRaised.type, data: { decisionId: newId(), entity: 'order', raisedAt: hour(1) } },
];
