import { extract, type Files } from '../../test/support.js';

const BASE = 'services: {web: {build: ., depends_on: [db]}, db: {image: postgres}}';
const OVERLAY = 'services: {web: {restart: always}}';

test.each<[Files, string[]]>([
  [{ 'compose.deploy.yml': OVERLAY, 'compose.yml': BASE }, ['', '-f compose.yml -f compose.deploy.yml ']],
  [{ 'compose.override.yml': OVERLAY, 'compose.yml': BASE }, ['']],
  [{ 'a/compose.override.yml': OVERLAY, 'a/compose.yml': BASE }, ['-f a/compose.yml -f a/compose.override.yml ']],
  [{ 'compose.dev.yml': BASE }, ['-f compose.dev.yml ']],
  [{ 'compose.deploy.yml': OVERLAY }, []],
  [{ 'compose.proxy.yml': 'services: {proxy: {image: nginx, depends_on: [web]}}' }, []],
  [{ '.devcontainer/compose.yml': BASE }, []],
])('only what can start gets a command: %j', (files, flags) => {
  expect(extract(files).composeTasks.map(({ command }) => command)).toEqual(
    flags.map((one) => `docker compose ${one}up`),
  );
});
