import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { WORKSPACE } from '#testing';

const read = (path) => readFileSync(join(WORKSPACE, path), 'utf8');
const { '': own, ...locked } = JSON.parse(read('package-lock.json')).packages;
const packages = Object.entries(locked).map(([path, entry]) => ({ path, ...entry }));
const shipped = packages.filter(({ path, dev }) => !dev && existsSync(join(WORKSPACE, path)));

const FONT = /\.(woff2?|[ot]tf)$/;
const BINARY = /\.(node|wasm|so|dylib)$/;

const nameOf = ({ path }) => path.split('node_modules/').at(-1);
const holds = ({ path }, pattern) =>
  readdirSync(join(WORKSPACE, path), { recursive: true, encoding: 'utf8' }).some(
    (file) => pattern.test(file) && !file.includes('node_modules/'),
  );

test('every package accepts the oldest Node that Bylaw does, as `npm install --engine-strict` demands', () => {
  const oldest = semver.minVersion(own.engines.node).version;
  expect(oldest).toBe('20.19.0');
  const refusing = packages.filter(({ engines }) => engines?.node && !semver.satisfies(oldest, engines.node));
  expect(refusing.map(({ path, engines }) => `${path}: ${engines.node}`)).toEqual([]);
});

test('every package of fonts comes with the text of its licence', () => {
  const fonts = shipped.filter((one) => holds(one, FONT));
  expect(fonts).not.toEqual([]);
  expect(fonts.filter((one) => !holds(one, /^(licen[cs]e|ofl)/i)).map(nameOf)).toEqual([]);
});

test('docs/licences.md names every package that holds a font or a binary', () => {
  const listed = [...read('docs/licences.md').matchAll(/`([^`]+)`/g)].map(([, name]) => name);
  const isListed = (name) =>
    listed.some((one) => (one.endsWith('*') ? name.startsWith(one.slice(0, -1)) : name === one));
  const names = shipped.filter((one) => holds(one, FONT) || holds(one, BINARY)).map(nameOf);
  expect(names.filter((name) => !isListed(name))).toEqual([]);
});
