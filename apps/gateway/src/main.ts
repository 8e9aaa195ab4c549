import { GatewayModule, RoutingModule } from '#gateway';
import { runService } from '#skeleton/service';

await runService({
  name: 'gateway',
  requires: ['BYLAW_REGISTRY_URL', 'BYLAW_EVALUATOR_URL'],
  modules: [GatewayModule, RoutingModule],
  edge: true,
});
