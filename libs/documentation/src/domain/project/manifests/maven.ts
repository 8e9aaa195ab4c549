import { XMLParser } from 'fast-xml-parser';
import { SyntaxValidator } from 'fast-xml-validator';
import { folderOf } from '#contracts';
import { at, entriesAt, textAt } from '../../loose.js';
import { oneLine } from '../../text.js';
import type { Dependency } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';
import type { Reader } from './reader.js';

const parser = new XMLParser({ parseTagValue: false, removeNSPrefix: true });

const JAVA_VERSION = ['maven.compiler.release', 'java.version', 'maven.compiler.source', 'maven.compiler.target'];

/** The plugins that start an application, and the goal that does so. */
const RUNNERS = new Map([
  ['spring-boot-maven-plugin', 'spring-boot:run'],
  ['quarkus-maven-plugin', 'quarkus:dev'],
  ['micronaut-maven-plugin', 'mn:run'],
]);

/** XML does not tell one element from a list of one. */
const elementsAt = (value: unknown, ...path: string[]): unknown[] => [at(value, ...path) ?? []].flat();

const coordinatesOf = (element: unknown): string =>
  `${textAt(element, 'groupId') || textAt(element, 'parent', 'groupId')}:${textAt(element, 'artifactId')}`;

function projectIn(xml: string): unknown {
  SyntaxValidator.validate(xml);
  const project = at(parser.parse(xml), 'project');
  if (project === undefined) throw new Error('It has no <project>.');
  return project;
}

/** A POM, and then those of its parents that stand in the folders above it. */
function lineageOf(files: ProjectFiles, path: string): unknown[] {
  const lineage = [projectIn(files.text(path))];
  for (const outer of files.above(path, 'pom.xml').slice(1)) {
    const [pom] = files.readEach('project', [outer], () => [projectIn(files.text(outer))]);
    if (coordinatesOf(pom) === coordinatesOf(at(lineage.at(-1), 'parent'))) lineage.push(pom);
  }
  return lineage;
}

export const maven: Reader = (path, files) => {
  const lineage = lineageOf(files, path);
  const [pom] = lineage;
  const version = textAt(pom, 'version') || textAt(pom, 'parent', 'version');
  const properties = new Map<string, unknown>([
    ...lineage.toReversed().flatMap((one) => entriesAt(one, 'properties')),
    ...Object.entries({ 'project.version': version, 'project.groupId': coordinatesOf(pom).split(':')[0] }),
  ]);
  /** Empty where it needs a property that is set elsewhere. */
  const filled = (text: string, depth = 0): string => {
    if (!text.includes('${')) return text;
    const next = text.replace(/\$\{([^}]+)\}/g, (all, name: string) => textAt(properties.get(name)) || all);
    return depth < 3 && next.length < 1000 ? filled(next, depth + 1) : '';
  };
  const managed = lineage.flatMap((one) => elementsAt(one, 'dependencyManagement', 'dependencies', 'dependency'));
  const dependencyOf = (element: unknown): Dependency => {
    const pinned = managed.find((one) => coordinatesOf(one) === coordinatesOf(element));
    return {
      name: filled(coordinatesOf(element)) || coordinatesOf(element),
      version: filled(textAt(element, 'version') || textAt(pinned, 'version')),
      development: textAt(element, 'scope') === 'test',
    };
  };
  const plugins = elementsAt(pom, 'build', 'plugins', 'plugin');
  const compiler = plugins.find((plugin) => textAt(plugin, 'artifactId') === 'maven-compiler-plugin');
  const releases = [
    ...['release', 'source'].map((key) => textAt(compiler, 'configuration', key)),
    ...JAVA_VERSION.map((key) => textAt(properties.get(key))),
  ];
  const isAggregator = textAt(pom, 'packaging') === 'pom';
  const goals = isAggregator ? [] : plugins.flatMap((plugin) => RUNNERS.get(textAt(plugin, 'artifactId')) ?? []);
  const tool = files.has(`${folderOf(path)}mvnw`) ? './mvnw' : 'mvn';
  // A parent such as Spring Boot's sets the versions that the dependencies leave out.
  const parents = elementsAt(lineage.at(-1), 'parent');
  return {
    ecosystem: 'Java',
    name: filled(textAt(pom, 'artifactId')),
    coordinates: coordinatesOf(pom),
    version: filled(version),
    description: oneLine(filled(textAt(pom, 'description'))),
    license: textAt(elementsAt(pom, 'licenses', 'license')[0], 'name'),
    runtime: releases.map((release) => filled(release)).find(Boolean) ?? '',
    buildTool: 'Maven',
    install: `${tool} package`,
    tasks: [
      ...goals.map((goal) => ({ command: `${tool} ${goal}`, runs: '', purpose: 'the application' })),
      { command: `${tool} test`, runs: '' },
    ],
    dependencies: [...parents, ...elementsAt(pom, 'dependencies', 'dependency')].map(dependencyOf),
  };
};
