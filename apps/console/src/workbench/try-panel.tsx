import { FlaskConical } from 'lucide-react';
import { use, useId, useMemo, type ReactNode } from 'react';
import { routes, type DecisionAnswer, type Outline } from '#contracts';
import { isJsonArray } from '#language';
import { useAnswer } from '../api/use-answer.js';
import { Findings } from '../explanation/findings.js';
import { OutcomeBadge } from '../explanation/outcome.js';
import { SignedIn } from '../session/principal.js';
import { useStored } from '../session/stored.js';
import { Empty } from '../ui/empty.js';
import { Facts } from '../ui/facts.js';
import { Failure } from '../ui/failure.js';
import { Choice, Field } from '../ui/field.js';
import { words } from '../ui/format.js';
import { Loading } from '../ui/loaded.js';
import { useDebounced } from '../ui/use-debounced.js';
import { Members } from '../ui/value.js';
import { filesOf, trial as storedTrial, type Trial } from './draft.js';
import { keyOf, textIn, valueOf, type Input } from './inputs.js';
import { ItemsInput } from './items-input.js';
import { NumberHint } from './number-hint.js';
import { FixErrorsNotice } from './problems.js';
import { trialFormOf } from './trial-form.js';
import type { Check } from './use-check.js';

const BLANK: Trial = { seed: {}, typed: {} };

const HINTS: Partial<Record<Input['kind'], string>> = {
  number: 'number',
  date: 'YYYY-MM-DD',
  datetime: 'ISO 8601',
  list: 'JSON list',
  object: 'JSON',
  any: 'text or JSON',
  names: 'with commas',
};

export function TryPanel({ path, checked }: { path: string; checked: Check['last'] }): ReactNode {
  if (!checked) return <Loading />;
  if (!checked.valid) return <FixErrorsNotice />;
  if (!hasSome(checked.entities)) {
    return (
      <Empty icon={FlaskConical} title="The draft has no entity">
        Only an entity has records to try.
      </Empty>
    );
  }
  return <Try entities={checked.entities} path={path} content={checked.content} />;
}

type Entities = readonly [Outline, ...Outline[]];
const hasSome = (entities: readonly Outline[]): entities is Entities => entities.length > 0;

function Try({ entities, path, content }: { entities: Entities; path: string; content: string }): ReactNode {
  const me = use(SignedIn);
  const given = useStored(storedTrial) ?? BLANK;
  const { sections, trial, request } = useMemo(() => trialFormOf(entities, given, me), [entities, given, me]);
  const body = useMemo(() => ({ files: filesOf({ path, content }), request }), [path, content, request]);
  const asked = useDebounced(body);
  const question = { body: asked, query: { dryRun: true } };
  const { data, error, isLoading } = useAnswer(routes.tryDecision, question, { keepPreviousData: true });
  const type = (input: Input, text = ''): void =>
    storedTrial.set({ ...given, typed: { ...given.typed, [keyOf(input)]: text } });
  return (
    <div className="trial">
      <div className="stack">
        {given.seed.entity === request.entity && (
          <p className="quiet small">
            Filled in from the log, as you may see it: masked values stay masked.{' '}
            <button className="link" onClick={() => storedTrial.set(undefined)}>
              Clear
            </button>
          </p>
        )}
        {sections.map(({ title, inputs }) => (
          <fieldset key={title}>
            <legend>{title}</legend>
            {inputs.map((input) => (
              <Control
                key={keyOf(input)}
                input={input}
                text={textIn(trial, input)}
                onChange={(text) => type(input, text)}
              />
            ))}
          </fieldset>
        ))}
      </div>
      <section className="result stack tight" aria-label="Result" aria-busy={isLoading || asked !== body} tabIndex={0}>
        {error ? <Failure error={error} /> : data ? <Result answer={data.attributes} /> : <Loading />}
      </section>
    </div>
  );
}

function Control({
  input,
  text,
  onChange,
}: {
  input: Input;
  text: string;
  onChange: (text?: string) => void;
}): ReactNode {
  const { label, kind, required, path } = input;
  const hintId = useId();
  const options = kind === 'boolean' ? ['true', 'false'] : input.options;
  const isPartOfRequest = path.length === 1;
  const hint = [HINTS[kind], required && !isPartOfRequest && 'required'].filter(Boolean).join(', ');
  const items = input.columns && (valueOf(input, text) ?? []);
  if (input.columns && isJsonArray(items))
    return <ItemsInput {...{ label, items, onChange }} columns={input.columns} />;
  if (options) {
    const none = required && isPartOfRequest ? undefined : '–';
    return (
      <Choice
        {...{ label, hint, options, none, onChange }}
        value={text}
        nameOf={keyOf(input) === keyOf({ path: ['checkpoint'] }) ? words : undefined}
      />
    );
  }
  // Never type="number": a browser may round it, and hides what it cannot read.
  return (
    <>
      <Field label={label} hint={hint}>
        <input
          value={text}
          spellCheck={false}
          autoComplete="off"
          aria-describedby={kind === 'number' ? hintId : undefined}
          onChange={({ target }) => onChange(target.value)}
        />
      </Field>
      {kind === 'number' && <NumberHint id={hintId} text={text} onChoose={onChange} />}
    </>
  );
}

function Result({ answer: { outcome, findings, patches, fields = {} } }: { answer: DecisionAnswer }): ReactNode {
  const views = Object.entries(fields).map(([name, { visible, editable, required, masked }]) => {
    const traits = [!visible && 'hidden', masked && 'masked', editable ? 'editable' : 'locked', required && 'required'];
    return [name, traits.filter(Boolean).join(', ')] as const;
  });
  return (
    <>
      <header className="spread">
        <p className="row" role="status">
          <strong>Under the draft</strong> <OutcomeBadge outcome={outcome} />
        </p>
        <span className="quiet small">Not logged</span>
      </header>
      <Findings findings={findings} />
      {Object.keys(patches).length > 0 && (
        <>
          <h3>Derived values to save</h3>
          <Members of={patches} />
        </>
      )}
      {views.length > 0 && <Facts items={views} />}
    </>
  );
}
