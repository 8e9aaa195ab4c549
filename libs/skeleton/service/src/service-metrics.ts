import type { Backlog } from '#skeleton/events';
import type { Health, Metrics, Reading } from '#skeleton/runtime';
import type { Stores } from './stores.js';

const labels = ['outbox', 'reader'] as const;

export function measureOutboxes(metrics: Metrics, { outboxes }: Stores): void {
  const read = async (figure: Exclude<keyof Backlog, 'reader'>): Promise<Reading<(typeof labels)[number]>[]> => {
    const readings = [...outboxes].map(async ([outbox, store]) =>
      (await store.backlogs()).map((backlog) => [{ outbox, reader: backlog.reader }, backlog[figure]] as const),
    );
    return (await Promise.all(readings)).flat();
  };
  metrics.gauge({ name: 'bylaw_outbox_backlog', help: 'Events that a reader has yet to take.', labels }, () =>
    read('events'),
  );
  metrics.gauge({ name: 'bylaw_outbox_backlog_age_seconds', help: 'The age of the oldest of them.', labels }, () =>
    read('ageSeconds'),
  );
}

export function measureHealth(metrics: Metrics, health: Health): void {
  metrics.gauge({ name: 'bylaw_health', help: 'Each check of /health/ready: 1 for up.', labels: ['check'] }, async () =>
    Object.entries((await health.report()).checks).map(([check, { status }]) => [{ check }, Number(status === 'up')]),
  );
}
