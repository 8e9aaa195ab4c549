import type { Site } from '../checking/site.js';
import { counted } from '../english.js';
import type { CheckedExpression } from '../expression/index.js';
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
    const rolesFrom = roles.flatMap((role, index) =>
      isTableCall(role) ? (readRoles(expressions, place.at('roles', index), role) ?? []) : [],
    );
    const countFrom = typeof count === 'string' && expressions.read(place.at('count'), count, 'number')?.checked;
    return {
      roles: roles.filter((role) => !isTableCall(role)),
      ...(path && { path }),
      count: typeof count === 'number' ? count : 1,
      ...(rolesFrom.length > 0 && { rolesFrom }),
      ...(countFrom && { countFrom }),
    };
  };
  const [first, ...laterSteps] = (approval.steps ?? []).map((step, index) => lowerStep(site.at('steps', index), step));
  return {
    ...(first ?? lowerStep(site, approval)),
    expiresInSeconds: secondsOf(approval.expires ?? '7d'),
    ...(laterSteps.length > 0 && { laterSteps }),
    ...(approval.ignore && { ignore: approval.ignore.toSorted() }),
  };
}

const isTableCall = (role: string): boolean => /^table\s*\(/i.test(role);

function readRoles(expressions: Expressions, site: Site, text: string): CheckedExpression | undefined {
  const checked = expressions.read(site, text, 'any')?.checked;
  let type = checked?.type;
  while (type?.kind === 'list') type = type.of;
  if (type && type.kind !== 'text')
    site.error('TYPE_MISMATCH', 'Roles must be text, or a list of texts.', 'Name the output: table(..).roles.');
  return checked;
}

/** `2 people with the role manager`. */
export function describeStep({ roles, path, count, rolesFrom = [], countFrom }: ApprovalStep): string {
  const ways = [
    roles.length > 0 && `with the role ${oneOf(roles)}`,
    ...rolesFrom.map(({ text }) => `with a role from ${text}`),
    path && describeGrant(path),
  ];
  const people = count > 1 ? counted(count, 'person', 'people') : 'someone';
  return `${countFrom ? `as many people as ${countFrom.text} says,` : people} ${ways.filter(Boolean).join(' or ')}`;
}
