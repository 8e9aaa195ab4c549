import type { Site } from '../checking/site.js';
import { counted } from '../english.js';
import type { RuleDefinition } from '../format/governance.js';
import { secondsOf } from '../format/vocabulary.js';
import type { ApprovalStep, ApprovalTerms } from '../program/program.js';
import type { Expressions } from './expressions.js';
import { describeGrant, lowerGrant } from './grant.js';
import { oneOf } from './wording.js';

type ApprovalDefinition = NonNullable<RuleDefinition['approval']>;
type StepDefinition = Pick<ApprovalDefinition, 'roles' | 'path' | 'count'>;

export function lowerApproval(expressions: Expressions, site: Site, approval: ApprovalDefinition): ApprovalTerms {
  const lowerStep = (place: Site, { roles = [], path: grant, count = 1 }: StepDefinition): ApprovalStep => {
    const path = lowerGrant(expressions, place.at('path'), grant);
    return { roles, ...(path && { path }), count };
  };
  const [first, ...laterSteps] = (approval.steps ?? []).map((step, index) => lowerStep(site.at('steps', index), step));
  return {
    ...(first ?? lowerStep(site, approval)),
    expiresInSeconds: secondsOf(approval.expires ?? '7d'),
    ...(laterSteps.length > 0 && { laterSteps }),
    ...(approval.ignore && { ignore: approval.ignore.toSorted() }),
  };
}

/** `2 people with the role manager`. */
export function describeStep({ roles, path, count }: ApprovalStep): string {
  const ways = [roles.length > 0 && `with the role ${oneOf(roles)}`, path && describeGrant(path)];
  return `${count > 1 ? counted(count, 'person', 'people') : 'someone'} ${ways.filter(Boolean).join(' or ')}`;
}
