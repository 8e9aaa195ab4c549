import { X } from 'lucide-react';
import type { ReactNode, SubmitEvent } from 'react';
import { DECISION_OUTCOMES } from '#contracts';
import { OUTCOME_STYLES } from '../explanation/outcome.js';
import { EntityChoice } from '../model/entity-choice.js';
import { amended, go, useAddress, type Query } from '../navigation/address.js';
import { Choice, Field } from '../ui/field.js';
import { instant, words } from '../ui/format.js';
import { dayStartingAt, startOfDay } from './days.js';

const TYPED = { recordId: 'Record', actor: 'Actor', rule: 'Rule' };
/** The log takes instants, and `until` is the first that is left out: the start of the day after. */
const DAYS = [
  { name: 'since', label: 'From', later: 0 },
  { name: 'until', label: 'To', later: 1 },
];
const IN_THE_FORM = ['entity', 'outcome', 'page', 'skip', ...Object.keys(TYPED)];

export function LogFilters(): ReactNode {
  const address = useAddress();
  const { query } = address;
  const narrow = (changes: Query): void => go(amended(address, changes));
  const days = DAYS.map((one) => ({ ...one, day: dayStartingAt(query.get(one.name), one.later) }));
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const typed = [...new FormData(event.currentTarget)].flatMap(([name, value]) =>
      typeof value === 'string' ? [[name, value.trim()] as const] : [],
    );
    const values = Object.fromEntries(typed);
    // An empty date leaves alone an instant that it could not show.
    const instants = days.map(
      ({ name, later, day }) =>
        [name, startOfDay(values[name] ?? '', later) ?? (day ? undefined : query.get(name))] as const,
    );
    narrow({ ...values, ...Object.fromEntries(instants) });
  };
  const others = [...query].filter(
    ([name]) => !IN_THE_FORM.includes(name) && !days.some((one) => one.name === name && one.day),
  );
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
        {days.map(({ name, label, day }) => (
          <Field key={name} label={label}>
            <input key={day} name={name} type="date" max="9999-12-30" defaultValue={day} />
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
