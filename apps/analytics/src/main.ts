import { AnalyticsModule } from '#analytics';
import { runService } from '#skeleton/service';

await runService({
  name: 'analytics',
  requires: ['BYLAW_EVALUATOR_URL', 'BYLAW_REGISTRY_URL'],
  modules: [AnalyticsModule],
});
