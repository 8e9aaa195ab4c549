import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Json } from '#language';
import { withValue } from '../json.js';
import { Field } from '../ui/field.js';
import { RemoveButton } from '../ui/remove-button.js';
import { textIn, valueOf, type Input } from './inputs.js';

interface Props {
  readonly label: string;
  /** Their paths start at an item. */
  readonly columns: readonly Input[];
  readonly items: readonly Json[];
  /** With the list as JSON. */
  readonly onChange: (text: string) => void;
}

/** A list of a tried record, as a table of inputs. Members that have no column stay as they are. */
export function ItemsInput({ label, columns, items, onChange }: Props): ReactNode {
  const change = (changed: readonly Json[]): void => onChange(JSON.stringify(changed));
  return (
    <div className="items-input" role="group" aria-label={label}>
      <span className="quiet">{label}</span>
      {items.map((item, index) => (
        // The inputs hold what is typed, such as "1.", so they start anew when the rows move.
        <div key={`${index} of ${items.length}`} role="group" aria-label={`Item ${index + 1}`}>
          {columns.map((column) => (
            <Field key={column.label} label={column.label}>
              <input
                defaultValue={textIn({ seed: { item }, typed: {} }, { ...column, path: ['item', ...column.path] })}
                autoComplete="off"
                onChange={({ target }) =>
                  change(items.with(index, withValue(item, column.path, valueOf(column, target.value))))
                }
              />
            </Field>
          ))}
          <RemoveButton what={`item ${index + 1}`} onClick={() => change(items.toSpliced(index, 1))} />
        </div>
      ))}
      <button className="button" onClick={() => change([...items, {}])}>
        <Plus /> Add an item
      </button>
    </div>
  );
}
