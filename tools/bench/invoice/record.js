const RATE = 25;
const money = (cents) => (cents / 100).toFixed(2);

/** A made-up invoice of `count` lines whose totals add up. */
export function invoiceOf(count) {
  const lines = Array.from({ length: count }, (_, n) => {
    const [quantity, cents] = [1 + (n % 7), 4 * (250 + ((n * 37) % 900))];
    return { quantity, cents, net: quantity * cents };
  });
  const net = lines.reduce((sum, line) => sum + line.net, 0);
  const tax = (net * RATE) / 100;
  const party = (name, city) => ({ name, address: { city, country: 'DK' } });
  return {
    spec: 'urn:cen.eu:en16931:2017',
    number: `F-${count}`,
    issued: '2026-02-10',
    type_code: '380',
    currency: 'DKK',
    amount_currencies: ['DKK'],
    seller: { ...party('Example Tools ApS', 'Aarhus'), vat_id: 'DK00000000' },
    buyer: party('Example Yard A/S', 'Odense'),
    payments: [{ code: '58', account: { id: 'DK0000000000000000' } }],
    ...Object.fromEntries(['notes', 'preceding', 'documents', 'allowances', 'charges'].map((name) => [name, []])),
    lines: lines.map((line, n) => ({
      id: `L${n}`,
      name: `Part ${n}`,
      quantity: String(line.quantity),
      unit: 'H87',
      price: money(line.cents),
      net: money(line.net),
      category: 'S',
      rate: String(RATE),
      attributes: [{ name: 'Finish', value: 'Zinc' }],
    })),
    vat: [{ category: 'S', rate: String(RATE), taxable: money(net), tax: money(tax) }],
    tax_totals: [{ currency: 'DKK', amount: money(tax), itemised: true }],
    line_total: money(net),
    net_total: money(net),
    gross_total: money(net + tax),
    payable: money(net + tax),
  };
}
