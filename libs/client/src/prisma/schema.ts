/** What a generated client knows of its models at run time. */
export interface DataModel {
  readonly models: Readonly<Record<string, { readonly dbName?: string | null; readonly fields: readonly DataField[] }>>;
}

interface DataField {
  readonly name: string;
  readonly kind: string;
  readonly type: string;
  readonly dbName?: string | null;
  readonly relationName?: string;
}

export interface Field extends DataField {
  readonly isList: boolean;
  readonly hasDefault: boolean;
  readonly isUpdatedAt: boolean;
  /** On the side of a relation that holds the foreign key. */
  readonly fields: readonly string[];
  readonly references: readonly string[];
}

export interface Model {
  readonly name: string;
  readonly table: string;
  readonly schema: string | undefined;
  readonly fields: readonly Field[];
  readonly key: readonly string[];
}

const STRING_OR_COMMENT = /("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g;
const BLOCK = /^\s*(?:model|view)\s+(\S+)\s*\{((?:"(?:[^"\\\n]|\\.)*"|[^}"])*)\}/gm;

/** The data model lacks keys and join columns. They are read from the schema's text, which Prisma has validated. */
export function modelsOf({ models }: DataModel, schema: string): Map<string, Model> {
  const blocks = schema.replace(STRING_OR_COMMENT, (_, text?: string) => text ?? '').matchAll(BLOCK);
  return new Map(
    [...blocks].flatMap(([, name = '', body = '']) => {
      const model = Object.hasOwn(models, name) && models[name];
      if (!model) return [];
      const bare = body.replace(STRING_OR_COMMENT, '""');
      const lines = new Map(bare.split('\n').map((line) => [line.trim().split(/\s/)[0], line]));
      const fields = model.fields.map((field) => fieldOf(field, lines.get(field.name) ?? ''));
      const marked = (mark: RegExp): string[] =>
        fields.flatMap((field) => (mark.test(lines.get(field.name) ?? '') ? [field.name] : [])).slice(0, 1);
      const keys = [
        marked(/\s@id\b/),
        namesAfter(/@@id\([^[]*/, bare),
        marked(/^[^?]*\s@unique\b/),
        namesAfter(/@@unique\([^[]*/, bare),
      ];
      const key = keys.find(({ length }) => length > 0) ?? [];
      const table = model.dbName ?? name;
      return [[name, { name, table, schema: /@@schema\(\s*"([^"]*)"/.exec(body)?.[1], fields, key }]];
    }),
  );
}

function fieldOf(field: DataField, line: string): Field {
  return {
    ...field,
    isList: /^\s*\S+\s+[^\s[]+\[\]/.test(line),
    hasDefault: /\s@default\b/.test(line),
    isUpdatedAt: /\s@updatedAt\b/.test(line),
    fields: namesAfter(/\bfields\s*:\s*/, line),
    references: namesAfter(/\breferences\s*:\s*/, line),
  };
}

/** The names in the square brackets that follow a pattern, without arguments such as `(sort: Desc)`. */
function namesAfter(pattern: RegExp, text: string): string[] {
  const list = new RegExp(`${pattern.source}\\[([^\\]]*)\\]`).exec(text)?.[1] ?? '';
  return list.replace(/\([^)]*\)/g, '').match(/[^\s,]+/g) ?? [];
}
