import { events } from '#contracts';
import { toEvent, toMessage } from './messages.js';

const kind = events.modelUpdated;
const time = '2026-03-01T10:00:00.000Z';
const data = {
  previousVersion: 1,
  currentVersion: 2,
  changedConcepts: ['Größe'],
  changedPolicies: [],
  timestamp: time,
};
const attributes = { specversion: '1.0', id: 'e-1', source: kind.source, type: kind.type };
const event = { ...attributes, data };

const STRUCTURED = { 'content-type': Buffer.from('application/cloudevents+json') };
const structured = (value) => ({ headers: STRUCTURED, value: Buffer.from(JSON.stringify(value)) });
const binary = (given, contentType = 'application/json') => ({
  headers: {
    ...Object.fromEntries(Object.entries(given).map(([name, text]) => [`ce_${name}`, Buffer.from(String(text))])),
    'content-type': Buffer.from(contentType),
  },
  value: Buffer.from(JSON.stringify(data)),
});

test('an attribute that is undefined is left out', () => {
  const { value } = toMessage({ ...event, time, subject: undefined, traceparent: undefined, tracestate: undefined });
  expect(JSON.parse(String(value))).toEqual({ ...event, time });
});

test('an event goes out whole in structured mode, keyed by its subject or else by its source', () => {
  const sent = { ...event, time, traceparent: '00-ab-cd-01' };
  const { key, value, headers } = toMessage(sent);
  expect(JSON.parse(String(value))).toEqual(sent);
  expect(headers).toEqual({
    'content-type': 'application/cloudevents+json; charset=utf-8',
    traceparent: sent.traceparent,
  });
  expect([key, toMessage({ ...sent, subject: 'd-1' }).key]).toEqual([kind.source, 'd-1']);
});

test.each([
  ['structured mode, and no time is invented', structured(event), event],
  ['structured mode without a header', { value: JSON.stringify(event) }, event],
  ['an attribute that is null', structured({ ...event, subject: null }), event],
  [
    'data in base64',
    structured({ ...attributes, data_base64: Buffer.from(JSON.stringify(data)).toString('base64') }),
    event,
  ],
  [
    'binary mode, with an extension',
    binary({ ...attributes, time, tenant: 'a' }),
    { ...event, time, tenant: 'a', datacontenttype: 'application/json' },
  ],
])('reads %s', (_, message, expected) => {
  expect(toEvent(message, kind)).toStrictEqual(expected);
});

const { id: _id, ...withoutId } = attributes;

test.each([
  ['no value', { value: null }, /no value/],
  ['text that is not JSON', { headers: STRUCTURED, value: '{"specversion' }, /not valid JSON/],
  ['a batch', structured([event]), /expected record/],
  ['no id, in structured mode', structured({ ...withoutId, data }), /event\.id/],
  ['no id, in binary mode', binary(withoutId), /event\.id/],
  ['another version of the specification', structured({ ...event, specversion: '0.3' }), /event\.specversion/],
  ['a time that is none', binary({ ...attributes, time: 'noon' }), /event\.time/],
  ['a source that is no URI', structured({ ...event, source: 'a b' }), /not a valid CloudEvent.*source/],
  ['a bad extension name', structured({ ...event, Bad_Name: 1 }), /Bad_Name/],
  ['another type', structured({ ...event, type: 'other' }), /wrong topic/],
  ['data of another media type', binary(attributes, 'text/xml'), /text\/xml/],
  ['data of another shape', structured({ ...event, data: { ...data, currentVersion: '2' } }), /data\.currentVersion/],
  ['a number that would be rounded', { value: JSON.stringify(event).replace(':2,', ':9007199254740993,') }, /exactly/],
])('refuses %s', (_, message, reason) => {
  expect(() => toEvent(message, kind)).toThrow(reason);
});
