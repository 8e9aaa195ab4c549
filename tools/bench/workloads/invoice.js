import { dice, REQUESTS, textOf } from './common.js';

const LINES = 50;

/** Each is true of a faulty line: in Bylaw, and in the languages that spell it as C does. */
const FAULTS = {
  'negative-price': ['l.price < 0', 'l.price < 0.0'],
  'no-quantity': ['l.quantity <= 0', 'l.quantity <= 0.0'],
  'wrong-net': ['l.net != l.quantity * l.price', 'l.net != l.quantity * l.price'],
  'unknown-rate': ['l.rate not in [0, 15, 25]', 'l.rate != 0.0 && l.rate != 15.0 && l.rate != 25.0'],
};

const inZen = (fault) => fault.replaceAll('l.', '#.').replaceAll('&&', 'and');

const conditions = [
  ...Object.entries(FAULTS).map(([key, [ours, fault]]) => ({
    key,
    when: `exists l in lines: (${ours})`,
    js: `it.lines.some((l) => ${fault})`,
    cel: `lines.exists(l, ${fault})`,
    zen: `some(lines, ${inZen(fault)})`,
  })),
  {
    key: 'foreign-article',
    when: "exists l in lines: (not (l.sku startswith 'A-'))",
    js: "it.lines.some((l) => !l.sku.startsWith('A-'))",
    cel: "lines.exists(l, !l.sku.startsWith('A-'))",
    zen: "some(lines, not startsWith(#.sku, 'A-'))",
  },
  {
    key: 'exempt-without-id',
    when: "vat_id == '' and exists l in lines: (l.rate == 0)",
    js: "it.vat_id === '' && it.lines.some((l) => l.rate === 0)",
    cel: "vat_id == '' && lines.exists(l, l.rate == 0.0)",
    zen: "vat_id == '' and some(lines, #.rate == 0)",
  },
  { key: 'too-large', when: 'total > 100000', js: 'it.total > 100000', cel: 'total > 100000.0', zen: 'total > 100000' },
];

/** CEL has neither sums nor sets, so these two count only over HTTP. */
const OF_THE_WHOLE = [
  { key: 'wrong-total', when: 'total != sum(l in lines: l.net)' },
  { key: 'repeated-article', when: 'not unique(l in lines: l.sku)' },
];

const document = {
  entity: 'bill',
  fields: {
    ...{ number: 'text', vat_id: 'text', total: 'decimal' },
    lines: {
      type: 'list',
      of: { sku: 'text', quantity: 'integer', price: 'decimal', rate: 'integer', net: 'decimal' },
    },
  },
  governance: {
    rules: [...conditions, ...OF_THE_WHOLE].map(({ key, when }) => ({
      ...{ id: key, scope: 'action', trigger: 'before_commit', outcome: 'block' },
      when,
    })),
  },
};

/** Prices are in quarters, which engines that compute in binary get right too. One invoice in ten has a faulty line. */
function invoiceRequests() {
  const roll = dice(3);
  const slips = [{ price: -1 }, { quantity: 0 }, { net: 0.25 }, { rate: 7 }, { sku: 'B-1' }, { sku: 'A-0' }];
  return Array.from({ length: REQUESTS }, (_, n) => {
    const lines = Array.from({ length: LINES }, (_, line) => {
      const [quantity, price] = [1 + roll(9), (1 + roll(1200)) / 4];
      return { sku: `A-${line}`, quantity, price, rate: [0, 15, 25, 25][roll(4)], net: quantity * price };
    });
    const total = lines.reduce((sum, { net }) => sum + net, 0);
    if (roll(10) === 0) Object.assign(lines[roll(LINES)], slips[roll(slips.length)]);
    const record = { number: `F-${n}`, vat_id: roll(50) === 0 ? '' : `NO${roll(1e9)}`, total, lines };
    return { entity: 'bill', action: 'create', recordId: `F-${roll(1e9)}`, record };
  });
}

export const invoice = {
  name: 'invoice',
  entity: 'bill',
  file: { path: 'bill.json', content: JSON.stringify(document) },
  requests: invoiceRequests(),
  inputOf: ({ record }) => record,
  rego: textOf('invoice.rego'),
  celTypes: { vat_id: 'string', total: 'double', lines: 'list' },
  conditions,
};
