import { Controller } from '@nestjs/common';
import { routes } from '#contracts';
import { Serves, WithStatus, type Reply } from '#skeleton/http';
import { Health } from '#skeleton/runtime';

@Controller()
export class HealthController {
  constructor(private readonly health: Health) {}

  @Serves(routes.liveness)
  live(): Reply<typeof routes.liveness> {
    return { status: 'up' };
  }

  @Serves(routes.readiness)
  async ready(): Promise<Reply<typeof routes.readiness>> {
    const report = await this.health.report();
    return report.status === 'down' ? new WithStatus(503, report) : report;
  }
}
