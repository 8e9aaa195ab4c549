# Run with: bylaw test examples
defaults:
  entity: invoice
  action: create
  now: 2026-03-31T22:30:00Z # already 1 April in Oslo
  record:
    number: F-1001
    issued: 2026-04-01
    due: 2026-05-01
    buyer: { name: Fjord AS, address: { city: Bergen, country: 'NO' } }
    lines:
      - &cable { sku: CABLE, quantity: 2.5, price: 19.99, net: 49.98 } # 49.975, rounded up
      - &coffee { sku: COFFEE, quantity: 3, price: 4.10, vat_rate: 15, net: 12.30 }
    payable: 76.62
cases:
  - name: a right invoice passes
    expect: { outcome: allow, rules: [] }

  - name: what was prepaid comes off
    record: { prepaid: 50, payable: 26.62 }
    expect: { outcome: allow }

  - name: a wrong total is told the right one
    record: { payable: 76.61 }
    expect:
      findings:
        invoice-payable: { message: 'The amount to pay is 76.62, of which 14.34 is VAT.' }

  - name: a line that is rounded down is named
    record:
      lines: [*coffee, { <<: *cable, net: 49.97 }]
      payable: 76.61
    expect:
      rules: [invoice-line-net]
      findings:
        invoice-line-net: { message: 'CABLE: 2.5 at 19.99 is not 49.97.' }

  - name: an article stands on one line only
    record: { lines: [*coffee, *coffee], payable: 28.29 }
    expect: { rules: [invoice.lines.unique_by] }

  - name: a line without VAT needs a VAT id
    record:
      lines: [{ <<: *coffee, vat_rate: 0 }]
      payable: 12.30
    expect: { rules: [invoice-zero-rate-needs-vat-id] }

  - name: an address needs its country
    record:
      buyer: { name: Fjord AS, address: { city: Bergen } }
    expect: { rules: [invoice.buyer.required] }

  - name: tomorrow in Oslo is too late
    record: { issued: 2026-04-02 }
    expect: { rules: [invoice-dated-ahead] }

  - name: more than two months to pay draws a warning
    record: { due: 2026-06-02 }
    expect: { outcome: warn, rules: [invoice-long-terms] }
