// The two workloads. Each has a model, varied requests, and some of its conditions in every peer's own language.
import { readFileSync } from 'node:fs';
import { compileSources } from '#language';

const REQUESTS = 1000;
const FIELDS = Array.from({ length: 20 }, (_, index) => `f${index}`);

/** Whole numbers below a bound, the same in every run. */
function dice(seed) {
  return (bound) => Math.floor(((seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32) * bound);
}

const fact = (name, operator, value, path) => ({ fact: name, operator, value, ...(path && { path: `$.${path}` }) });

const LIMITS = Array.from({ length: 50 }, (_, n) => ({ field: FIELDS[n % FIELDS.length], limit: 1000 + 10 * n }));

/** An entity of 21 fields and 50 rules. */
export function fiftyRules(entity) {
  const rules = LIMITS.map(({ field, limit }, n) => ({
    id: `${entity}-${n}`,
    scope: 'action',
    trigger: 'before_commit',
    when: `status == 'open' and ${field} > ${limit}`,
    outcome: 'block',
    message: `${field} is above ${limit}.`,
  }));
  const fields = { status: 'text', ...Object.fromEntries(FIELDS.map((field) => [field, 'integer'])) };
  return { entity, fields, governance: { rules } };
}

/** Nine records in ten are open, and one in ten has a field that is above up to three limits. */
export function fiftyRequests(entityOf) {
  const roll = dice(1);
  return Array.from({ length: REQUESTS }, (_, n) => {
    const values = FIELDS.map((field) => [field, roll(1000)]);
    if (roll(10) === 0) values[roll(FIELDS.length)][1] = 1000 + roll(600);
    const record = Object.fromEntries([['status', roll(10) === 0 ? 'closed' : 'open'], ...values]);
    return { entity: entityOf(n), action: 'create', recordId: `R-${roll(1e9)}`, record };
  });
}

const fifty = {
  name: '50 rules',
  /** The named ratios are measured on this one. */
  isNamed: true,
  entity: 'item',
  file: { path: 'item.json', content: JSON.stringify(fiftyRules('item')) },
  requests: fiftyRequests(() => 'item'),
  inputOf: ({ record }) => record,
  celTypes: { status: 'string', ...Object.fromEntries(FIELDS.map((field) => [field, 'double'])) },
  conditions: LIMITS.map(({ field, limit }, n) => ({
    key: `item-${n}`,
    js: `it.status === 'open' && it.${field} > ${limit}`,
    cel: `status == 'open' && ${field} > ${limit}.0`,
    zen: `status == 'open' and ${field} > ${limit}`,
    cedar: `context.status == "open" && context.${field} > ${limit}`,
    facts: [fact('status', 'equal', 'open'), fact(field, 'greaterThan', limit)],
  })),
};

/** Edits of a draft, submissions and approvals. About one in five meets an objection. */
function purchasingRequests() {
  const roll = dice(2);
  const rarely = (unusual, usual) => (roll(20) === 0 ? unusual : usual);
  const steps = [
    ['draft', 'draft'],
    ['draft', 'submitted'],
    ['submitted', 'approved'],
  ];
  return Array.from({ length: REQUESTS }, () => {
    const [from, to] = steps[roll(steps.length)];
    const vendor = { id: `V-${roll(500)}`, name: 'Acme', rating: rarely(2, 3 + roll(3)) };
    const previous = {
      vendor_id: vendor.id,
      // Above 10,000 a submission opens an approval, which is more than a decision.
      total: to === 'approved' ? roll(20_000) : roll(9000),
      lines: Array.from({ length: 1 + roll(4) }, () => ({ quantity: 1 + roll(9), price: roll(900) })),
      payment_terms: roll(2) === 0 ? 'prepaid' : 'net30',
      invoice_ref: rarely('', `INV-${roll(1e6)}`),
      bank_account: `DE${roll(1e9)}`,
      quote: rarely('', `quote-${roll(1e6)}.pdf`),
      details: { cost_centre: `CC-${roll(40)}` },
      submitted_by: rarely('bench', `user-${roll(200)}`),
      status: from,
    };
    const record = { ...previous, status: to, total: previous.total + rarely(100, 0) };
    return {
      entity: 'purchase_order',
      action: 'update',
      recordId: `PO-${roll(1e9)}`,
      record,
      previous,
      context: { vendor },
    };
  });
}

/** The conditions here read alike in all the text languages, but for the marks. */
function spelt(key, cel, facts) {
  const under = (root) => cel.replace(/\b(record|previous|vendor|actor)\./g, `${root}.$1.`);
  const zen = cel.replaceAll('&&', 'and').replaceAll('||', 'or');
  return {
    key,
    cel,
    zen,
    facts,
    js: under('it').replace(/([=!])=/g, '$1=='),
    cedar: under('context').replaceAll("'", '"'),
  };
}

const ofRecord = (path, operator, value) => fact('record', operator, value, path);
const stored = (path) => ({ fact: 'previous', path: `$.${path}` });

const purchasing = {
  name: 'purchasing',
  entity: 'purchase_order',
  file: {
    path: 'purchasing.yaml',
    content: readFileSync(new URL('../../../examples/purchasing.yaml', import.meta.url), 'utf8'),
  },
  requests: purchasingRequests(),
  inputOf: ({ record, previous, context }) => ({ record, previous, vendor: context.vendor, actor: { id: 'bench' } }),
  celTypes: { record: 'map', previous: 'map', vendor: 'map', actor: 'map' },
  conditions: [
    spelt('po-weak-vendor', 'vendor.rating < 3', [fact('vendor', 'lessThan', 3, 'rating')]),
    spelt('po-large-order', 'record.total > 10000', [ofRecord('total', 'greaterThan', 10_000)]),
    spelt('po-not-own-approval', 'actor.id == previous.submitted_by', [
      fact('actor', 'equal', stored('submitted_by'), 'id'),
    ]),
    spelt('purchase_order.total.editable_in', "previous.status != 'draft' && record.total != previous.total", [
      fact('previous', 'notEqual', 'draft', 'status'),
      ofRecord('total', 'notEqual', stored('total')),
    ]),
    spelt('purchase_order.invoice_ref.required_when', "record.payment_terms == 'prepaid' && record.invoice_ref == ''", [
      ofRecord('payment_terms', 'equal', 'prepaid'),
      ofRecord('invoice_ref', 'equal', ''),
    ]),
    spelt(
      'purchase_order.quote.required_in',
      "(record.status == 'submitted' || record.status == 'approved') && record.quote == ''",
      [ofRecord('status', 'in', ['submitted', 'approved']), ofRecord('quote', 'equal', '')],
    ),
  ],
};

export const WORKLOADS = [fifty, purchasing];

export function programOf({ file, entity }) {
  return compileSources([file]).model.program(entity);
}

export const ACTOR = { id: 'bench', roles: ['bylaw:admin'] };
const NOW = new Date().toISOString();

export function factsOf({ record, previous, context = {}, action }) {
  return { record, previous, context, actor: ACTOR, action, now: NOW };
}
