# yaml-language-server: $schema=./bylaw-tests.schema.json
defaults:
  entity: expense
  action: update
  previous: { amount: 80, category: travel, status: draft }
  record: { amount: 80, category: travel, status: draft }
cases:
  - name: an expense with a receipt can be submitted
    record: { status: submitted, receipt: taxi.pdf }
    expect: { outcome: allow, rules: [] }

  - name: an expense without one cannot
    record: { status: submitted }
    expect:
      outcome: block
      findings:
        expense-needs-receipt: { message: An expense of 80 needs a receipt. }

  - name: a costly meal is saved with a warning
    record: { category: meals, amount: 150 }
    expect: { outcome: warn, rules: [expense-costly-meal] }

  - name: the amount is fixed once submitted
    previous: { status: submitted }
    record: { status: submitted, amount: 90 }
    expect: { outcome: block, rules: [expense.amount.editable_in] }
