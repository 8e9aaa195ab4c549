import { CHECKPOINTS, isJsonObject } from '#language/constants';
import type { InputOf, Outline, Principal, routes } from '#contracts';
import type { JsonObject } from '#language';
import { valueAt } from '../json.js';
import type { Trial } from './draft.js';
import { filledIn, textIn, type Input } from './inputs.js';

type Request = InputOf<typeof routes.tryDecision>['body']['request'];

export interface TrialForm {
  readonly sections: readonly { readonly title: string; readonly inputs: readonly Input[] }[];
  /** The trial that was given, with a value for all that a request must have. */
  readonly trial: Trial;
  readonly request: Request;
}

/** The form for a record of one of a draft's entities, and the request that it now holds. */
export function trialFormOf(entities: readonly [Outline, ...Outline[]], given: Trial, me: Principal): TrialForm {
  const chosen = (name: string, trial = given): string => textIn(trial, { path: [name], kind: 'text' });
  const outline = entities.find(({ name }) => name === chosen('entity')) ?? entities[0];
  const defaults = { action: 'create', checkpoint: 'before_commit', actor: { id: me.id, roles: [] } };
  const isSeeded = given.seed.entity === outline.name;
  const trial = { ...given, seed: { ...defaults, ...(isSeeded && given.seed), entity: outline.name } };
  const action = chosen('action', trial);
  const fieldsOf = (part: string): Input[] =>
    outline.fields.flatMap((field) => inputsOf(outline, { ...field, label: field.name, path: [part, field.name] }));
  const factsOf = (part: string): Input[] =>
    outline.facts
      .filter(({ source }) => source === part)
      .map((fact) => ({ ...fact, label: fact.path.join('.'), path: [part, ...fact.path] }));
  const choice = (label: string, options: readonly string[], required = true): Input[] =>
    options.length > (required ? 1 : 0) ? [{ label, path: [label], kind: 'text', options, required }] : [];

  const sections = [
    {
      title: 'Request',
      inputs: [
        ...choice(
          'entity',
          entities.map(({ name }) => name),
        ),
        ...choice('action', outline.actions),
        ...choice('checkpoint', CHECKPOINTS),
        ...choice(
          'form',
          outline.forms.map(({ name }) => name),
          false,
        ),
      ],
    },
    { title: 'Record', inputs: fieldsOf('record') },
    { title: 'Record as it is stored', inputs: action === 'create' ? [] : fieldsOf('previous') },
    { title: 'From the application', inputs: factsOf('context') },
    { title: 'The person', inputs: [...ACTOR, ...factsOf('actor')] },
  ].filter(({ inputs }) => inputs.length > 0);

  const filled = filledIn(
    trial,
    sections.flatMap(({ inputs }) => inputs),
  );
  const part = (name: string): JsonObject => {
    const value = valueAt(filled, [name]);
    return isJsonObject(value) ? value : {};
  };
  const request = {
    entity: outline.name,
    action,
    checkpoint: CHECKPOINTS.find((name) => name === filled.checkpoint),
    form: outline.forms.find(({ name }) => name === filled.form)?.name,
    record: part('record'),
    previous: action === 'create' ? undefined : part('previous'),
    context: part('context'),
    actor: { id: me.id, ...part('actor') },
  };
  return { sections, trial, request };
}

/** An object is asked for member by member, and a list item by item, as far as the model declares them. */
function inputsOf(outline: Outline, input: Input): Input[] {
  const { label, kind, path } = input;
  const depth = path.length - 1;
  const prefix = kind === 'list' ? `${label}[].` : `${label}.`;
  const members = (outline.members ?? []).filter(
    (member) => member.name.startsWith(prefix) && member.path.length === depth + 1,
  );
  if (members.length === 0) return [input];
  if (kind !== 'list')
    return members.flatMap((member) =>
      inputsOf(outline, { ...member, label: member.name, path: [...path, ...member.path.slice(depth)] }),
    );
  const columns = members.map((member) => ({
    ...member,
    label: member.name.slice(prefix.length),
    path: member.path.slice(depth),
  }));
  return [{ ...input, columns }];
}

const ACTOR: Input[] = [
  { label: 'id', path: ['actor', 'id'], kind: 'text' },
  { label: 'roles', path: ['actor', 'roles'], kind: 'names' },
];
