import type { Ballot, DecisionAnswer, StoredRecord } from '#contracts';
import type { JsonObject } from '#language';
import type { SeededRandom } from './seeded-random.js';

/** What one record does in one round. Undefined lets the round pass. */
export type Step =
  | { readonly decide: JsonObject }
  | { readonly approvalId: string; readonly voter: string; readonly vote: Ballot['vote'] }
  | undefined;

/** A record's life, a step each round. After asking for a decision, it goes on with the answer. */
export type Scenario<Result = void> = Generator<Step, Result, DecisionAnswer | undefined>;

const person = (name: string, ...roles: string[]): JsonObject => ({ id: `demo-${name}`, roles });
const supervisor = (name: string): JsonObject => person(name, 'demo_buyer', 'demo_supervisor');

const BUYERS = [
  person('buyer-1', 'demo_buyer'),
  person('buyer-2', 'demo_buyer'),
  person('buyer-3', 'demo_buyer'),
] as const;
const SUPERVISORS = [supervisor('supervisor-1'), supervisor('supervisor-2'), supervisor('supervisor-3')] as const;
const STAFF = [person('staff-1'), person('staff-2'), person('staff-3'), person('staff-4')] as const;
const MANAGERS = ['demo-manager-1', 'demo-manager-2'] as const;

/** Each step, and the chance that someone gets round to it in a round. */
const STEPS = [
  ['submitted', 0.8],
  ['approved', 0.25],
  ['paid', 0.5],
] as const;

export function* orderScenario(recordId: string, random: SeededRandom): Scenario {
  const total = random.chance(0.2) ? random.between(4000, 9000) : random.between(50, 4000);
  const vendor = {
    name: `Demo Vendor ${random.between(1, 12)}`,
    rating: random.chance(0.06) ? 1 : random.between(2, 5),
    on_hold: random.chance(0.04),
    sanctioned: false,
  };
  const budget = { remaining: random.chance(0.25) ? Math.floor(total * 0.9) : total + random.between(100, 20_000) };
  // Now and then the host's budget service has no answer.
  const context = random.chance(0.006) ? { vendor } : { vendor, budget };
  const order = { entity: 'demo_order', recordId, context, actor: random.pick(BUYERS) };
  let record: JsonObject = {
    total,
    cost_centre: random.chance(0.06) ? null : `DEMO-CC-${random.between(1, 5)}`,
    quote: random.chance(0.9) ? `${recordId}-quote.pdf` : null,
    bank_account: `DEMO0000${random.between(1000, 9999)}`,
    status: 'draft',
  };

  const create = { ...order, action: 'create', form: 'entry', record };
  const created = yield { decide: create };
  if (!created?.allowed && !(yield* overrideScenario(create, created, random))) return;

  for (const [status, pace] of STEPS) {
    yield* waiting(random, pace);
    const step = { ...order, action: 'update', form: 'review', previous: record };
    record = { ...record, status };
    let answer = yield { decide: { ...step, record } };
    if (answer?.outcome === 'block') {
      record = { ...record, cost_centre: 'DEMO-CC-1' };
      answer = yield { decide: { ...step, record } };
    }
    if (answer?.approvalId !== undefined)
      answer = yield* approvalScenario({ ...step, record }, answer.approvalId, random);
    if (!answer?.allowed) return;
  }
}

/** Supervisors wave nearly every budget block through, and seldom any other. Answers whether it was saved. */
function* overrideScenario(
  request: JsonObject,
  refused: DecisionAnswer | undefined,
  random: SeededRandom,
): Scenario<boolean> {
  const rules = refused?.findings
    .filter(({ outcome, shadow }) => outcome === 'block' && !shadow)
    .map(({ rule }) => rule);
  if (!rules || !random.chance(rules.every((rule) => rule === 'demo-over-budget') ? 0.99 : 0.15)) return false;
  const override = { rules, reason: 'Synthetic: agreed with the budget holder.' };
  // Some first try it themselves, and are refused for lack of the role.
  if (random.chance(0.02)) yield { decide: { ...request, override } };
  const answer = yield { decide: { ...request, actor: random.pick(SUPERVISORS), override } };
  return answer?.allowed === true;
}

function* approvalScenario(
  request: JsonObject,
  approvalId: string,
  random: SeededRandom,
): Scenario<DecisionAnswer | undefined> {
  yield* waiting(random, 0.3);
  const vote = random.chance(0.85) ? 'approve' : 'reject';
  yield { approvalId, voter: random.pick(MANAGERS), vote };
  return vote === 'approve' ? yield { decide: { ...request, approvalId } } : undefined;
}

/** The mobile form lets through more bad input than the desktop one. */
export function* expenseScenario(recordId: string, random: SeededRandom): Scenario {
  const form = random.chance(0.4) ? 'mobile' : 'desktop';
  const slips = form === 'mobile' ? 0.12 : 0.015;
  const amount = random.between(5, 160);
  const record = {
    amount: random.chance(slips / 2) ? `${amount},50` : amount,
    category: random.chance(slips) ? null : random.pick(['travel', 'meals', 'supplies']),
    receipt: random.chance(form === 'mobile' ? 0.6 : 0.85) ? `${recordId}-receipt.jpg` : null,
  };
  const claim = { entity: 'demo_expense', action: 'create', recordId, form, actor: random.pick(STAFF) };
  const answer = yield { decide: { ...claim, record } };
  if (answer?.allowed || !random.chance(0.7)) return;
  const mended = { amount, category: record.category ?? 'supplies', receipt: `${recordId}-receipt.jpg` };
  yield { decide: { ...claim, record: mended } };
}

/** An order as a nightly job would find it, with copies that may have gone stale. */
export function storedOrder(recordId: string, random: SeededRandom): StoredRecord {
  const vendor = { name: `Demo Vendor ${random.between(1, 12)}`, rating: random.between(2, 5) };
  const record = {
    vendor_name: random.chance(0.04) ? `${vendor.name} Ltd` : vendor.name,
    vendor_rating: random.chance(0.14) ? vendor.rating - 1 : vendor.rating,
  };
  return { recordId, record, context: { vendor } };
}

function* waiting(random: SeededRandom, pace: number): Scenario {
  while (!random.chance(pace)) yield undefined;
}
