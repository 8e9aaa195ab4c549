import type { FieldView } from '#contracts';
import { concealObject, type CheckedRule, type Checkpoint, type Controlled, type JsonObject } from '#language';
import type { Rulebook } from '../../model/domain/rulebook.js';
import type { Case, Evaluated } from './case.js';
import { secretsFrom } from './restrictions.js';

export interface Rendering {
  readonly fields: Readonly<Record<string, FieldView>>;
  readonly record: JsonObject;
}

/** At `before_render`, a built-in rule shapes a field and is no finding. */
export function shapesField({ origin }: CheckedRule, checkpoint: Checkpoint): boolean {
  return checkpoint === 'before_render' && origin !== 'written';
}

/** A field is editable just where `before_commit` lets it be changed. Unknown hides, locks and demands. */
export function render(book: Rulebook, asked: Evaluated, asUpdate?: Evaluated): Rendering {
  const { entity, facts } = asked.subject;
  const evaluated = asUpdate ? [asked, asUpdate] : [asked];
  const fired = evaluated.flatMap(({ subject, verdicts }) =>
    subject.rules.filter((rule, index) => rule.mode === 'enforce' && verdicts[index] !== false),
  );
  const keys = new Set(fired.map(({ key }) => key));
  const anyFired = (some: readonly string[]): boolean => some.some((key) => keys.has(key));
  const lacksAccess = fired.some(({ origin }) => origin === 'access');
  const isStateFixed = evaluated.some(({ subject }) => hasNoStep(subject));

  const viewOf = ({ name, mask, classification, ...field }: Controlled): [string, FieldView] => {
    const hidden = anyFired(field.hiddenBy);
    const masked = hidden && mask !== undefined;
    const isLocked = lacksAccess || anyFired(field.lockedBy) || (name === entity.stateField && isStateFixed);
    const required = field.required || anyFired(field.demandedBy);
    return [name, { visible: !hidden || masked, editable: !isLocked, required, masked, classification }];
  };
  const fields = Object.fromEntries([...entity.fields, ...entity.members].map(viewOf));
  // A member is no more editable than the field that holds it.
  for (const { name, segments } of entity.members) {
    const [view, holder] = [fields[name], fields[segments[0] ?? '']];
    if (view && holder) fields[name] = { ...view, editable: view.editable && holder.editable };
  }
  const secrets = secretsFrom(facts.actor, book, { entity: entity.name, facts });
  return { fields, record: concealObject(facts.record, 'record', secrets) };
}

function hasNoStep({ entity: { workflow, stateField = '', inShadow }, facts }: Case): boolean {
  if (!workflow || inShadow) return false;
  const state = facts.previous?.[stateField] ?? workflow.initial;
  return facts.action === 'create' || !workflow.transitions.some(({ from, to }) => from === state && to !== state);
}
