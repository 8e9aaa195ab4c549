import { person, type Api } from '#testing';

export const ACCOUNT = 'NL91ABNA0417164300';

const ORDER = {
  ...{ vendor_id: 'v9', total: 800, payment_terms: 'net30', quote: 'quote.pdf', details: { cost_centre: 'C3' } },
  ...{ submitted_by: 'ann', bank_account: ACCOUNT, status: 'draft' },
};

/** Ann's update of an order of examples/purchasing.yaml. */
export const orderUpdate = (recordId: string, stored: object, edits: object, more: object = {}) => ({
  ...{ entity: 'purchase_order', action: 'update', recordId, actor: person('ann') },
  previous: { ...ORDER, ...stored },
  record: { ...ORDER, ...stored, ...edits },
  context: { vendor: { name: 'Globex', rating: 4 } },
  ...more,
});

/** The data of the `governance.*` events of one type, oldest first. */
export async function eventsOf(api: Api, type: string) {
  const found = await api.resource('GET', `/events?filter[type]=governance.${type}&sort=time&limit=1000`);
  return found.map(({ data }) => data);
}
