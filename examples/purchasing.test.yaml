# Run with: bylaw test examples
defaults:
  entity: purchase_order
  action: update
  actor: { id: ann }
  previous: &order
    vendor_id: V-1
    total: 500
    payment_terms: net30
    bank_account: NL91ABNA0417164300
    quote: quote.pdf
    details: { cost_centre: A1 }
    submitted_by: ann
    status: draft
  record: *order
  context:
    vendor: { name: Acme, rating: 5 }
cases:
  - name: a small order is submitted
    record: { status: submitted }
    expect: { outcome: allow, rules: [] }

  - name: an order of exactly 10,000 needs no approval
    record: { status: submitted, total: 10000 }
    expect: { outcome: allow }

  - name: a larger one does
    record: { status: submitted, total: 10000.01 }
    expect: { outcome: require_approval, rules: [po-large-order] }

  - name: a weak vendor draws a warning
    context:
      vendor: { name: Acme, rating: 2 }
    expect:
      outcome: warn
      findings:
        po-weak-vendor: { message: This vendor is rated 2. }

  - name: nobody approves their own order
    previous: { status: submitted }
    record: { status: approved }
    expect: { outcome: block, rules: [po-not-own-approval] }

  - name: not even a supervisor, by override
    previous: { status: submitted }
    record: { status: approved }
    actor: { roles: [supervisor] }
    override: { rules: [po-not-own-approval], reason: Urgent. }
    expect: { error: NOT_OVERRIDABLE }

  - name: a colleague approves it
    previous: { status: submitted }
    record: { status: approved }
    actor: { id: bob }
    expect: { outcome: allow }

  - name: a draft cannot be closed
    record: { status: closed }
    expect: { outcome: block, rules: [purchase_order.workflow] }

  - name: the total is fixed once submitted
    previous: { status: submitted }
    record: { status: submitted, total: 900 }
    expect: { outcome: block, rules: [purchase_order.total.editable_in] }

  - name: only finance sees the whole bank account
    checkpoint: before_render
    expect:
      fields:
        bank_account: { masked: true, editable: false }

  - name: the lines are added up after a save
    checkpoint: after_commit
    record:
      lines: [{ quantity: 3, price: 0.1 }, { quantity: 1, price: 20 }]
    expect:
      patches: { line_total: 20.3, vendor_name_cached: Acme }

  - name: finance is told of a new bank account
    checkpoint: after_commit
    record: { bank_account: DE89370400440532013000, vendor_name_cached: Acme }
    expect:
      findings:
        po-bank-account-changed: { outcome: notify }
