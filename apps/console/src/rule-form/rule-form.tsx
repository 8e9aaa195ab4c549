import type { ReactNode } from 'react';
import { isJsonObject, listed, type Checkpoint } from '#language';
import { Choice, Field } from '../ui/field.js';
import { Checkboxes } from '../ui/names-input.js';
import { ConditionFields } from './condition-fields.js';
import { orNothing, type FieldsProps } from './fields-props.js';
import { OutcomeFields, TextField } from './outcome-fields.js';
import { ruleInWords } from './rule-in-words.js';
import { CONDITION_KEYS, keywordIn, namesIn, textIn } from './written-rule.js';

const TRIGGERS: Readonly<Record<Checkpoint, string>> = {
  before_commit: 'Before a record is saved',
  before_validate: 'While it is filled in, and before it is saved',
  before_transition: 'Before it changes its state',
  after_commit: 'After it is saved',
  before_render: 'When it is shown',
};

const MODES: Readonly<Record<string, string>> = { enforce: 'On', shadow: 'In shadow: only recorded', off: 'Off' };

const SHOWN_KEYS: readonly string[] = [
  ...['id', 'scope', 'trigger', 'actions', 'form', 'from', 'to', 'mode', 'on_unknown', 'outcome', 'message', 'next'],
  ...['approval', 'notify', 'overridable', 'overrideable', 'override_roles', 'source', ...CONDITION_KEYS],
];

export function RuleForm(props: FieldsProps): ReactNode {
  const { rule, outline, edit } = props;
  const others = Object.keys(isJsonObject(rule) ? rule : {}).filter((key) => !SHOWN_KEYS.includes(key.toLowerCase()));
  const [example] = outline.fields.filter(({ kind }) => kind === 'number');
  return (
    <div className="rule-form">
      <p className="read-back" role="status" aria-label="The rule in words">
        {ruleInWords(rule, outline.name)}
      </p>
      <div className="toolbar fill">
        <Field label="Name of the rule">
          <input
            value={textIn(rule, 'id') ?? ''}
            spellCheck={false}
            onChange={({ target }) => edit([['id'], target.value])}
          />
        </Field>
        <Choice
          label="Status"
          value={keywordIn(rule, 'mode') ?? 'enforce'}
          options={Object.keys(MODES)}
          nameOf={(mode) => MODES[mode] ?? mode}
          onChange={(mode) => edit([['mode'], mode === 'enforce' ? undefined : mode])}
        />
      </div>
      <fieldset>
        <legend>Condition</legend>
        <ConditionFields {...props} />
      </fieldset>
      <fieldset>
        <legend>What happens</legend>
        <OutcomeFields {...props} />
        <TextField
          {...props}
          name="message"
          label="Message"
          hint={example && `{{${example.name}}} quotes that field`}
        />
        <TextField {...props} name="next" label="What to do next" hint="optional" />
      </fieldset>
      <fieldset>
        <legend>When it is checked</legend>
        <MomentFields {...props} />
      </fieldset>
      {others.length > 0 && (
        <p className="quiet small">The text also sets {listed(others)}. The form leaves that as it is.</p>
      )}
    </div>
  );
}

function MomentFields({ rule, outline, edit }: FieldsProps): ReactNode {
  const trigger = keywordIn(rule, 'trigger');
  const narrowing = (key: string, label: string, options: readonly string[] = []): ReactNode =>
    options.length + namesIn(rule, key).length > 0 && (
      <Checkboxes
        label={label}
        hint="any, if none is ticked"
        names={namesIn(rule, key)}
        options={options}
        onChange={(names) => edit([[key], orNothing(names)])}
      />
    );
  return (
    <>
      <Choice
        label="Moment"
        value={trigger === 'validate' ? 'before_validate' : trigger}
        options={Object.keys(TRIGGERS) as Checkpoint[]}
        nameOf={(one) => TRIGGERS[one]}
        onChange={(one = 'before_commit') => edit([['trigger'], one])}
      />
      {narrowing('actions', 'Only on', outline.actions)}
      {narrowing('from', 'Only from the state', outline.workflow?.states)}
      {narrowing('to', 'Only to the state', outline.workflow?.states)}
      {(outline.forms.length > 0 || textIn(rule, 'form')) && (
        <Choice
          label="Only in the form"
          none="Any form"
          value={textIn(rule, 'form')}
          options={outline.forms.map(({ name }) => name)}
          onChange={(form) => edit([['form'], form])}
        />
      )}
    </>
  );
}
