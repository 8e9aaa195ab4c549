// Follows the versions of the model, as a cache or a code generator would.
//   KAFKA_BROKERS=127.0.0.1:9094 node examples/model-updates/consumer.js
import { CloudEvent } from 'cloudevents';
import { Kafka, logLevel } from 'kafkajs';

const { KAFKA_BROKERS = '127.0.0.1:9092', KAFKA_GROUP = 'model-updates-example' } = process.env;
const kafka = new Kafka({ brokers: KAFKA_BROKERS.split(','), logLevel: logLevel.ERROR });
const consumer = kafka.consumer({ groupId: KAFKA_GROUP });

// An application would store this together with whatever it makes of each version.
let latest = 0;

function onModelUpdated({ currentVersion, changedConcepts, changedPolicies }) {
  const changed = [...changedConcepts, ...changedPolicies];
  // Delivery is at least once, so a version may come again.
  if (!(currentVersion > latest)) return;
  latest = currentVersion;
  console.log(`Version ${currentVersion} changed ${changed.join(', ')}`);
}

await consumer.connect();
await consumer.subscribe({ topic: 'governance.semantic-model.updated', fromBeginning: true });
await consumer.run({
  eachMessage: async ({ message }) => {
    try {
      onModelUpdated(new CloudEvent(JSON.parse(message.value)).data);
    } catch (error) {
      // Thrown on, it would bring the same message back for ever.
      console.error(`Skipped offset ${message.offset}: ${error.message}`);
    }
  },
});
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => consumer.disconnect());
