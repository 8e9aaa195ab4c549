import { fileBeside, pointerStepsOf, stemOf } from '#contracts';
import { isJsonArray, isJsonObject, type Json } from '#language';
import { at, textAt } from '../../loose.js';
import type { ProjectFiles } from '../project-files.js';

/** Follows the `$ref`s of one API through the project's files. A URL is never fetched. */
export class References {
  /** The files that have been reached, each with its references made absolute: `path#pointer`. */
  readonly documents = new Map<string, unknown>();
  private readonly missing = new Set<string>();

  constructor(
    private readonly files: ProjectFiles,
    private readonly root: string,
  ) {}

  document(path: string): unknown {
    if (!this.documents.has(path) && this.files.has(path)) {
      const [document] = this.files.readEach('api', [path], () => this.files.documents(path));
      this.documents.set(path, anchored(document, path));
    }
    return this.documents.get(path);
  }

  /** What a reference names. One that names nothing is reported once. */
  target(reference: string): unknown {
    const [path = '', pointer = ''] = reference.split('#');
    const found = pointerStepsOf(reference).reduce(
      (inner, step) => (isJsonArray(inner) ? inner[Number(step)] : at(inner, step)),
      this.document(path),
    );
    if (found === undefined && !this.missing.has(reference)) {
      this.missing.add(reference);
      const shown = path === this.root ? `#${pointer}` : reference.replace(/#$/, '');
      this.files.omit('api', `${this.root} refers to ${shown}, which was not found in the project.`);
    }
    return found;
  }

  /** The value itself or, for a reference, its target with whatever stands beside the `$ref`. */
  resolve(value: unknown, seen: readonly string[] = []): unknown {
    const reference = textAt(value, '$ref');
    if (reference === '' || seen.includes(reference) || !isJsonObject(value)) return value;
    const target = this.resolve(this.target(reference), [...seen, reference]);
    const { $ref, ...beside } = value;
    return isJsonObject(target) ? { ...target, ...beside } : value;
  }
}

/** The last step of a reference, or the name of its file. */
export const nameIn = (reference: string): string =>
  pointerStepsOf(reference).at(-1) ?? stemOf(reference.replace(/#.*/, ''));

function anchored(value: unknown, path: string): unknown {
  if (isJsonArray(value)) return value.map((item) => anchored(item, path));
  if (!isJsonObject(value)) return value;
  const anchor = (reference: string): string => {
    const [file = '', pointer = ''] = reference.split('#');
    return `${file === '' ? path : (fileBeside(path, file) ?? file)}#${pointer}`;
  };
  const memberOf = (key: string, member: Json | undefined): unknown =>
    key === '$ref' && typeof member === 'string' ? anchor(member) : anchored(member, path);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, memberOf(key, member)]));
}
