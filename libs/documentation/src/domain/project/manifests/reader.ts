import { entriesAt, textAt } from '../../loose.js';
import type { Dependency, Manifest } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';

/** Throws if the file is not in its format. */
export type Reader = (path: string, files: ProjectFiles) => Partial<Manifest> & Pick<Manifest, 'ecosystem' | 'install'>;

export const identityAt = (table: unknown): Pick<Manifest, 'name' | 'version' | 'description' | 'license'> => ({
  name: textAt(table, 'name'),
  version: textAt(table, 'version'),
  description: textAt(table, 'description'),
  license: textAt(table, 'license') || textAt(table, 'license', 'text'),
});

export function dependenciesAt(table: unknown, development: boolean): Dependency[] {
  return entriesAt(table).map(([name, spec]) => ({
    name,
    version: textAt(spec) || textAt(spec, 'version'),
    development,
  }));
}
