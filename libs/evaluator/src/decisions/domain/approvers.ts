import { approverExpressionsOf, describeStep, explain, isJsonArray, meaningOf, stepsOf, valueOf } from '#language';
import type { ApprovalStep, ApprovalTerms, CheckedRule, Facts, Json } from '#language';
import { resolveGrant } from '../../relationships/domain/asked.js';
import type { Hit, ResolvedStep } from './hit.js';
import { quotesOf } from './quote.js';

/** Where a table does not say who approves, nobody could, so the change is blocked. */
export function withApprovers(hit: Hit, rule: CheckedRule, terms: ApprovalTerms, facts: Facts): Hit {
  const explanations = approverExpressionsOf(terms).map((expression) => explain(expression, facts));
  const steps = stepsFor(terms, facts);
  const approval = steps && approvalOf(steps, terms, rule, facts);
  if (explanations.length === 0) return { ...hit, approved: false, approval };

  const quotes = [...hit.because, ...explanations.flatMap(quotesOf)];
  const because = [...new Map(quotes.map((quote) => [quote.path ?? JSON.stringify(quote.read), quote])).values()];
  if (steps) {
    const next = `Get approval from ${steps.map(describeStep).join(', then from ')}, then send the same change again.`;
    return {
      ...hit,
      because,
      approved: false,
      approval,
      ...(!rule.nextIsWritten && !hit.indeterminate && { next: [next] }),
    };
  }
  const missing = [...new Set([...hit.missing, ...explanations.flatMap((one) => one.missing)])];
  const check = missing.length > 0 ? `Check ${missing.join(', ')}, or ask` : 'Ask';
  const next = [`It is not known who must approve this. ${check} the owner of the rule.`];
  return { ...hit, outcome: 'block', indeterminate: true, because, missing, next };
}

function approvalOf(
  [first, ...laterSteps]: readonly ApprovalStep[],
  terms: ApprovalTerms,
  { fires }: CheckedRule,
  facts: Facts,
): Hit['approval'] {
  const { expiresInSeconds, ignore } = terms;
  const resolved = ({ roles, count, path }: ApprovalStep): ResolvedStep => ({
    roles,
    count,
    ...(path && { seat: resolveGrant(path, facts) }),
  });
  return {
    ...resolved(first ?? terms),
    ...(laterSteps.length > 0 && { laterSteps: laterSteps.map(resolved) }),
    ...(ignore && { ignore }),
    expiresInSeconds,
    condition: meaningOf(fires),
  };
}

/** The steps with what tables give filled in. Undefined unless each then has someone to ask, and needs a vote. */
function stepsFor(terms: ApprovalTerms, facts: Facts): ApprovalStep[] | undefined {
  const steps = stepsOf(terms).map((step) => filledIn(step, facts));
  return steps.every((step) => step !== undefined) ? steps : undefined;
}

function filledIn(step: ApprovalStep, facts: Facts): ApprovalStep | undefined {
  const { path, rolesFrom = [], countFrom } = step;
  const given = rolesFrom.map((expression) => valueOf(expression, facts));
  const count = countFrom ? valueOf(countFrom, facts) : step.count;
  if (given.includes(undefined) || typeof count !== 'number' || !Number.isInteger(count) || count < 1) return undefined;
  const roles = [...new Set([...step.roles, ...given.flatMap(namesIn)])];
  return roles.length > 0 || path ? { roles, count, path } : undefined;
}

function namesIn(value: Json | undefined): string[] {
  if (isJsonArray(value)) return value.flatMap(namesIn);
  return typeof value === 'string' && value.trim() !== '' ? [value] : [];
}
