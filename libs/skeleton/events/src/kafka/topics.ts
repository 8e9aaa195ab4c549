import type { Admin } from 'kafkajs';
import { messageOf, type Settings } from '#skeleton/runtime';

export const DEAD_LETTERS = 'bylaw.dead-letters';

const USUAL_REPLICAS = 3;
const KEEP_FOR_EVER = { name: 'retention.ms', value: '-1' };

/** A topic that exists is left as it is, so an operator who makes them all need not grant the right to create any. */
export async function createMissingTopics(admin: Admin, names: readonly string[], settings: Settings): Promise<void> {
  const existing = new Set(await admin.listTopics());
  const missing = [...new Set([...names, DEAD_LETTERS])].filter((topic) => !existing.has(topic));
  if (missing.length === 0) return;
  const { brokers } = await admin.describeCluster();
  const topics = missing.map((topic) => ({
    topic,
    numPartitions: topic === DEAD_LETTERS ? 1 : settings.KAFKA_TOPIC_PARTITIONS,
    replicationFactor: settings.KAFKA_TOPIC_REPLICAS ?? Math.min(brokers.length, USUAL_REPLICAS),
    configEntries: topic === DEAD_LETTERS ? [KEEP_FOR_EVER] : [],
  }));
  await admin.createTopics({ topics, waitForLeaders: false }).catch((cause: unknown) => {
    // The reason of each topic is in the list, and the error itself says only that there were some.
    const faults = cause instanceof Error && 'errors' in cause && Array.isArray(cause.errors) ? cause.errors : [cause];
    const reasons = [...new Set(faults.map(messageOf))].join('; ');
    throw new Error(`the topics ${missing.join(', ')} could not be created: ${reasons}`, { cause });
  });
}
