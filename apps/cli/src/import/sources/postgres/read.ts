import { usageError } from '../../../failure.js';
import { readingDatabase, schemaOfUrl } from '../../../shared/host-database.js';
import { someOf } from '../../../shared/output.js';
import { chosen } from '../../schema.js';
import type { ReadSource } from '../../source.js';
import { starterModel } from '../../starter-model.js';
import { readCatalogue, type Relation } from './catalogue.js';
import { entityOf } from './tables.js';

/** Where migration tools keep their own books. */
const BOOKKEEPING =
  /^(_prisma_migrations|(typeorm_|schema_|django_|mikro_orm_|__drizzle_|pg)?migrations|knex_migrations(_lock)?|typeorm_metadata|SequelizeMeta|ar_internal_metadata|flyway_schema_history|databasechangelog(lock)?|alembic_version)$/;

export const readPostgres: ReadSource = async (url, options) => {
  const catalogue = await readingDatabase(url, readCatalogue);
  const named = schemaOfUrl(url);
  const schemas = options.schema ?? (named === undefined ? undefined : [named]);
  const empty = schemas?.find((schema) => !catalogue.relations.some((relation) => relation.schema === schema));
  if (empty !== undefined) throw usageError(`The database has no table in the schema "${empty}".`);

  const relations = catalogue.relations.filter(({ schema }) => schemas?.includes(schema) ?? true);
  const isWritten = ({ name, isView, isPartition }: Relation): boolean =>
    !isView && !isPartition && !BOOKKEEPING.test(name);
  const namesOf = ({ name, schema, qualified }: Relation): string[] => [name, `${schema}.${name}`, qualified];
  const tables = chosen(relations, options.table, namesOf, isWritten);
  const leftOut = options.table
    ? []
    : relations.filter((one) => !isWritten(one) && !one.isPartition).map(({ name }) => name);

  // Among all tables, so that an entity's name does not depend on which of them were chosen.
  const nameOf = ({ id, name, schema }: Relation): string =>
    schema !== 'public' && catalogue.relations.some((other) => other.name === name && other.id !== id)
      ? `${schema}.${name}`
      : name;
  return {
    documents: starterModel(tables.map((table) => entityOf(table, catalogue, nameOf))),
    notes:
      leftOut.length > 0
        ? [`Views and tables of migrations were left out: ${someOf(leftOut)}. Name one with --table to import it.`]
        : [],
  };
};
