import { didYouMean } from '../diagnostic.js';
import { placesReadBy } from '../expression/places.js';
import type { RuleDefinition } from '../format/governance.js';
import { approverSourcesOf } from '../program/expressions.js';
import { type CheckedRule, type EntityProgram } from '../program/program.js';
import { foldName } from '../spelling.js';
import type { Site } from './site.js';

export function checkApprovers({ approval }: RuleDefinition, site: Site): void {
  if (!approval?.steps) {
    if (approval?.roles ?? approval?.path) return;
    site.at('outcome').error('NO_APPROVAL_PATH', 'Nobody could give this approval.', 'Add "approval: {roles: [...]}".');
    return;
  }
  for (const key of ['roles', 'path', 'count'] as const) {
    if (approval[key] === undefined) continue;
    site.key('approval', key).ignored(`"${key}" means nothing beside "steps".`, 'Move it into a step.');
  }
  approval.steps.forEach(({ roles, path }, index) => {
    if (roles ?? path) return;
    const message = `Nobody could approve at step ${index + 1}.`;
    site.at('approval', 'steps', index).error('NO_APPROVAL_PATH', message, 'Add "roles: [...]".');
  });
}

/** What an approval ignores can change after the vote, so it must be nothing that the approvers were asked about. */
export function checkIgnoredFields(entity: EntityProgram, written: readonly RuleDefinition[], governance: Site): void {
  written.forEach(({ id, approval }, ruleIndex) => {
    const rule = approval?.ignore && entity.rules.find(({ key }) => key === id);
    if (!rule) return;
    approval.ignore?.forEach((name, index) => {
      checkIgnored(entity, rule, name, governance.at('rules', ruleIndex, 'approval', 'ignore', index));
    });
  });
}

function checkIgnored(entity: EntityProgram, rule: CheckedRule, name: string, site: Site): void {
  const names = entity.fields.map((field) => field.name);
  const isDeclared = names.includes(name);
  const refuse = (message: string): void =>
    site.error('UNSAFE_IGNORE', `${message} It could be changed after the vote.`, `Remove "${name}" from "ignore".`);

  if (name === entity.stateField) refuse(`"${name}" is the state, which an approval cannot ignore.`);
  else if (reads(entity, rule, name)) refuse(`"${rule.id}" reads "${name}", so its approval cannot ignore it.`);
  else if (isDeclared) return;
  else if (/[.[]/.test(name)) site.ignored(`"${name}" is a member, and only whole fields can be ignored.`);
  else {
    // Undeclared keys are bound too, so they may be named. One that resembles a field is more likely a slip.
    const suggestion = didYouMean(name, names);
    if (suggestion) site.advise('UNKNOWN_FIELD', `"${name}" is not a declared field.`, suggestion);
  }
}

function reads({ types }: EntityProgram, { fires, message, field, approval }: CheckedRule, name: string): boolean {
  const isNamed = (other: string): boolean => other === name || foldName(other) === foldName(name);
  const [row] = Object.entries(types.context.rows ?? {}).find(([, key]) => key === name) ?? [];
  const expressions = [
    fires,
    ...message.filter((part) => typeof part === 'object' && 'term' in part),
    ...approverSourcesOf(approval),
  ];
  return (
    field === name ||
    expressions.flatMap(placesReadBy).some(({ source, segments: [first] }) => {
      if (source === 'context') return row !== undefined && (first ?? row) === row;
      return (source === 'record' || source === 'previous') && isNamed(first ?? name);
    })
  );
}
