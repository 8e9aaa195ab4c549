// `npm start`. The server runs in this very process, so signals reach it with nothing in between.
import { prepare } from './workspace/prepare.js';
import { ROOT } from './workspace/run.js';

if (await prepare()) {
  const { main } = await import('../dist/apps/cli/src/main.js');
  await main(ROOT, ['serve', '--examples', ...process.argv.slice(2)]);
} else {
  process.exitCode = 1;
}
