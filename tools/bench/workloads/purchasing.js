import { ACTOR, dice, fact, REQUESTS, textOf } from './common.js';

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

export const purchasing = {
  name: 'purchasing',
  entity: 'purchase_order',
  file: {
    path: 'purchasing.yaml',
    content: textOf('../../../examples/purchasing.yaml'),
  },
  requests: purchasingRequests(),
  inputOf: ({ record, previous, context }) => ({ record, previous, vendor: context.vendor, actor: ACTOR }),
  rego: textOf('purchasing.rego'),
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
