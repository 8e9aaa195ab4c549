// `npm start`. The server runs in this very process, which the script starts with `exec`: a shell in between
// would not pass on the signals that npm forwards.
import { prepare } from './workspace/prepare.js';
import { ROOT } from './workspace/run.js';

if (await prepare()) {
  process.setSourceMapsEnabled(true);
  const { main } = await import('../dist/apps/cli/src/main.js');
  await main(ROOT, ['serve', '--examples', ...process.argv.slice(2)]);
} else {
  process.exitCode = 1;
}
