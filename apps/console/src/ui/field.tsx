import type { ReactNode } from 'react';

interface FieldProps {
  readonly label: string;
  readonly hint?: string;
  readonly children: ReactNode;
}

export function Field({ label, hint, children }: FieldProps): ReactNode {
  return (
    <label className="field">
      <span>
        {label} {hint && <small>{hint}</small>}
      </span>
      {children}
    </label>
  );
}

interface ChoiceProps<Value extends string> extends Omit<FieldProps, 'children'> {
  readonly value: string | null | undefined;
  readonly options: readonly Value[];
  /** What choosing nothing is called. Without it, something must be chosen. */
  readonly none?: string;
  readonly nameOf?: (value: Value) => string;
  readonly onChange: (value: Value | undefined) => void;
}

export function Choice<Value extends string>(props: ChoiceProps<Value>): ReactNode {
  const { label, hint, value, options, none, nameOf = String, onChange } = props;
  const isStray = Boolean(value) && !options.some((option) => option === value);
  return (
    <Field label={label} hint={hint}>
      <select value={value ?? ''} onChange={({ target }) => onChange(options.find((one) => one === target.value))}>
        {none !== undefined && <option value="">{none}</option>}
        {isStray && <option>{value}</option>}
        {options.map((option) => (
          <option key={option} value={option}>
            {nameOf(option)}
          </option>
        ))}
      </select>
    </Field>
  );
}
