import { z } from 'zod';
import type { Frozen, ServiceName } from '../route.js';
import { instantSchema } from '../schemas/common.js';

/** One type of CloudEvent. The type is also its Kafka topic. */
export interface EventKind<Data = unknown> {
  readonly type: string;
  readonly source: string;
  /** The service whose outbox holds it. */
  readonly service: ServiceName;
  readonly summary: string;
  readonly data: z.ZodType<Data>;
}

export type DataOf<Kind extends EventKind> = Frozen<z.output<Kind['data']>>;

export const cloudEventSchema = z.looseObject({
  specversion: z.literal('1.0'),
  id: z.string().min(1),
  source: z.string().min(1),
  type: z.string().min(1),
  time: instantSchema.optional(),
  subject: z.string().optional(),
  datacontenttype: z.string().optional(),
  traceparent: z.string().optional().describe('The W3C trace context of what caused the event, while tracing is on.'),
  tracestate: z.string().optional(),
  data: z.unknown(),
});

export interface BylawEvent<Data = unknown> extends Frozen<z.output<typeof cloudEventSchema>> {
  readonly data: Data;
}
