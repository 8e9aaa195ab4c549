import { randomUUID } from 'node:crypto';
import type { ApiClient } from '#testing';
import { orderUpdate } from './orders.js';

const MOST_REQUESTS = 20_000;

/** Eight clients that ask for logged decisions, each until it is stopped or a request of its fails. */
export function startLoad(api: ApiClient) {
  const answered: string[] = [];
  const failures: unknown[] = [];
  let isOn = true;
  const ask = async () => {
    while (isOn && answered.length < MOST_REQUESTS)
      answered.push((await api.decide(orderUpdate(randomUUID(), {}, {}))).id);
  };
  const ended = Promise.all(Array.from({ length: 8 }, () => ask().catch((error) => failures.push(error))));
  return {
    answered,
    failures,
    ended,
    stop: () => {
      isOn = false;
      return ended;
    },
  };
}

/** For a server under that load. */
export const NO_RATE_LIMIT = { BYLAW_RATE_LIMIT: '1000000' };
