import { LIMITS } from '#contracts';
import { explain, follow, itemsAtFault, placesReadBy, printRead, valueOf } from '#language';
import type { CheckedRule, Facts, ItemAtFault, ItemQuote, Program, Template, Verdict } from '#language';
import { memoised } from '../../model/domain/rulebook.js';
import { tracesOfRule } from '../../relationships/domain/asked.js';
import type { Trace, TracedFacts } from '../../relationships/domain/trace.js';
import { withApprovers } from './approvers.js';
import type { Hit, HitItem } from './hit.js';
import { overrideTermsOf } from './overrides.js';
import { computedQuoteOf, quoteOf, quotesOf, ROOM_IN_ITEM, type Quote, type Wording } from './quote.js';

/** The rules that yield a finding. A verdict that an engine left out counts as unknown, never as a pass. */
export function firing(
  rules: readonly CheckedRule[],
  verdicts: readonly Verdict[],
): { rule: CheckedRule; indeterminate: boolean }[] {
  const fired = [];
  let index = 0;
  for (const rule of rules) {
    const verdict = verdicts[index++];
    if (verdict === true) fired.push({ rule, indeterminate: false });
    else if (verdict !== false && rule.onUnknown === 'fire') fired.push({ rule, indeterminate: true });
  }
  return fired;
}

export function hitOf(program: Program, rule: CheckedRule, indeterminate: boolean, facts: TracedFacts): Hit {
  const explanation = explain(rule.fires, facts);
  const { missing } = explanation;
  const { items, count } = itemsAtFault(rule.fires, facts, LIMITS.findingItems);
  const paths = tracesOfRule(rule, facts);
  const remedy = indeterminate && !rule.nextIsWritten ? nextWhenUnknown(missing, paths) : undefined;
  const hit: Hit = {
    rule: rule.id,
    origin: rule.origin,
    outcome: rule.outcome,
    severity: rule.severity,
    message: fill(rule.message, facts, items[0]),
    next: remedy === undefined ? fill(rule.next, facts, items[0]) : [remedy],
    fields: fieldsOf(rule),
    because: quotesOf(explanation),
    ...(count > 0 && { items: items.map((item) => itemOf(item, rule.message, facts)), itemCount: count }),
    indeterminate,
    missing: indeterminate ? missing : [],
    overridden: false,
    shadow: rule.mode === 'shadow',
    override: overrideTermsOf(program, rule, facts),
    ...(paths && { paths }),
    notify: rule.notify,
  };
  return rule.approval ? withApprovers(hit, rule, rule.approval, facts) : hit;
}

function itemOf(item: ItemAtFault, message: Template, facts: Facts): HitItem {
  const because = [
    ...item.because.map((quote) => quoteOf(quote, ROOM_IN_ITEM)),
    ...item.computed.map((one) => computedQuoteOf(one, ROOM_IN_ITEM)),
  ];
  const quotesItem = message.some((part) => typeof part === 'object' && 'lists' in part);
  return { path: item.path, list: item.list, because, ...(quotesItem && { message: fill(message, facts, item) }) };
}

/** The step that is worked out from a condition is for when it holds, not for when it cannot be told. */
function nextWhenUnknown(missing: readonly string[], paths: readonly Trace[] = []): string | undefined {
  const unsent = missing.filter((path) => !path.startsWith('reaches('));
  if (unsent.length > 0) return `Send a valid value for ${unsent.join(', ')}, and ask again.`;
  const unanswered = paths.find(({ found }) => found === null);
  return unanswered && `Ask the owner of the rule: the path '${unanswered.via}' could not be followed to its end.`;
}

function fill(template: Template, facts: Facts, item?: ItemAtFault): Wording {
  const room = item ? ROOM_IN_ITEM : LIMITS.quotedValue;
  return template.flatMap((part): Wording => {
    if (typeof part === 'string') return [part];
    if ('lists' in part) return [quoteFrom(item, part)];
    if (part.term.kind !== 'fact') {
      return [computedQuoteOf({ label: part.text, value: valueOf(part, facts), places: placesReadBy(part) }, room)];
    }
    return part.reads.slice(0, 1).map((read) => quoteOf({ read, value: valueOf(part, facts) }, room));
  });
}

function quoteFrom(item: ItemAtFault | undefined, { lists, member }: ItemQuote): Quote | string {
  const quoted = item?.within.find(({ list }) => lists.some((one) => printRead(one) === printRead(list)));
  if (!quoted) return '(unknown)';
  const value = follow(quoted.value, member);
  const read = { source: quoted.list.source, segments: [...quoted.list.segments, ...member] };
  return quoteOf({ read, value: typeof value === 'symbol' ? undefined : (value ?? null) }, ROOM_IN_ITEM);
}

const fieldsOf = memoised(({ field, fires }: CheckedRule): readonly string[] => {
  const read = fires.reads
    .filter(({ source }) => source === 'record' || source === 'previous' || source === 'context')
    .map(({ segments }) => printRead({ source: 'record', segments }));
  return [...new Set(field === undefined ? read : [field, ...read])];
});
