import type { FieldView } from '#contracts';
import type { CheckedRule, JsonObject, Verdict } from '#language';
import type { Case } from './case.js';
import { concealObject, type Secret } from './conceal.js';

export interface Rendering {
  readonly fields: Readonly<Record<string, FieldView>>;
  readonly record: JsonObject;
}

/** At `before_render`, a built-in rule shapes a field and is no finding. */
export function shapesField({ trigger, origin }: CheckedRule): boolean {
  return trigger === 'before_render' && origin !== 'written';
}

/** Unknown hides, locks and demands. */
export function render({ entity, rules, facts }: Case, verdicts: readonly Verdict[]): Rendering {
  const fired = new Set(
    rules.filter((rule, index) => rule.mode === 'enforce' && verdicts[index] !== false).map(({ key }) => key),
  );
  const anyFired = (keys: readonly string[]): boolean => keys.some((key) => fired.has(key));
  const secrets: Secret[] = [];
  const fields = entity.fields.map(({ name, mask, classification, ...field }): [string, FieldView] => {
    const hidden = anyFired(field.hiddenBy);
    const masked = hidden && mask !== undefined;
    if (hidden) secrets.push({ path: ['record', name], mask });
    const editable = !hidden && !anyFired(field.lockedBy);
    const required = field.required || anyFired(field.demandedBy);
    return [name, { visible: !hidden || masked, editable, required, masked, classification }];
  });
  return { fields: Object.fromEntries(fields), record: concealObject(facts.record, 'record', secrets) };
}
