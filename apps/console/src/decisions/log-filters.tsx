import { X } from 'lucide-react';
import type { ReactNode, SubmitEvent } from 'react';
import { DECISION_OUTCOMES } from '#contracts';
import { OUTCOME_STYLES } from '../explanation/outcome.js';
import { EntityChoice } from '../model/entity-choice.js';
import { amended, go, useAddress, type Query } from '../navigation/address.js';
import { Choice, Field } from '../ui/field.js';
import { instant, words } from '../ui/format.js';

const TYPED = { recordId: 'Record', actor: 'Actor', rule: 'Rule' };
const IN_THE_FORM = ['entity', 'outcome', 'page', ...Object.keys(TYPED)];

export function LogFilters(): ReactNode {
  const address = useAddress();
  const { query } = address;
  const narrow = (changes: Query): void => go(amended(address, changes));
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const typed = [...new FormData(event.currentTarget)].flatMap(([name, value]) =>
      typeof value === 'string' ? [[name, value.trim()] as const] : [],
    );
    narrow(Object.fromEntries(typed));
  };
  const others = [...query].filter(([name]) => !IN_THE_FORM.includes(name));
  return (
    <form className="stack tight" role="search" onSubmit={submit}>
      <div className="toolbar fill">
        <EntityChoice value={query.get('entity')} onChange={(entity) => narrow({ entity })} />
        <Choice
          label="Outcome"
          none="Any outcome"
          value={query.get('outcome')}
          options={DECISION_OUTCOMES}
          nameOf={(outcome) => OUTCOME_STYLES[outcome].title}
          onChange={(outcome) => narrow({ outcome })}
        />
        {Object.entries(TYPED).map(([name, label]) => (
          <Field key={name} label={label}>
            <input key={query.get(name)} name={name} defaultValue={query.get(name) ?? ''} spellCheck={false} />
          </Field>
        ))}
        <button className="button">Search</button>
      </div>
      {others.length > 0 && (
        <div className="row">
          {others.map(([name, value]) => (
            <a key={name} className="chip" href={amended(address, { [name]: undefined })} title="Remove this filter">
              {words(name)}: {['since', 'until'].includes(name) && Date.parse(value) ? instant(value) : value} <X />
            </a>
          ))}
        </div>
      )}
    </form>
  );
}
