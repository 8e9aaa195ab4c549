import { useState, type ReactNode } from 'react';
import type { Json, Outcome } from '#language';
import { Choice, Field } from '../ui/field.js';
import { NamesInput } from '../ui/names-input.js';
import { rolesOf } from '../workbench/vocabulary.js';
import { ApproverFields } from './approver-fields.js';
import { orNothing, type Edit, type FieldsProps } from './fields-props.js';
import { keywordIn, namesIn, textIn } from './written-rule.js';
import { getIn } from './yaml-edit.js';

/** Each with the keys that are an error beside any other outcome. */
const OUTCOMES: Readonly<Record<Outcome, { title: string; keys: readonly string[] }>> = {
  block: { title: 'Block the change', keys: ['override_roles', 'override_path'] },
  require_approval: { title: 'Hold it for approval', keys: ['approval'] },
  warn: { title: 'Warn, and allow it', keys: [] },
  notify: { title: 'Notify someone', keys: ['notify'] },
  audit: { title: 'Note it for the auditors', keys: [] },
  refresh: { title: 'Work out a field', keys: ['source'] },
};
const OWN_KEYS = Object.values(OUTCOMES).flatMap(({ keys }) => keys);

export function OutcomeFields(props: FieldsProps): ReactNode {
  const { rule, outline, edit } = props;
  const outcome = keywordIn(rule, 'outcome');
  // Approvers and the like come back with their outcome, since arrow keys pass through every choice.
  const [setAside, remember] = useState<Record<string, Json | undefined>>({});
  const choose = (chosen?: Outcome): void => {
    if (!chosen) return;
    const isCurrent = (key: string): boolean =>
      Object.entries(OUTCOMES).some(([name, { keys }]) => name === outcome && keys.includes(key));
    const kept = Object.fromEntries(
      OWN_KEYS.map((key) => [key, getIn(rule, key) ?? (isCurrent(key) ? undefined : setAside[key])]),
    );
    remember(kept);
    edit(
      [['outcome'], chosen],
      ...OWN_KEYS.map((key): Edit => [[key], OUTCOMES[chosen].keys.includes(key) ? kept[key] : undefined]),
    );
  };
  const roles = (key: string, label: string, hint?: string): ReactNode => (
    <NamesInput
      {...{ label, hint }}
      names={namesIn(rule, key)}
      options={rolesOf(outline)}
      onChange={(names) => edit([[key], orNothing(names)])}
    />
  );
  const mayOverride = getIn(rule, 'overridable') !== false && getIn(rule, 'overrideable') !== false;
  return (
    <>
      <Choice
        label="Outcome"
        value={outcome}
        options={Object.keys(OUTCOMES) as Outcome[]}
        nameOf={(one) => OUTCOMES[one].title}
        onChange={choose}
      />
      {outcome === 'require_approval' && <ApproverFields {...props} />}
      {outcome === 'notify' && roles('notify', 'Roles to notify')}
      {outcome === 'block' && (
        <Choice
          label="Overrides"
          value={String(mayOverride)}
          options={['true', 'false']}
          nameOf={(one) => (one === 'true' ? `Possible, where ${outline.name} allows them` : 'Nobody may override it')}
          onChange={(one) => edit([['overridable'], one === 'true' ? undefined : false], [['overrideable'], undefined])}
        />
      )}
      {outcome === 'block' &&
        mayOverride &&
        roles('override_roles', 'Roles that may override', 'if not the usual ones')}
      {outcome === 'refresh' && (
        <>
          <Choice
            label="Field to set"
            none="Choose…"
            value={textIn(rule, 'field')}
            options={outline.fields.map(({ name }) => name)}
            onChange={(field) => edit([['field'], field])}
          />
          <TextField {...props} name="source" label="Formula of its value" />
        </>
      )}
    </>
  );
}

export function TextField({
  rule,
  edit,
  name,
  label,
  hint,
}: FieldsProps & { name: string; label: string; hint?: string }): ReactNode {
  return (
    <Field label={label} hint={hint}>
      <textarea
        rows={2}
        value={textIn(rule, name) ?? ''}
        onChange={({ target }) => edit([[name], target.value || undefined])}
      />
    </Field>
  );
}
