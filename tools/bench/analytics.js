// Each report over a million decisions, through HTTP; and a rebuild, with what it does to live decisions.
import { setTimeout as sleep } from 'node:timers/promises';
import { REPORTS, routes } from '#contracts';
import { clientOf } from './support/client.js';
import { catchUp } from './support/decisions.js';
import { fillLog, whileDeciding } from './support/history.js';
import { withServer } from './support/server.js';
import { median, timings } from './support/statistics.js';

const RUNS = 3;

export function measure() {
  return withServer({ BYLAW_LOG_LEVEL: 'warn' }, async (server) => {
    const client = clientOf(server);
    const logged = await fillLog(server, 'events');
    const read = (report) => client.call(routes.getReport, { params: { report } });

    async function rebuild() {
      await client.call(routes.rebuildAnalytics, {});
      const answer = await catchUp({ client }, 'data-quality');
      const counted = answer.attributes.rows.reduce((sum, { decisions }) => sum + decisions, 0);
      if (counted < logged) throw new Error(`Analytics counts ${counted} of ${logged} decisions.`);
    }

    const [rebuildMs] = await timings(1, rebuild);
    const figures = [
      { name: 'logged decisions', value: logged, unit: 'decisions' },
      { name: 'rebuild', value: logged / (rebuildMs / 1000), unit: 'decisions/s' },
    ];
    const time = async (name, work) =>
      figures.push({ name, value: median(await timings(RUNS, work)), unit: 'ms', atMost: 1000 });
    for (const report of Object.keys(REPORTS)) await time(report, () => read(report));
    await time('recommendations', () => client.call(routes.listRecommendations, {}));
    figures.push({ name: 'memory of the whole server', value: server.residentMegabytes(), unit: 'MB' });

    await whileDeciding(server, () => sleep(2000));
    return [
      ...figures,
      { name: 'live decision p99, at rest', value: await whileDeciding(server, () => sleep(5000)), unit: 'ms' },
      { name: 'live decision p99, during a rebuild', value: await whileDeciding(server, rebuild), unit: 'ms' },
    ];
  });
}
