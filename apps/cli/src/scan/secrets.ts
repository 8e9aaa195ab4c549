import { ownValue, type Json, type Model } from '#language';
import { foldHeading, parseJson } from '#language/csv';
import { storageOf } from '../shared/storage.js';

/** The names that have `log: never`, in any entity: a joined row may hold one. A scan shows none of their values. */
export class Secrets {
  readonly #names: readonly string[];

  constructor(model: Model) {
    this.#names = model
      .programs()
      .filter((program) => program.kind === 'entity')
      .flatMap(({ name: entity, fields, members }) => {
        const { columns = {} } = storageOf(model, entity);
        const own = fields
          .filter(({ neverLogged }) => neverLogged)
          .flatMap(({ name }) => [name, ownValue(columns, name) ?? name]);
        return [
          ...own,
          ...members.filter(({ neverLogged }) => neverLogged).flatMap(({ segments }) => segments.slice(-1)),
        ];
      })
      .map(foldHeading);
  }

  /** Also `customer.password_hash` and `customerPasswordHash`. */
  has(name: string): boolean {
    const words = name.split(/[\s._-]+|(?<=\p{Ll})(?=\p{Lu})/u);
    return (
      this.#names.length > 0 && words.some((_, index) => this.#names.includes(foldHeading(words.slice(index).join(''))))
    );
  }

  /** A value as text, without the secrets inside it. */
  textOf(value: Json): string {
    const mayBeJson = typeof value === 'string' && this.#names.length > 0 && /^\s*[[{]/.test(value);
    const parsed = (mayBeJson ? parseJson(value) : undefined) ?? value;
    return typeof parsed === 'string'
      ? parsed
      : JSON.stringify(parsed, (key, member: Json) => (this.has(key) ? undefined : member));
  }
}
