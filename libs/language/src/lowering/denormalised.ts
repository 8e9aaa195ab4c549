import type { Site } from '../checking/site.js';
import { secondsOf } from '../format/vocabulary.js';
import type { Denormalisation } from '../program/program.js';
import type { FieldLowering } from './field-lowering.js';
import { all, binary, changed, path, TRUE } from './trees.js';
import { valueTypeOf } from './value-types.js';

export function lowerDenormalised(field: FieldLowering, site: Site): Denormalisation | undefined {
  const { name, definition, entity, add } = field;
  if (!definition.denormalised) return undefined;
  const {
    refresh_on: refreshOn = ['create', 'update'],
    editable = true,
    overrideable = true,
  } = definition.denormalised;
  const { stale_tolerance: tolerance = '0s', reconciliation = 'refresh' } = definition.denormalised;
  site.at('refresh_on').expectAll('action', refreshOn, entity.actions);
  const source = entity.expressions.read(
    site.at('source'),
    definition.denormalised.source,
    valueTypeOf(definition).kind,
  );
  if (!source) return undefined;

  const written = (entity.governance.rules ?? []).filter(
    (rule) =>
      rule.outcome === 'refresh' &&
      rule.trigger === 'after_commit' &&
      rule.field === name &&
      !(rule.mode ?? rule.form ?? rule.from ?? rule.to),
  );
  const actions = refreshOn.filter((action) => !written.some((rule) => rule.actions?.includes(action) ?? true));
  if (actions.length > 0) {
    add({
      origin: 'denormalised',
      trigger: 'after_commit',
      actions,
      fires: TRUE,
      outcome: 'refresh',
      overridable: false,
      source: source.checked,
      message: `${name} is refreshed from ${source.checked.text}.`,
      next: `Save the new value of ${name}.`,
    });
  }
  if (!editable) {
    const fires = all(changed(name), binary(path(name), '!=', source.tree));
    const message = `${name} is a copy of ${source.checked.text}, and cannot be changed by hand.`;
    const next = `Leave ${name} as it was, and change its source.`;
    const overriding = overrideable ? {} : { overridable: false };
    add({ origin: 'editable', fires, message, next, ...overriding }, { lockedBy: TRUE });
  }
  const staleToleranceSeconds = secondsOf(tolerance);
  return { source: source.checked, refreshOn, editable, overrideable, staleToleranceSeconds, reconciliation };
}
