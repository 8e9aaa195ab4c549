import { X } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { Field } from './field.js';

interface Props {
  readonly label: string;
  readonly hint?: string;
  readonly names: readonly string[];
  readonly options: readonly string[];
  readonly onChange: (names: string[]) => void;
}

/** Any number of the options. A name that is not among them is shown too, so that it is not dropped unseen. */
export function Checkboxes({
  label,
  hint,
  names,
  options,
  nameOf = String,
  onChange,
}: Props & { nameOf?: (option: string) => string }): ReactNode {
  return (
    <fieldset className="checkboxes">
      <legend>
        {label} {hint && <small>{hint}</small>}
      </legend>
      {[...new Set([...options, ...names])].map((option) => (
        <label key={option}>
          <input
            type="checkbox"
            checked={names.includes(option)}
            onChange={({ target }) =>
              onChange(target.checked ? [...names, option] : names.filter((one) => one !== option))
            }
          />
          {nameOf(option)}
        </label>
      ))}
    </fieldset>
  );
}

/** Any names, typed one at a time. The options are only suggested. */
export function NamesInput({ label, hint = 'Enter adds one', names, options, onChange }: Props): ReactNode {
  const [typed, setTyped] = useState('');
  const list = useId();
  const add = (): void => {
    if (typed.trim() !== '') onChange([...new Set([...names, typed.trim()])]);
    setTyped('');
  };
  return (
    <div className="names-input">
      <Field label={label} hint={hint}>
        <input
          list={list}
          value={typed}
          autoComplete="off"
          onChange={({ target }) => setTyped(target.value)}
          onKeyDown={({ key }) => key === 'Enter' && add()}
          onBlur={add}
        />
      </Field>
      <datalist id={list}>
        {options.map((option) => (
          <option key={option} value={option} />
        ))}
      </datalist>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          className="chip"
          aria-label={`Remove ${name}`}
          onClick={() => onChange(names.filter((one) => one !== name))}
        >
          {name} <X />
        </button>
      ))}
    </div>
  );
}
