import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Json } from '#language';
import { Choice } from '../ui/field.js';
import { Checkboxes } from '../ui/names-input.js';
import { RemoveButton } from '../ui/remove-button.js';
import { ClauseRow } from './clause-row.js';
import { BLANK_ROW, GAP, readCondition, writeCondition, type Clause, type Condition } from './condition.js';
import type { Edit, FieldsProps } from './fields-props.js';
import { conditionIn, keywordIn, namesIn, textIn, type ConditionKey, type ConditionKind } from './written-rule.js';
import { getIn } from './yaml-edit.js';

const KINDS = {
  when: 'If this is true',
  require: 'Unless this is true',
  evidence: 'If one of these fields is empty',
  separation_of_duties: 'If one of these fields names the person',
  always: 'Always',
} as const satisfies Record<ConditionKind | 'always', string>;
type Kind = keyof typeof KINDS;

const shapeOf = (kind: Kind): 'expression' | 'fields' =>
  kind === 'when' || kind === 'require' ? 'expression' : 'fields';

export function ConditionFields(props: FieldsProps): ReactNode {
  const { rule, outline, edit } = props;
  const { key, kind = 'always' } = conditionIn(rule) ?? {};
  // What was written comes back with its kind, since arrow keys pass through every choice.
  const [setAside, remember] = useState<Record<string, Json | undefined>>({ expression: GAP, fields: [] });
  const chooseKind = (chosen: Kind = kind): void => {
    if (chosen === kind) return;
    const kept = key ? { ...setAside, [shapeOf(kind)]: getIn(rule, key) } : setAside;
    remember(kept);
    const added: Edit[] = chosen === 'always' ? [] : [[[chosen], kept[shapeOf(chosen)]]];
    edit(...added, ...(key ? [[[key], undefined] as const] : []));
  };
  return (
    <>
      <Choice
        label="The rule applies"
        value={kind}
        options={Object.keys(KINDS) as Kind[]}
        nameOf={(one) => KINDS[one]}
        onChange={chooseKind}
      />
      {key && shapeOf(kind) === 'expression' && <Clauses {...props} conditionKey={key} />}
      {key && shapeOf(kind) === 'fields' && (
        <Checkboxes
          label="Fields"
          names={namesIn(rule, key)}
          options={outline.fields.map(({ name }) => name)}
          onChange={(fields) => edit([[key], fields])}
        />
      )}
      {key && (
        <Choice
          label="If a value that it needs is missing"
          value={keywordIn(rule, 'on_unknown') ?? 'fire'}
          options={['fire', 'skip']}
          nameOf={(one) => (one === 'fire' ? 'Apply the rule, to be safe' : 'Skip the rule')}
          onChange={(one) => edit([['on_unknown'], one === 'skip' ? one : undefined])}
        />
      )}
    </>
  );
}

function Clauses({ rule, names, edit, conditionKey }: FieldsProps & { conditionKey: ConditionKey }): ReactNode {
  const text = textIn(rule, conditionKey) ?? '';
  // The rows hold more than the text does, such as a number that is half typed. They count while the text is theirs.
  const [typed, setTyped] = useState<{ condition: Condition; text: string }>();
  const condition = typed?.text === text ? typed.condition : readCondition(text, names);
  const { join, clauses } = condition;
  const change = (changes: Partial<Condition>): void => {
    const changed = { ...condition, ...changes };
    const written = writeCondition(changed, names);
    if (edit([[conditionKey], written])) setTyped({ condition: changed, text: written });
  };
  const adder = (label: string, clause: Clause): ReactNode => (
    <button type="button" className="button" onClick={() => change({ clauses: [...clauses, clause] })}>
      <Plus /> {label}
    </button>
  );
  return (
    <>
      {clauses.length > 1 && (
        <Choice
          label="Of these conditions"
          value={join}
          options={['and', 'or'] as const}
          nameOf={(one) => (one === 'and' ? 'All must be true' : 'One is enough')}
          onChange={(one = join) => change({ join: one })}
        />
      )}
      {clauses.map((clause, index) => (
        <div key={index} className="clause" role="group" aria-label={`Condition ${index + 1}`}>
          <div>
            <ClauseRow
              clause={clause}
              names={names}
              onChange={(row) => change({ clauses: clauses.with(index, row) })}
            />
          </div>
          {clauses.length > 1 && (
            <RemoveButton
              what={`condition ${index + 1}`}
              onClick={() => change({ clauses: clauses.toSpliced(index, 1) })}
            />
          )}
        </div>
      ))}
      <div className="row">
        {adder('Add a condition', BLANK_ROW)}
        {adder('Add a formula', { text: '' })}
      </div>
    </>
  );
}
