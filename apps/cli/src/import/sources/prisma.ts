import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import prisma from '@prisma/prisma-schema-wasm';
import { CommandError, EXIT, usageError } from '../../failure.js';
import { textOf } from '../../shared/data-files.js';
import { readBytes } from '../../shared/model-files.js';
import { someOf } from '../../shared/output.js';
import { ANYTHING, chosen, type SchemaEntity, type SchemaField, type SchemaValue } from '../schema.js';
import type { ReadSource } from '../source.js';
import { starterModel } from '../starter-model.js';

/** The part of Prisma's own description of a schema (DMMF) that is read here. */
interface Datamodel {
  readonly models: readonly PrismaModel[];
  readonly types: readonly PrismaModel[];
  readonly enums: readonly { readonly name: string; readonly values: readonly Named[] }[];
}

interface Named {
  readonly name: string;
  readonly dbName?: string | null;
  readonly documentation?: string;
}

interface PrismaModel extends Named {
  readonly schema?: string | null;
  readonly fields: readonly PrismaField[];
}

interface PrismaField
  extends Named, Readonly<Record<'isList' | 'isRequired' | 'isId' | 'isUpdatedAt' | 'hasDefaultValue', boolean>> {
  readonly type: string;
  readonly nativeType?: readonly [name: string, args: readonly string[]] | null;
  readonly relationName?: string;
  readonly relationFromFields?: readonly string[];
  readonly relationToFields?: readonly string[];
}

type SchemaFile = readonly [path: string, text: string];

// Prisma's client gives every date with a time, also that of a date column.
const SCALARS = new Map<string, SchemaValue['type']>(
  Object.entries({
    String: 'text',
    Int: 'integer',
    BigInt: 'integer',
    Float: 'decimal',
    Decimal: 'decimal',
    Boolean: 'boolean',
    DateTime: 'datetime',
  } as const),
);

export const readPrisma: ReadSource = async (location, options) => {
  const files = await readSchemaFiles(location);
  const datamodel = parse(files);
  const views = files.flatMap(([, text]) =>
    Array.from(text.matchAll(/^\s*view\s+([^\s{]+)\s*\{/gm), ([, name]) => name ?? ''),
  );
  const inSchemas = datamodel.models.filter(({ schema }) => options.schema?.includes(schema ?? 'public') ?? true);
  const namesOf = ({ name, dbName }: Named): string[] => [name, dbName ?? name];
  const models = chosen(inSchemas, options.table, namesOf, ({ name }) => !views.includes(name));
  return {
    documents: starterModel(models.map((model) => entityOf(model, datamodel))),
    notes:
      views.length > 0 && !options.table
        ? [`Views were left out: ${someOf(views)}. Name one with --table to import it.`]
        : [],
  };
};

async function readSchemaFiles(location: string): Promise<SchemaFile[]> {
  const isFolder = (await stat(location).catch(() => undefined))?.isDirectory();
  const names = isFolder ? await readdir(location, { recursive: true }) : [''];
  const paths = names
    .filter((name) => !/(^|[\\/])(node_modules|generated)[\\/]/.test(name))
    .map((name) => join(location, name))
    .filter((path) => /\.prisma$/i.test(path));
  if (paths.length === 0) throw usageError(`There is no .prisma file in ${location}.`);
  return Promise.all(paths.sort().map(async (path) => [path, textOf(path, await readBytes(path))] as const));
}

const SETTINGS_BLOCK = /^[ \t]*(generator|datasource)\s+[^\s{]+\s*\{(?:"(?:[^"\\\n]|\\.)*"|\/\/.*|[^}"])*?\}/gm;
const KEPT_SETTING = /^\s*(?:provider\s*=\s*"\w+"|relationMode\s*=\s*"\w+"|schemas\s*=\s*\[[^\]]*\])/gm;

/** Prisma's versions disagree about settings, and not about models. So the settings are replaced by the few that matter. */
function parse(files: readonly SchemaFile[]): Datamodel {
  let settings = ['provider = "postgresql"'];
  const withoutSettings = (text: string): string =>
    text.replace(SETTINGS_BLOCK, (block, kind) => {
      if (kind === 'datasource') settings = block.replace(/[{}]/g, '\n').match(KEPT_SETTING) ?? settings;
      // Its lines stay, so that errors name the right ones.
      return block.replace(/.+/g, '');
    });
  const models = files.map(([path, text]) => [path, withoutSettings(text)]);
  const source = files.map(([, text]) => /^\s*datasource\s+([^\s{]+)/m.exec(text)?.[1]).find(Boolean) ?? 'db';
  const preamble = `datasource ${source} {\n${settings.join('\n')}\n}\ngenerator client {\nprovider = "prisma-client"\npreviewFeatures = ["views", "partialIndexes", "shardKeys"]\n}\n`;
  try {
    const prismaSchema = [...models, ['settings', preamble]];
    return JSON.parse(prisma.get_datamodel(JSON.stringify({ prismaSchema, noColor: true }))) as Datamodel;
  } catch (cause) {
    if (!(cause instanceof Error && cause.message.startsWith('{'))) throw cause;
    const explanation = (JSON.parse(cause.message) as { message: string }).message.split('\n');
    const options = { cause, code: 'BAD_FILE', exit: EXIT.usage, details: explanation, explanation };
    throw new CommandError('Prisma does not accept the schema.', options);
  }
}

/** Names are those of Prisma's client, since that is what an application sends. */
function entityOf({ name, dbName, schema, documentation, fields }: PrismaModel, datamodel: Datamodel): SchemaEntity {
  const referenceOf = (field: string): SchemaField['references'] => {
    const relation = fields.find(({ relationFromFields: from }) => from?.length === 1 && from[0] === field);
    return relation && { entity: relation.type, field: relation.relationToFields?.[0] ?? 'id' };
  };
  const composite = fields.filter(({ relationFromFields: from = [] }) => from.length > 1);
  return {
    name,
    table: [...(schema ? [schema] : []), dbName ?? name].map(quoted).join('.'),
    description: documentation,
    key: fields.find(({ isId }) => isId)?.name,
    fields: fields
      .filter(({ relationName }) => relationName === undefined)
      .map((field) => ({ ...fieldOf(field, datamodel, []), references: referenceOf(field.name) })),
    notes: composite.map((relation) => `Not imported: the relation ${relation.name}, which has several fields.`),
  };
}

function fieldOf(field: PrismaField, datamodel: Datamodel, within: readonly string[]): SchemaField {
  const { name, dbName, documentation, isList, isRequired, hasDefaultValue, isUpdatedAt } = field;
  const value = valueOf(field, datamodel, within);
  const mapped = datamodel.enums.find((one) => one.name === field.type)?.values.filter((one) => one.dbName) ?? [];
  return {
    name,
    column: dbName ?? undefined,
    description: documentation,
    storedValues: mapped.length > 0 ? Object.fromEntries(mapped.map((one) => [one.dbName ?? '', one.name])) : undefined,
    ...(isList ? { type: 'list', of: value } : { ...value, required: isRequired && !hasDefaultValue && !isUpdatedAt }),
  };
}

function valueOf({ type, nativeType }: PrismaField, datamodel: Datamodel, within: readonly string[]): SchemaValue {
  const options = datamodel.enums.find(({ name }) => name === type)?.values.map(({ name }) => name);
  if (options) return { type: 'text', options };
  const composite = within.includes(type) ? undefined : datamodel.types.find(({ name }) => name === type);
  if (composite)
    return { type: 'json', members: composite.fields.map((one) => fieldOf(one, datamodel, [...within, type])) };
  const [native = '', [length = ''] = []] = nativeType ?? [];
  const limits = {
    max_length: /^(N?(Var)?Char|String)$/.test(native) && /^\d+$/.test(length) ? Number(length) : undefined,
    format: native === 'Uuid' ? ('uuid' as const) : undefined,
    min: native.startsWith('Unsigned') ? 0 : undefined,
  };
  return { type: SCALARS.get(type) ?? ANYTHING.type, limits };
}

function quoted(name: string): string {
  return /^[a-z_][a-z\d_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}
