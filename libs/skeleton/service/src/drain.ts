import { setTimeout as sleep } from 'node:timers/promises';
import type { HttpServer } from '#skeleton/http';
import type { Health, Logger, Settings } from '#skeleton/runtime';

/** Takes a service out of rotation, and then lets it finish the requests that it has. */
export async function drain(server: HttpServer, health: Health, settings: Settings, logger: Logger): Promise<void> {
  const { BYLAW_SHUTDOWN_DELAY: delay, BYLAW_SHUTDOWN_TIMEOUT: timeout } = settings;
  health.watch('shutdown', {
    vital: true,
    probe: () => {
      throw new Error('The service is stopping.');
    },
  });
  server.endKeepAlive();
  await sleep(delay * 1000);
  const deadline = setTimeout(() => {
    logger.warn({ timeout }, 'Requests are still open after BYLAW_SHUTDOWN_TIMEOUT, and are cut off');
    server.cutConnections();
  }, timeout * 1000);
  await server.drain().finally(() => clearTimeout(deadline));
}
