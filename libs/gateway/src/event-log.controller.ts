import { Controller } from '@nestjs/common';
import { z } from 'zod';
import {
  eventFeedRoute,
  events,
  invalid,
  notFound,
  offsetOf,
  pathOf,
  routes,
  type BylawEvent,
  type EventFeedRoute,
  type EventKind,
  type Resource,
} from '#contracts';
import { didYouMean } from '#language';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { Peers } from '#skeleton/runtime';

const KINDS: readonly EventKind[] = Object.values(events);
/** A page of the merged log needs every event before it from each service. */
const DEEPEST_MERGE = 10_000;

/** Shows the outboxes of all services as one log. */
@Controller()
export class EventLogController {
  constructor(private readonly peers: Peers) {}

  @Serves(routes.listEvents)
  async list({ query }: Call<typeof routes.listEvents>): Promise<Reply<typeof routes.listEvents>> {
    const { type } = query.filter;
    const newestFirst = query.sort[0]?.descending ?? true;
    const feeds = this.deployed(feedsOf(type));
    // One feed can skip ahead by itself. Several are merged first.
    const offset = feeds.length === 1 ? offsetOf(query) : 0;
    const skipped = offsetOf(query) - offset;
    if (skipped + query.limit > DEEPEST_MERGE) {
      throw invalid('page', 'TOO_BIG', `To read past the first ${DEEPEST_MERGE} events, give filter[type].`);
    }
    const search = { type, newestFirst, offset, limit: skipped + query.limit };
    const pages = await Promise.all(feeds.map((feed) => this.peers.call(feed, { query: search })));
    const items = pages.flatMap((page) => page.items);
    if (feeds.length > 1) items.sort((a, b) => (timeOf(a) - timeOf(b)) * (newestFirst ? -1 : 1));
    return {
      items: items.slice(skipped, skipped + query.limit).map(eventResource),
      total: pages.reduce((sum, { total }) => sum + total, 0),
    };
  }

  @Serves(routes.getEvent)
  async get({ params: { id } }: Call<typeof routes.getEvent>): Promise<Reply<typeof routes.getEvent>> {
    for (const feed of z.uuid().safeParse(id).success ? this.deployed(feedsOf()) : []) {
      const { items } = await this.peers.call(feed, { query: { id, newestFirst: true, offset: 0, limit: 1 } });
      if (items[0]) return eventResource(items[0]);
    }
    throw notFound('event', id);
  }

  private deployed(feeds: readonly EventFeedRoute[]): EventFeedRoute[] {
    return feeds.filter(({ service }) => this.peers.has(service));
  }
}

function feedsOf(type?: string): EventFeedRoute[] {
  const kinds = KINDS.filter((kind) => (type ?? kind.type) === kind.type);
  if (type !== undefined && kinds.length === 0) {
    const hint =
      didYouMean(
        type,
        KINDS.map((kind) => kind.type),
      ) ?? '';
    throw invalid('filter[type]', 'INVALID_VALUE', `There is no event type ${JSON.stringify(type)}. ${hint}`.trim());
  }
  return [...new Set(kinds.map(({ service }) => service))].map(eventFeedRoute);
}

function timeOf({ time }: BylawEvent): number {
  return time === undefined ? 0 : Date.parse(time);
}

function eventResource(event: BylawEvent): Resource<BylawEvent> {
  return { id: event.id, attributes: event, links: { self: pathOf(routes.getEvent, { id: event.id }) } };
}
