# yaml-language-server: $schema=./bylaw.schema.json
entity: expense
description: A cost that an employee asks to be paid back.
owner: finance
classification: internal
fields:
  amount: { type: decimal, required: true }
  category: { type: select, options: [travel, meals, equipment], required: true }
  receipt: file
  status: workflow_state
workflow:
  initial: draft
  transitions:
    draft: [submitted]
    submitted: [paid, draft]
governance:
  fields:
    amount: { editable_in: [draft] }
  rules:
    - id: expense-needs-receipt
      scope: transition
      trigger: before_transition
      to: submitted
      when: amount > 50 and receipt is null
      outcome: block
      message: An expense of {{amount}} needs a receipt.
    - id: expense-costly-meal
      scope: form
      trigger: before_validate
      when: category == 'meals' and amount > 100
      outcome: warn
      message: That is a lot for a meal.
