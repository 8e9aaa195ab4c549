import { CloudEvent, CONSTANTS, Kafka, ValidationError } from 'cloudevents';
import type { IHeaders, Message } from 'kafkajs';
import { z } from 'zod';
import { cloudEventSchema, type BylawEvent, type EventKind } from '#contracts';
import { parseJsonBody } from '#skeleton/http';
import { messageOf } from '#skeleton/runtime';

const ATTRIBUTE_PREFIX = 'ce_';
const JSON_TYPE = /^(application|text)\/([^;]+\+)?json\s*(;|$)/i;

/**
 * An event in the structured mode of the Kafka binding. Events about one subject share a partition, and so keep their
 * order; so do all those of a type that have no subject, such as the model's versions.
 */
export function toMessage(event: BylawEvent): Message {
  const { value } = Kafka.structured(validated(event));
  const headers: IHeaders = { [CONSTANTS.HEADER_CONTENT_TYPE]: CONSTANTS.DEFAULT_CE_CONTENT_TYPE };
  // Instrumented Kafka clients look for the trace here, not in the event.
  for (const name of ['traceparent', 'tracestate'] as const) if (event[name]) headers[name] = event[name];
  // It takes the time of sending, not of the event, or else the broker would expire a backlog as it arrives.
  return { key: event.subject ?? event.source, value, headers };
}

/** Reads an event of `kind` in either mode, or throws why the message is none. */
export function toEvent({ value, headers = {} }: Pick<Message, 'value' | 'headers'>, kind: EventKind): BylawEvent {
  if (value === null) throw new Error('The message has no value.');
  const text = textOf(headers);
  const contentType = text.get(CONSTANTS.HEADER_CONTENT_TYPE);
  const isBinary = text.has('ce_specversion') && !contentType?.toLowerCase().startsWith(CONSTANTS.MIME_CE);
  const bytes = Buffer.from(value);
  // The SDK's own reader would invent an id and a time where they are missing, and check nothing.
  const event = parsed(cloudEventSchema, isBinary ? fromBinary(text, bytes) : fromStructured(bytes), 'event');
  validated(event);
  if (event.type !== kind.type)
    throw new Error(`An event of type ${JSON.stringify(event.type)} is on the wrong topic.`);
  return { ...event, data: parsed(kind.data, event.data, 'data') };
}

function textOf(headers: IHeaders): Map<string, string> {
  return new Map(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value?.toString() ?? '']));
}

function fromBinary(headers: ReadonlyMap<string, string>, value: Buffer): object {
  const datacontenttype = headers.get(CONSTANTS.HEADER_CONTENT_TYPE) ?? CONSTANTS.MIME_JSON;
  if (!JSON_TYPE.test(datacontenttype)) throw new Error(`The data is ${datacontenttype}, not JSON.`);
  const attributes = [...headers]
    .filter(([name]) => name.startsWith(ATTRIBUTE_PREFIX))
    .map(([name, text]) => [name.slice(ATTRIBUTE_PREFIX.length), text] as const);
  return { ...Object.fromEntries(attributes), datacontenttype, data: parseJsonBody(value) };
}

function fromStructured(value: Buffer): object {
  const { data_base64: encoded, ...members } = parsed(z.record(z.string(), z.unknown()), parseJsonBody(value), 'event');
  // In the JSON format, an attribute that is null is absent.
  const event = Object.fromEntries(Object.entries(members).filter(([, member]) => member !== null));
  return typeof encoded === 'string' ? { ...event, data: parseJsonBody(Buffer.from(encoded, 'base64')) } : event;
}

function validated(event: BylawEvent): CloudEvent<unknown> {
  // The SDK refuses an extension that is undefined, which JSON would leave out.
  const given = Object.entries<unknown>(event).filter(([, value]) => value !== undefined);
  try {
    return new CloudEvent<unknown>(Object.fromEntries(given));
  } catch (cause) {
    const faults = cause instanceof ValidationError && cause.errors?.length ? JSON.stringify(cause.errors) : undefined;
    throw new Error(`It is not a valid CloudEvent: ${faults ?? messageOf(cause)}`, { cause });
  }
}

function parsed<Value>(schema: z.ZodType<Value>, value: unknown, name: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new Error(
    result.error.issues.map(({ path, message }) => `${[name, ...path].join('.')}: ${message}`).join('; '),
  );
}
