import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { WORKSPACE } from '#testing';

export const readJson = (path: string) => JSON.parse(readFileSync(join(WORKSPACE, path), 'utf8'));

const scripts = ['apps', 'libs', 'examples', 'tools'].flatMap((folder) =>
  readdirSync(join(WORKSPACE, folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.(tsx?|js)$/.test(path) && !path.includes('node_modules/'))
    .map((path) => join(folder, path)),
);
const isScript = new Set(scripts);
const { paths } = readJson('tsconfig.base.json').compilerOptions;

function resolve(file: string, specifier: string): string | undefined {
  if (!specifier.startsWith('.')) return paths[specifier] && relative('.', paths[specifier][0]);
  const path = join(dirname(file), specifier);
  return [path, path.replace(/\.js$/, '.ts'), path.replace(/\.js$/, '.tsx')].find((each) => isScript.has(each));
}

/** Each script of the workspace, and the scripts that it imports, be it for types alone or at run time. */
export const IMPORTS = new Map(
  scripts.map((file) => {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(WORKSPACE, file), 'utf8'));
    return [file, importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? [])];
  }),
);

/** At least one circle for each group of nodes that reach one another. */
export function circlesIn(graph: ReadonlyMap<string, readonly string[]>): string[] {
  const visited = new Set<string>();
  const visit = (node: string, trail: string[]): string[] => {
    if (trail.includes(node)) return [[...trail.slice(trail.indexOf(node)), node].join(' -> ')];
    if (visited.has(node)) return [];
    visited.add(node);
    return (graph.get(node) ?? []).flatMap((next) => visit(next, [...trail, node]));
  };
  return [...graph.keys()].flatMap((node) => visit(node, []));
}
