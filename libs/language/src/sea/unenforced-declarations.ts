import { Text } from '../expression/parse/tokens.js';
import type { Cursor } from './cursor.js';
import type { DeclarationReader } from './declarations.js';
import { readFields } from './fields.js';
import { Annotation, Version } from './tokens.js';
import { readMembers, readValue } from './values.js';

/** Declarations that are kept as written. They are still parsed: one that ran on would swallow the rules after it. */

type Step = (cursor: Cursor) => unknown;

const text: Step = (cursor) => cursor.text();
const name: Step = (cursor) => cursor.dottedName();
const version: Step = (cursor) => cursor.take(Version, 'a version such as v1.0.0');

/** A string is a keyword, or a choice of them divided by `|`. */
function sequence(...steps: readonly (Step | string)[]): Step {
  return (cursor) => {
    for (const step of steps) {
      if (typeof step === 'string') cursor.oneOf(step.split('|'));
      else step(cursor);
    }
  };
}

function choice(steps: Readonly<Record<string, Step>>): Step {
  return (cursor) => steps[cursor.oneOf(Object.keys(steps))]?.(cursor);
}

function separated(step: Step): Step {
  return (cursor) => {
    do step(cursor);
    while (cursor.accept(','));
  };
}

const block = (item: Step): Step => sequence('{', (cursor) => cursor.until('}', () => item(cursor)));
const nothing = sequence();

const clause = choice({
  intent: text,
  direction: sequence('inbound|outbound|internal'),
  actor: name,
  access: choice({
    public: nothing,
    policy_governed: sequence(
      'by',
      separated(sequence(name, 'at', 'precondition|invariant|postcondition', 'fails', 'with', name)),
    ),
  }),
  input: name,
  output: name,
  state: name,
  effect: sequence('creates|mutates|reads', name),
  transaction: sequence('single_aggregate|read_only'),
  failure: sequence(
    name,
    'for',
    separated(sequence('input_validation|policy|missing_state|idempotency_conflict|concurrency_conflict')),
    text,
  ),
  idempotency: choice({
    keyed_by: name,
    inherent: nothing,
    not_applicable: sequence('(', 'read_only', ',', text, ')'),
  }),
  concurrency: choice({ unique_key: name, optimistic_version: name, read_snapshot: nothing }),
  evidence: sequence('operation_trace'),
  lifecycle: sequence('synchronous_request_response'),
});

function annotated(step: Step): Step {
  return (cursor) => {
    while (cursor.sees(Annotation)) step(cursor);
  };
}

const annotations = annotated(sequence((cursor) => cursor.take(Annotation, 'an annotation'), readValue));
const mayHaveVersion: Step = (cursor) => cursor.accept('version') && cursor.text();
const migration = choice({
  '@from_version': version,
  '@to_version': version,
  '@migration_policy': name,
  '@breaking_change': sequence('true|false'),
});
const target = sequence('for', 'calm|kg|sbvr|protobuf|proto');
const subject = sequence('entity|resource|flow|policy|instance', text);
const renaming: Step = (cursor) => (cursor.sees(Text) ? cursor.text() : block(sequence(text, '->', text))(cursor));

const BODIES: Readonly<Record<string, Step>> = {
  Record: sequence('{', readFields),
  Operation: block(clause),
  ConceptChange: annotated(migration),
  Mapping: sequence(target, block(sequence(subject, '->', name, '{', readMembers))),
  Projection: sequence(target, block(sequence(subject, block(sequence(name, ':', renaming))))),
  Cell: annotations,
  SystemDependency: sequence(mayHaveVersion, annotations),
  Runtime: sequence('version', text, annotations),
  Tool: sequence('version', text, annotations),
  DependencySet: annotations,
  Service: sequence(mayHaveVersion, annotations),
  Mount: annotations,
  Endpoint: annotations,
  NetworkFlow: sequence('from', text, 'to', text, annotations),
  Credential: annotations,
};

function kept(keyword: string, body: Step): DeclarationReader {
  return (cursor) => {
    const start = cursor.end - keyword.length;
    const written = keyword === 'Record' || keyword === 'Operation' ? cursor.name() : cursor.quotedName();
    body(cursor);
    const source = cursor.source
      .slice(start, cursor.end)
      .split('\n')
      .map((line) => line.trimEnd())
      .join('\n');
    return { type: 'Declaration', name: { ...written, text: `${keyword} ${written.text}` }, body: { text: source } };
  };
}

export const UNENFORCED_DECLARATIONS: Readonly<Record<string, DeclarationReader>> = Object.fromEntries(
  Object.entries(BODIES).map(([keyword, body]) => [keyword.toLowerCase(), kept(keyword, body)]),
);
