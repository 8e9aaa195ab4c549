import { useId, type ReactNode } from 'react';
import { Choice, Field } from '../ui/field.js';
import { Checkboxes, NamesInput } from '../ui/names-input.js';
import { NumberHint } from '../workbench/number-hint.js';
import { adviceOnNumber } from '../workbench/typed-number.js';
import type { Name } from '../workbench/vocabulary.js';
import { takesNumber, type Clause, type Comparison } from './condition.js';
import { operatorsFor, type Operator } from './operators.js';

interface Props<Row> {
  readonly clause: Row;
  readonly names: readonly Name[];
  readonly onChange: (clause: Row) => void;
}

export function ClauseRow({ clause, names, onChange }: Props<Clause>): ReactNode {
  if (!('text' in clause)) return <ComparisonRow clause={clause} names={names} onChange={onChange} />;
  return (
    <Field label="Formula" hint="kept as it is written">
      <textarea
        className="formula"
        rows={2}
        spellCheck={false}
        value={clause.text}
        onChange={({ target }) => onChange({ text: target.value })}
      />
    </Field>
  );
}

function ComparisonRow({ clause, names, onChange }: Props<Comparison>): ReactNode {
  const name = names.find(({ text }) => text === clause.subject);
  const operators = name
    ? operatorsFor(name).filter(({ unlisted, label }) => !unlisted || label === clause.operator)
    : [];
  const operator = operators.find(({ label }) => label === clause.operator);
  const chooseSubject = (chosen: Name): void => {
    const fitting = operatorsFor(chosen);
    const isAlike =
      chosen.kind === name?.kind && !chosen.options && fitting.some(({ label }) => label === clause.operator);
    const first = fitting.find(({ unlisted }) => !unlisted)?.label ?? '';
    onChange({ ...(isAlike ? clause : { operator: first, values: [] }), subject: chosen.text });
  };
  const chooseOperator = (label = ''): void => {
    const isAlike = operators.find((one) => one.label === label)?.takes === operator?.takes;
    onChange({ ...clause, operator: label, values: isAlike ? clause.values : [] });
  };
  return (
    <>
      <NameChoice label="Field" value={clause.subject} names={names} onChange={chooseSubject} />
      {name && operator && (
        <>
          <Choice
            label="Test"
            value={operator.label}
            options={operators.map(({ label }) => label)}
            onChange={chooseOperator}
          />
          <Operand
            {...{ name, operator, names }}
            values={clause.values}
            onChange={(values) => onChange({ ...clause, values })}
          />
        </>
      )}
    </>
  );
}

interface NameChoiceProps {
  readonly label: string;
  readonly value: string;
  readonly names: readonly Name[];
  readonly onChange: (name: Name) => void;
}

function NameChoice({ label, value, names, onChange }: NameChoiceProps): ReactNode {
  const choose = (text: string): void => {
    const chosen = names.find((name) => name.text === text);
    if (chosen) onChange(chosen);
  };
  return (
    <Field label={label}>
      <select value={value} onChange={({ target }) => choose(target.value)}>
        {!names.some(({ text }) => text === value) && <option value={value}>{value || 'Choose…'}</option>}
        {[...new Set(names.map(({ group }) => group))].map((group) => (
          <optgroup key={group} label={group}>
            {names
              .filter((name) => name.group === group)
              .map((name) => (
                <option key={name.text} value={name.text}>
                  {name.label}
                </option>
              ))}
          </optgroup>
        ))}
      </select>
    </Field>
  );
}

interface OperandProps {
  readonly name: Name;
  readonly operator: Operator;
  readonly names: readonly Name[];
  readonly values: readonly string[];
  readonly onChange: (values: string[]) => void;
}

function Operand({ name, operator, names, values, onChange }: OperandProps): ReactNode {
  const hint = useId();
  const [value = ''] = values;
  const { kind, options } = name;
  if (operator.takes === 'nothing') return null;
  if (operator.takes === 'field') {
    const family = (one: Name): string => one.kind.replace('datetime', 'date');
    const alike = names.filter((other) => other.kind === 'any' || kind === 'any' || family(other) === family(name));
    return <NameChoice label="Other field" value={value} names={alike} onChange={({ text }) => onChange([text])} />;
  }
  if (operator.takes === 'values') {
    const Input = options ? Checkboxes : NamesInput;
    return <Input label="Values" names={values} options={options ?? []} onChange={onChange} />;
  }
  if (options && operator.kinds.includes('number'))
    return (
      <Choice label="Value" none="Choose…" value={value} options={options} onChange={(one = '') => onChange([one])} />
    );

  const isNumber = takesNumber(name, operator, value);
  const isDay = (kind === 'date' || kind === 'datetime') && /^(\d{4,6}-\d\d-\d\d)?$/.test(value);
  return (
    <>
      <Field label="Value">
        <input
          type={isDay ? 'date' : 'text'}
          inputMode={kind === 'number' ? 'decimal' : undefined}
          autoComplete="off"
          aria-invalid={isNumber && adviceOnNumber(value) !== undefined}
          aria-describedby={isNumber ? hint : undefined}
          value={value}
          onChange={({ target }) => onChange([target.value])}
        />
      </Field>
      {isNumber && <NumberHint id={hint} text={value} onChoose={(number) => onChange([number])} />}
    </>
  );
}
