# Run with: bylaw test examples
defaults:
  entity: shipment
  action: create
  record: { customer_id: C-1, cargo_type: general, status: draft }
  context:
    customer: { name: Acme, credit_status: good }
cases:
  - name: an ordinary shipment is saved
    expect: { outcome: allow, rules: [] }

  - name: a customer on hold gets no shipment
    context:
      customer: { name: Acme, credit_status: hold }
    expect: { outcome: block, rules: [shipment-customer-on-hold] }

  - name: nor does a customer whose standing is not sent
    context: null
    expect:
      outcome: block
      findings:
        shipment-customer-on-hold: { indeterminate: true, missing: [customer.credit_status] }

  - name: a supervisor may override the hold, with a reason
    context:
      customer: { name: Acme, credit_status: hold }
    actor: { id: sam, roles: [supervisor] }
    override: { rules: [shipment-customer-on-hold], reason: Paid this morning. }
    expect:
      outcome: allow
      findings:
        shipment-customer-on-hold: { overridden: true }

  - name: a clerk may not
    context:
      customer: { name: Acme, credit_status: hold }
    actor: { id: cleo, roles: [clerk] }
    override: { rules: [shipment-customer-on-hold], reason: Paid this morning. }
    expect: { error: ROLE_REQUIRED }

  - name: dangerous goods need their declaration
    record: { cargo_type: DG }
    expect: { outcome: block, rules: [shipment-dg-doc-required] }

  - name: and pass with it
    record: { cargo_type: DG, dg_declaration: dgd.pdf }
    expect: { outcome: allow }

  - name: the customer's name is copied after a save
    checkpoint: after_commit
    expect:
      patches: { customer_name_cached: Acme }
---
defaults:
  entity: shipment
  action: update
  previous: { customer_id: C-1, status: draft }
  record: { customer_id: C-1, status: released }
  context:
    customer: { name: Acme, credit_status: good }
cases:
  - name: a shipment is released with its documents
    context: { all_required_docs_present: true }
    expect: { outcome: allow }

  - name: and not without them
    context: { all_required_docs_present: false }
    expect: { outcome: block, rules: [shipment-status-release-check] }
