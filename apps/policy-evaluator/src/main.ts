import { EvaluatorModule } from '#evaluator';
import { runService } from '#skeleton/service';

await runService({
  name: 'policy-evaluator',
  requires: ['DATABASE_URL', 'KAFKA_BROKERS', 'BYLAW_REGISTRY_URL'],
  modules: [EvaluatorModule],
});
