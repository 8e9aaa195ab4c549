import { DocumentationModule } from '#documentation';
import { runService } from '#skeleton/service';

await runService({
  name: 'documentation',
  requires: ['DATABASE_URL', 'KAFKA_BROKERS', 'BYLAW_REGISTRY_URL'],
  modules: [DocumentationModule],
});
