import { z } from 'zod';

/** The version of the file's layout. The tables in it are versioned apart, by their migrations. */
export const FORMAT = 1;

export class BackupError extends Error {
  override readonly name = 'BackupError';
}

const schemaSchema = z.object({
  name: z.string(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  /** `last` is a bigint as text. A sequence that was never used is left out. */
  sequences: z.array(z.object({ name: z.string(), last: z.string() })),
});

const manifestSchema = z.object({
  bylawBackup: z.literal(FORMAT),
  /** The release that made it. */
  release: z.string(),
  createdAt: z.string(),
  schemas: z.array(schemaSchema),
});

export type Manifest = z.output<typeof manifestSchema>;
export type SchemaContents = z.output<typeof schemaSchema>;

export interface Table {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly string[];
}

/** In the order of the file. */
export function tablesOf({ schemas }: Manifest): Table[] {
  return schemas.flatMap(({ name: schema, tables }) => tables.map((table) => ({ schema, ...table })));
}

export function parseManifest(text: string): Manifest {
  const given: unknown = JSON.parse(text);
  const format = z.object({ bylawBackup: z.int() }).safeParse(given).data?.bylawBackup;
  if (format !== undefined && format > FORMAT) {
    throw new BackupError(
      `The backup is in format ${format}, and this release reads format ${FORMAT}. Use a later one.`,
    );
  }
  const manifest = manifestSchema.safeParse(given).data;
  if (!manifest) throw new BackupError('This is not a Bylaw backup.');
  return manifest;
}
