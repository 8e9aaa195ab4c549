import { parse as parseToml } from 'smol-toml';
import { baseNameOf, folderOf } from '#contracts';
import { at, entriesAt, textAt } from '../../loose.js';
import type { Dependency } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';
import type { Reader } from './reader.js';

/** A build script is a program and is not run: only what it states literally is read. */

const DECLARATION =
  /(?:^|[{;])[ \t]*(api|compile|runtime|kapt|ksp|\w*(?:[iI]mplementation|[cC]ompileOnly|[rR]untimeOnly|[aA]nnotationProcessor|developmentOnly|testCompile))\b[ \t(]+([^\n;]+)/gm;
const FOR_DEVELOPMENT = /test|development|annotationProcessor|kapt|ksp/i;
const JAVA_VERSION =
  /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|(?:sourceCompatibility|options\.release)\s*=?\s*(?:JavaVersion\.(?:VERSION_|toVersion\())?)['"]?(\d+(?:[._]\d+)?)/;

/** The plugins that start an application, and the task that does so. */
const RUNNERS = new Map([
  ['org.springframework.boot', 'bootRun'],
  ['io.quarkus', 'quarkusDev'],
  ['io.micronaut.application', 'run'],
  ['application', 'run'],
]);

const withoutComments = (script: string): string => script.replace(/^\s*\/\*[^]*?\*\/|(^|\s)\/\/.*/gm, '');

export const gradle: Reader = (path, files) => {
  const folder = folderOf(path);
  const script = withoutComments(files.text(path));
  const properties = files.above(path, 'gradle.properties').map((one) => files.text(one));
  const filled = interpolator(properties, script);
  const catalog = catalogAbove(files, path);
  // One that is indented belongs to a task or a plugin.
  const stated = (key: string): string =>
    filled(new RegExp(`^${key}\\s*=?\\s*(['"])(.*?)\\1`, 'm').exec(script)?.[2] ?? '') ||
    interpolator(properties, '')(`$${key}`);

  const plugins = [
    ...script.matchAll(
      /\b(?:id|apply plugin:)[ (]+['"]([\w.-]+)['"]\)?(?: +version[ (]+['"](.+?)['"])?(?![^\n]*apply\W+false)/g,
    ),
  ].map(([, name = '', version = '']) => ({ name, version: filled(version), development: false }));
  for (const [, alias = ''] of script.matchAll(/\balias\(libs\.plugins\.([\w.]+)\)(?![^\n]*apply\W+false)/g)) {
    plugins.push(...catalog('plugins', alias).map((plugin) => ({ ...plugin, development: false })));
  }
  if (/^\s*application\b/m.test(script)) plugins.push({ name: 'application', version: '', development: false });
  const kotlin = /\bkotlin\("jvm"\)(?: +version +"(.+?)")?/.exec(script);
  if (kotlin) plugins.push({ name: 'org.jetbrains.kotlin.jvm', version: filled(kotlin[1] ?? ''), development: false });

  const dependencies = [...script.matchAll(DECLARATION)].flatMap(([, configuration = '', notation = '']) =>
    librariesIn(notation, catalog).map(({ name, version }) => ({
      ...{ name, version: filled(version) },
      development: FOR_DEVELOPMENT.test(configuration),
    })),
  );
  const settings = ['settings.gradle', 'settings.gradle.kts'].map((name) => files.text(folder + name)).join('\n');
  const tool = files.has(`${folder}gradlew`) ? './gradlew' : 'gradle';
  const runner = plugins.map(({ name }) => RUNNERS.get(name)).find(Boolean);
  return {
    ecosystem: 'Java',
    name: /rootProject\.name\s*=\s*['"](.+?)['"]/.exec(settings)?.[1] ?? baseNameOf(folder.slice(0, -1)),
    version: stated('version'),
    description: stated('description'),
    runtime: JAVA_VERSION.exec(script)?.[1]?.replace('_', '.') ?? '',
    buildTool: 'Gradle',
    install: `${tool} build`,
    tasks: [
      ...(runner ? [{ command: `${tool} ${runner}`, runs: '', purpose: 'the application' }] : []),
      { command: `${tool} test`, runs: '' },
    ],
    dependencies: [...plugins.filter(({ name }) => /springframework\.boot|kotlin\.jvm/.test(name)), ...dependencies],
  };
};

type Library = Pick<Dependency, 'name' | 'version'>;
type Catalog = (table: 'libraries' | 'plugins' | 'bundles', alias: string) => Library[];

function librariesIn(notation: string, catalog: Catalog): Library[] {
  const module = /^project\(.*?['"](?:[^'"]*:)?([^'":]+)['"]/.exec(notation)?.[1];
  if (module !== undefined) return [{ name: module, version: '' }];
  const [, bundle, alias] = /\blibs\.(bundles\.)?([\w.]+)/.exec(notation) ?? [];
  const literal = /['"]([\w.-]+:[\w.-]+)(?::([^'"@]*))?['"@]/.exec(notation.replace(/property\(['"](\w+)['"]\)/, '$1'));
  if (literal) return [{ name: literal[1] ?? '', version: literal[2] ?? '' }];
  if (alias !== undefined) return catalog(bundle ? 'bundles' : 'libraries', alias);
  const part = (key: string): string => new RegExp(`\\b${key}\\s*[:=]\\s*['"](.+?)['"]`).exec(notation)?.[1] ?? '';
  return part('group') && part('name') ? [{ name: `${part('group')}:${part('name')}`, version: part('version') }] : [];
}

/** Fills in `$name` from assignments in the script and in gradle.properties. Gives nothing if one is unknown. */
function interpolator(properties: readonly string[], script: string): (text: string) => string {
  const assignments = [
    ...properties.toReversed().flatMap((text) => [...text.matchAll(/^([\w.]+)[ \t]*=[ \t]*(.+)/gm)]),
    ...script.matchAll(/(\w+)['"]?\]?\s*[=,]\s*['"]([^'"$\n]+)['"]/g),
  ];
  const values = new Map(assignments.map(([, name = '', value = '']) => [name, value.trim()]));
  return (text) => {
    const filled = text.replace(/\$\{?(\w+)\}?/g, (all, name: string) => values.get(name) ?? all);
    return filled.includes('$') ? '' : filled;
  };
}

function catalogAbove(files: ProjectFiles, path: string): Catalog {
  const paths = files.above(path, 'gradle/libs.versions.toml').slice(0, 1);
  const [toml] = files.readEach('project', paths, (one) => [parseToml(files.text(one))]);
  const dotted = (alias: string): string => alias.replace(/[-_]/g, '.');
  const find: Catalog = (table, alias) => {
    const entry = entriesAt(toml, table).find(([key]) => dotted(key) === dotted(alias))?.[1];
    if (entry === undefined) return [];
    if (table === 'bundles') return [entry].flat().flatMap((one) => find('libraries', textAt(one)));
    const parts = textAt(entry).split(':');
    const length = table === 'plugins' ? 1 : 2;
    const grouped = at(entry, 'group') === undefined ? '' : `${textAt(entry, 'group')}:${textAt(entry, 'name')}`;
    const version = textAt(entry, 'version') || textAt(toml, 'versions', textAt(entry, 'version', 'ref'));
    const name = textAt(entry, 'module') || textAt(entry, 'id') || grouped || parts.slice(0, length).join(':');
    return [{ name, version: version || (parts[length] ?? '') }];
  };
  return find;
}
