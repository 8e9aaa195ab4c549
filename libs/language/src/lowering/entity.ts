import { checkCompleteness } from '../checking/completeness.js';
import { checkEntity } from '../checking/entity.js';
import type { Site } from '../checking/site.js';
import { checkIgnoredFields } from '../checking/approval.js';
import { checkUnlogged } from '../checking/unlogged.js';
import type { EntityDefinition } from '../format/entity.js';
import { secondsOf } from '../format/vocabulary.js';
import type { Concepts } from '../model/concept.js';
import type { CheckedRule, EntityProgram, Escalation } from '../program/program.js';
import { lowerField, lowerMember } from './field.js';
import { lowerGrant } from './grant.js';
import { defineValues } from './named-values.js';
import { Structure } from './structure.js';
import { membersOf } from './target.js';
import { lowerAccess, lowerWorkflow } from './workflow.js';
import { lowerWrittenRule } from './written-rule.js';

/** Checks an entity and gives its program, which is to be used only if no error was reported. */
export function lowerEntity(name: string, definition: EntityDefinition, concepts: Concepts, root: Site): EntityProgram {
  const entity = new Structure(name, definition, concepts);
  const { governance, stateField, workflow } = entity;
  const { overrides, audit } = governance;
  const site = root.at('governance');
  const targets = membersOf(definition);
  defineValues(entity, site.at('values'));
  checkEntity(entity, targets, root);

  const fields = Object.entries(definition.fields).map((field) => lowerField(entity, field, root));
  const members = Object.keys(governance.fields ?? {})
    .flatMap((controlled) => targets.get(controlled) ?? [])
    .map((target) => lowerMember(entity, target, root));
  const builtIn = [
    ...lowerAccess(entity, root),
    ...[...fields, ...members].flatMap(({ rules }) => rules),
    ...lowerWorkflow(entity, root),
  ];
  const reserved = new Set(builtIn.flatMap(({ id, key }) => [id, key]));
  for (const field of entity.fields) reserved.add(`${name}.${field}.type`);
  const written = (governance.rules ?? []).map((rule, index) => {
    if (reserved.has(rule.id))
      site.at('rules', index, 'id').error('RESERVED_NAME', `"${rule.id}" is a built-in finding.`);
    return lowerWrittenRule(entity, rule, site.at('rules', index));
  });
  const hiders = [...fields.map(({ field }) => field), ...members.map(({ member }) => member)].flatMap(
    ({ hiddenBy }) => hiddenBy,
  );
  const rules = governance.mode ? inShadow([...builtIn, ...written], hiders) : [...builtIn, ...written];
  const path = lowerGrant(entity.expressions, site.at('overrides', 'allowed_path'), overrides?.allowed_path);
  const namesAnyone = overrides?.allowed_roles ?? overrides?.allowed_path ?? rules.some((rule) => rule.overrideRoles);
  if (overrides?.enabled && !namesAnyone) {
    site.key('overrides').ignored('Overrides are enabled, but nobody may use them.', 'Add "allowed_roles".');
  }

  const program: EntityProgram = {
    kind: 'entity',
    name,
    fields: fields.map(({ field }) => field),
    members: members.map(({ member }) => member),
    types: entity.types,
    ...(governance.mode && { inShadow: true }),
    ...(governance.undeclared && { undeclared: governance.undeclared }),
    ...(governance.existing_faults && { existingFaults: 'warn' }),
    ...(stateField !== undefined && { stateField }),
    ...(workflow && { workflow }),
    forms: definition.forms ?? {},
    actions: [...entity.actions],
    rules,
    overrides: {
      enabled: overrides?.enabled ?? false,
      roles: overrides?.allowed_roles ?? [],
      ...(path && { path }),
      requireReason: overrides?.require_reason ?? true,
    },
    audit: {
      hits: audit?.log_hits ?? true,
      blocks: audit?.log_blocks ?? true,
      overrides: audit?.log_overrides ?? true,
      passes: audit?.log_passes ?? true,
    },
    escalations: lowerEscalations(entity, reserved.add(`${name}.undeclared`), written, site.at('escalations')),
  };
  checkCompleteness(entity, program, root);
  checkUnlogged(program, root);
  checkIgnoredFields(program, governance.rules ?? [], site);
  return program;
}

/** What hides a field makes no finding, and stays in force: a trial of the rules is no reason to show a secret. */
function inShadow(rules: readonly CheckedRule[], hiders: readonly string[]): CheckedRule[] {
  return rules.map((rule) =>
    rule.mode === 'enforce' && !hiders.includes(rule.key) ? { ...rule, mode: 'shadow' } : rule,
  );
}

function lowerEscalations(
  { governance }: Structure,
  builtIn: ReadonlySet<string>,
  written: readonly CheckedRule[],
  site: Site,
): Escalation[] {
  const findings = new Set([...written.map(({ id }) => id), ...builtIn]);
  const ids = new Set<string>();
  return (governance.escalations ?? []).map(({ within, ...escalation }, index) => {
    const { id, rule } = escalation;
    site.at(index, 'rule').expect('rule', rule, findings);
    if (ids.has(id)) site.at(index, 'id').error('DUPLICATE_ID', `There are two escalations with the id "${id}".`);
    ids.add(id);
    return { ...escalation, withinSeconds: secondsOf(within) };
  });
}
