// What must hold of a run under faults. Each check gives its breaches, in words.
import type { Decided, Published, Wait } from './load.js';

/** What the clients were answered. */
export interface Answers {
  readonly published: readonly Published[];
  readonly decided: readonly Decided[];
  readonly inDoubt: readonly string[];
  readonly waits: readonly Wait[];
}

/** A time in which the gateway or an evaluator was itself stopped or frozen. */
export interface Absence {
  readonly via: string;
  readonly from: number;
  readonly to: number;
}

const DECISION_DEADLINE_MS = 10_000;

/** `sent` is the model's topic, in its order. Delivery is at least once, but a repeat is the same event. */
export function publishBreaches({ published }: Answers, current: number, sent): string[] {
  const answered = published.map(({ version }) => version);
  const made = Array.from({ length: current - answered[0] + 1 }, (_, index) => answered[0] + index);
  const distinct = new Map<string, number>(sent.map(({ id, data }) => [id, data.currentVersion]));
  const announced = [...distinct.values()].filter((version) => version >= answered[0]);
  return [
    ...(`${answered}` === `${made}` ? [] : [`versions ${made} were made, and ${answered} answered`]),
    ...(`${answered}` === `${announced}` ? [] : [`versions ${announced} were announced, and ${answered} answered`]),
  ];
}

/** Every request was repeated until it was answered, so the log holds the answers, and at most one entry for each record in doubt. */
export function logBreaches({ decided, inDoubt }: Answers, entries): string[] {
  const lineOf = ({ id, recordId, allowed }, version) => `${recordId} ${id} ${allowed} v${version}`;
  const unlogged = new Set(decided.map((one) => lineOf(one, one.version)));
  const excused = new Set(inDoubt);
  const surplus = entries
    .filter(({ recordId }) => !excused.delete(recordId))
    .map((entry) => lineOf(entry, entry.semanticVersion))
    .filter((line) => !unlogged.delete(line));
  return [
    ...[...unlogged].map((line) => `${line} is not in the log`),
    ...surplus.map((line) => `${line} is in the log more often than it was answered`),
  ];
}

export function announcementBreaches({ decided }: Answers, sent): string[] {
  const announced = new Set(sent.map(({ data }) => data.decisionId));
  return decided.filter(({ id }) => !announced.has(id)).map(({ id }) => `${id} has no event`);
}

/** Only an evaluator's own client gets its answers in a known order. */
export function versionBreaches({ decided }: Answers): string[] {
  const latest = new Map<string, number>();
  return decided.flatMap(({ via, version }) => {
    const before = latest.get(via) ?? 0;
    latest.set(via, version);
    return via !== 'gateway' && version < before ? `${via} went back from v${before} to v${version}` : [];
  });
}

export function ruleBreaches({ published, decided }: Answers): string[] {
  const limits = new Map(published.map(({ version, limit }) => [version, limit]));
  return decided.flatMap(({ id, allowed, level, version, known, isPinned }) => {
    if (!limits.has(version)) return `${id} was decided on v${version}, which nobody published`;
    if (isPinned && version !== known) return `${id} was pinned to v${known}, and decided on v${version}`;
    const isRight = allowed === level <= limits.get(version);
    return isRight ? [] : `${id} was wrongly ${allowed ? 'allowed' : 'blocked'} on v${version}`;
  });
}

/** A process that is frozen cannot answer, so that time is not counted against it. */
export function deadlineBreaches({ waits }: Answers, absences: readonly Absence[]): string[] {
  return waits.flatMap(({ via, from, to }) => {
    const absentMs = absences
      .filter((absence) => absence.via === via)
      .reduce((sum, absence) => sum + Math.max(Math.min(to, absence.to) - Math.max(from, absence.from), 0), 0);
    const waitedMs = to - from - absentMs;
    return waitedMs > DECISION_DEADLINE_MS ? `${via} took ${waitedMs} ms from ${new Date(from).toISOString()}` : [];
  });
}
