import type { Command } from 'commander';
import type { ImportFlags } from '../import/run-import.js';
import { commaSeparated } from '../shared/arguments.js';
import { jsonOption } from '../shared/output.js';

export function addImport(program: Command): void {
  program
    .command('import')
    .description('print a starter model from a database, a Prisma schema, JSON Schema, OpenAPI or DMN')
    .argument('<source>', 'a postgres:// URL, a .prisma file or folder, or a .json, .yaml or .dmn file')
    .option('--table <names>', 'only these tables, models or schemas, divided by commas', commaSeparated)
    .option('--schema <names>', 'only the tables of these database schemas', commaSeparated)
    .option('--check <model>', 'print where this model and the source have drifted apart, and exit with 1 if they have')
    .addOption(jsonOption())
    .action(async (source: string, flags: ImportFlags) =>
      (await import('../import/run-import.js')).runImport(source, flags),
    );
}
