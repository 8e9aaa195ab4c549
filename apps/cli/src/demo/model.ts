export const DEMO_ENTITIES = ['demo_order', 'demo_expense'] as const;
/** Marks an entity as the demo's own, and so as one that it may replace. */
export const DEMO_OWNER = 'bylaw-demo';

const ORDER = `
entity: demo_order
description: Synthetic. A purchase order, made up by "bylaw demo".
owner: ${DEMO_OWNER}
classification: internal
context:
  vendor: { name: text, rating: integer, on_hold: boolean, sanctioned: boolean }
  budget: { remaining: decimal }
fields:
  total: { type: decimal, required: true }
  cost_centre: text
  quote: file
  bank_account: { type: text, classification: confidential }
  status: workflow_state
  vendor_name:
    type: text
    denormalised: { source: vendor.name, stale_tolerance: 1h }
  vendor_rating:
    type: integer
    denormalised: { source: vendor.rating, reconciliation: flag }
workflow:
  initial: draft
  transitions: { draft: [submitted], submitted: [approved], approved: [paid] }
forms:
  entry: [total, cost_centre, quote, bank_account]
  review: [total, cost_centre, quote]
governance:
  overrides: { allowed_roles: [demo_supervisor] }
  fields:
    bank_account: { visible_to: [demo_buyer], mask: last4 }
    cost_centre: { required_in: [submitted, approved, paid] }
  rules:
    - id: demo-over-budget
      scope: action
      trigger: before_commit
      actions: [create]
      when: total > budget.remaining
      outcome: block
      message: 'An order of {{total}} is more than the {{budget.remaining}} left in the budget.'
    - id: demo-vendor-on-hold
      scope: action
      trigger: before_commit
      actions: [create]
      when: vendor.on_hold
      outcome: block
      message: '{{vendor.name}} is on hold.'
    - id: demo-weak-vendor
      scope: form
      trigger: before_validate
      form: entry
      when: vendor.rating < 2
      outcome: warn
      message: '{{vendor.name}} is rated {{vendor.rating}} of 5.'
    - id: demo-large-order
      scope: transition
      trigger: before_transition
      to: approved
      when: total > 6000
      outcome: require_approval
      approval: { roles: [demo_manager] }
      message: An order above 6,000 needs a manager.
    - id: demo-sanctioned-vendor
      scope: action
      trigger: before_commit
      when: vendor.sanctioned
      outcome: block
      overridable: false
      message: '{{vendor.name}} is under sanctions.'
    - id: demo-quote-needed
      scope: action
      trigger: before_commit
      when: total > 8000 and quote is null
      outcome: block
      mode: shadow
      message: An order above 8,000 needs a quote.
`;

const expense = (receiptAbove: number): string => `
entity: demo_expense
description: Synthetic. An expense claim, made up by "bylaw demo".
owner: ${DEMO_OWNER}
classification: internal
fields:
  amount: { type: decimal, required: true }
  category: { type: select, options: [travel, meals, supplies], required: true }
  receipt: file
forms:
  desktop: [amount, category, receipt]
  mobile: [amount, category, receipt]
governance:
  overrides: { allowed_roles: [demo_supervisor] }
  rules:
    - id: demo-receipt-needed
      scope: action
      trigger: before_commit
      when: amount > ${receiptAbove} and receipt is null
      outcome: block
      message: A claim above ${receiptAbove} needs a receipt.
    - id: demo-meal-cap
      scope: action
      trigger: before_commit
      when: category == 'meals' and amount > 90
      on_unknown: skip
      outcome: block
      mode: shadow
      message: A meal may cost 90 at most.
`;

/** The second version tightens one rule, so that there is a before and an after. */
export function demoFiles(stage: 'first' | 'second'): { path: string; content: string }[] {
  return [
    { path: 'demo_order.yaml', content: ORDER },
    { path: 'demo_expense.yaml', content: expense(stage === 'first' ? 120 : 50) },
  ];
}
