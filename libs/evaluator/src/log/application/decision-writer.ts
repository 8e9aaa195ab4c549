import { Injectable } from '@nestjs/common';
import { events } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Metrics, UnitOfWork, URGENT } from '#skeleton/runtime';
import { notificationsOf, type Notification } from '../../decisions/domain/announcements.js';
import { isLogged, verdictOn, type Decision } from '../../decisions/domain/decision.js';
import { EscalationStore } from '../../notifications/application/ports.js';
import { count, escalationHitsOf, type EscalationHit } from '../../notifications/domain/escalation.js';
import { DecisionLog, type Submission } from './ports.js';

/** Stores decisions together with all that follows from them: events, notifications and counts toward escalations. */
@Injectable()
export class DecisionWriter {
  private readonly measure: (decision: Decision) => void;

  constructor(
    private readonly work: UnitOfWork,
    private readonly log: DecisionLog,
    private readonly escalations: EscalationStore,
    private readonly publisher: EventPublisher,
    metrics: Metrics,
  ) {
    const countOne = metrics.counter({
      name: 'bylaw_decisions_total',
      help: 'Decisions made. A repeat of an idempotency key is not one.',
      labels: ['outcome', 'checkpoint', 'engine'],
    });
    this.measure = (decision) =>
      countOne({
        outcome: verdictOn(decision).outcome,
        checkpoint: decision.request.checkpoint,
        engine: decision.engine,
      });
  }

  /** Answers the ids that were new. A decision whose key is taken is a repeat, and nothing follows from it. */
  write(submissions: readonly Submission[]): Promise<Set<string>> {
    // Most groups need nothing but the log, which takes one round trip where a transaction takes four.
    if (!submissions.some(hasConsequences)) return this.record(submissions);
    return this.work.transaction(async () => {
      const fresh = await this.record(submissions);
      await this.notify(submissions.filter(({ decision }) => fresh.has(decision.id)));
      return fresh;
    }, URGENT);
  }

  private async record(submissions: readonly Submission[]): Promise<Set<string>> {
    const rows = submissions.map(({ decision, entity, key, trace }) => ({
      decision,
      key,
      trace,
      logged: isLogged(decision, entity.audit),
    }));
    const added = await this.log.append(rows.filter(({ logged, key }) => logged || key));
    const fresh = rows.filter(({ decision, key }) => !key || added.has(decision.id));
    this.work.afterCommit(() => fresh.forEach(({ decision }) => this.measure(decision)));
    return new Set(fresh.map(({ decision }) => decision.id));
  }

  private async notify(submissions: readonly Submission[]): Promise<void> {
    const notifications = [
      ...submissions.flatMap(({ decision }) => notificationsOf(decision)),
      ...(await this.escalate(submissions.flatMap(({ decision, entity }) => escalationHitsOf(decision, entity)))),
    ];
    const traces = new Map(submissions.map(({ decision, trace }) => [decision.id, trace]));
    await this.publisher.publish(
      events.notificationRaised,
      ...notifications.map((data) => ({ subject: data.decisionId, trace: traces.get(data.decisionId), data })),
    );
  }

  private async escalate(hits: readonly EscalationHit[]): Promise<Notification[]> {
    const notifications: Notification[] = [];
    // Every replica takes the locks in the same order, so none can deadlock.
    for (const counter of [...new Set(hits.map((hit) => hit.counter))].sort()) {
      let window = await this.escalations.lock(counter);
      for (const hit of hits.filter((candidate) => candidate.counter === counter)) {
        const after = count(window, hit);
        window = after.window;
        if (after.notification) notifications.push(after.notification);
      }
      await this.escalations.save(counter, window);
    }
    return notifications;
  }
}

export function hasConsequences({ decision, entity }: Submission): boolean {
  return decision.hits.length > 0 && notificationsOf(decision).length + escalationHitsOf(decision, entity).length > 0;
}
