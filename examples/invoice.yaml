entity: invoice
description: A bill that we send, with its lines and its VAT.
owner: finance
classification: internal
time_zone: Europe/Oslo # where "today" is
fields:
  number: { type: text, required: true }
  issued: { type: date, required: true }
  due: { type: date, required: true }
  buyer:
    type: object
    required: true
    fields:
      name: { type: text, required: true }
      vat_id: text
      address: { type: object, fields: { city: text, country: { type: text, required: true } } }
  lines:
    type: list
    required: true
    unique_by: [sku]
    of:
      sku: { type: text, required: true }
      quantity: { type: decimal, required: true, constraints: { exclusive_min: 0 } }
      price: { type: decimal, required: true, constraints: { min: 0 } }
      vat_rate: { type: decimal, options: [0, 15, 25], default: 25 }
      net: { type: decimal, required: true }
      cost: decimal
  prepaid: decimal
  payable: { type: decimal, required: true }
governance:
  fields:
    number: { immutable: true }
    lines[].cost: { visible_to: [finance] }
  values:
    net_total: 'sum(l in lines: l.net)'
    vat: 'round(sum(l in lines: l.net * l.vat_rate / 100), 2)'
    owed: net_total + vat - coalesce(prepaid, 0)
  rules:
    - id: invoice-line-net
      scope: form
      trigger: before_validate
      require: 'forall l in lines: (l.net == round(l.quantity * l.price, 2))'
      outcome: block
      message: '{{l.sku}}: {{l.quantity}} at {{l.price}} is not {{l.net}}.'
    - id: invoice-payable
      scope: form
      trigger: before_validate
      require: payable == owed
      outcome: block
      message: The amount to pay is {{owed}}, of which {{vat}} is VAT.
    - id: invoice-zero-rate-needs-vat-id
      scope: form
      trigger: before_validate
      when: 'is_blank(buyer.vat_id) and exists l in lines: (l.vat_rate == 0)'
      outcome: block
      message: A line without VAT needs the buyer's VAT id.
    - id: invoice-dated-ahead
      scope: form
      trigger: before_validate
      when: issued > today()
      outcome: block
      message: An invoice cannot be dated in the future.
    - id: invoice-long-terms
      scope: form
      trigger: before_validate
      when: due > add_months(issued, 2)
      outcome: warn
      message: The buyer has more than two months to pay.
