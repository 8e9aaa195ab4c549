import { z } from 'zod';
import { cloudEventSchema, type EventKind } from '#contracts';
import { jsonSchema } from './json-schema.js';

const DESCRIPTION = `CloudEvents 1.0 on Kafka, in structured JSON mode. The topic is the event's type.
Delivery is at least once: tell repeats by \`id\`.`;

const SERVER = {
  host: '{broker}',
  protocol: 'kafka',
  variables: { broker: { description: 'One of KAFKA_BROKERS.', default: 'localhost:9092' } },
};

/** The AsyncAPI 3 document of the events, from the same schemas that type them and check them on arrival. */
export function asyncApiDocument(events: Readonly<Record<string, EventKind>>): object {
  const each = (describe: (kind: EventKind, name: string) => object): object =>
    Object.fromEntries(Object.entries(events).map(([name, kind]) => [name, describe(kind, name)]));
  return {
    asyncapi: '3.0.0',
    info: { title: 'Bylaw', version: '1', description: DESCRIPTION },
    defaultContentType: 'application/cloudevents+json',
    servers: { kafka: SERVER },
    channels: each(({ type }, name) => ({
      address: type,
      messages: { [name]: { $ref: `#/components/messages/${name}` } },
    })),
    operations: each(({ summary, service }, name) => ({
      action: 'send',
      summary,
      tags: [{ name: service }],
      channel: { $ref: `#/channels/${name}` },
    })),
    components: { messages: each(message) },
  };
}

function message({ type, source, summary, data }: EventKind): object {
  const event = cloudEventSchema.extend({ type: z.literal(type), source: z.literal(source), data });
  return {
    name: type,
    summary,
    payload: {
      schemaFormat: 'application/schema+json;version=draft-07',
      schema: jsonSchema(event, 'output', 'draft-7'),
    },
  };
}
