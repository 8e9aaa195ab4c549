import XmlBuilder from 'fast-xml-builder';
import { XMLParser } from 'fast-xml-parser';
import { SyntaxValidator } from 'fast-xml-validator';
import { isJsonObject } from '#language';

/** Build files often hold the credentials of a repository, so only what describes the build is kept of them. */

const VERSION_NAME = /(version|release|revision|changelist|compiler\.(source|target))$|^version\b/i;

export function trimmedPom(xml: string, pick: (document: unknown) => unknown): string {
  SyntaxValidator.validate(xml);
  const document = pick(new XMLParser({ parseTagValue: false, removeNSPrefix: true }).parse(xml));
  const project = isJsonObject(document) && isJsonObject(document.project) ? document.project : {};
  const stated = Object.entries(isJsonObject(project.properties) ? project.properties : {});
  const properties = Object.fromEntries(stated.filter(([name]) => VERSION_NAME.test(name)));
  return new XmlBuilder().build({ project: { ...project, properties } });
}

const GRADLE_LINES = [
  /^\s*(plugins\s*\{\s*)?(id\b|alias\(|kotlin\(|apply plugin|application\s*(\{|$))/,
  /^\s*(dependencies\s*\{\s*)?(api|compile|runtime|kapt|ksp|\w*(implementation|only|processor|testCompile))\b[ \t(]/i,
  /^\s*(description|rootProject\.name)\b/,
  /JavaLanguageVersion|jvmToolchain|sourceCompatibility|options\.release/,
  /^\s*(def |val |ext\.|extra\[|set\()?['"]?[\w.]*version['"]?\]?\s*[=,'"]/i,
];

export function trimmedGradle(script: string): string {
  return script
    .replace(/^\s*\/\*[^]*?\*\//gm, '')
    .split('\n')
    .filter((line) => GRADLE_LINES.some((pattern) => pattern.test(line)))
    .join('\n');
}
