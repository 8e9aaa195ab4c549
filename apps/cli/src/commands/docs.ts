import type { Command } from 'commander';
import type { FolderFlags, GenerateFlags, ProjectFlags } from '../docs/plan.js';
import { commaSeparated } from '../shared/arguments.js';
import { jsonOption, type OutputFlags } from '../shared/output.js';
import { withServerOptions } from '../shared/server.js';

const inFolder = (command: Command): Command =>
  command
    .argument('[dir]', "the project's folder", '.')
    .option('-o, --out <folder>', 'where the documents are (docs/generated in the project)');

const inProject = (command: Command): Command => withServerOptions(inFolder(command));

const withProjectOptions = (command: Command): Command =>
  command
    .option('--project <id>', "the project's id on the server (the folder's name)")
    .option('--concepts <names>', "the project's concepts in the model (the whole model)", commaSeparated)
    .option('--no-concepts', 'show nothing of the model');

export function addDocs(program: Command): void {
  const docs = program.command('docs').description("generate a project's documents, and check that they are current");

  withProjectOptions(inFolder(docs.command('init').description('write a first ADR, and the settings of the documents')))
    .addOption(jsonOption())
    .action(async (dir: string, flags: ProjectFlags & OutputFlags) => {
      const { runInit } = await import('../docs/init.js');
      runInit(dir, flags);
    });

  withProjectOptions(
    inProject(docs.command('generate').description("send a project's context, and write its documents")),
  )
    .option('-t, --type <types>', 'readme, api-reference, architecture, changelog (all)', commaSeparated)
    .option('-f, --format <formats>', 'markdown, html, pdf, or all (markdown)', commaSeparated)
    .option('--template <id>', 'a registered template, in place of the built-in ones')
    .option('--theme <theme>', 'light, dark or print')
    .option('--sections <headings>', 'only these sections, beside the required ones', commaSeparated)
    .option('--no-examples', 'leave out examples')
    .option('--no-diagrams', 'leave out diagrams')
    .option('--force', 'also replace files that Bylaw did not write')
    .option('-w, --watch', 'go on, and follow changes of the project and the model')
    .action(async (dir: string, flags: GenerateFlags) => {
      const { runGenerate } = await import('../docs/generate.js');
      await runGenerate(dir, flags);
    });

  inProject(docs.command('check').description('fail if the documents that were generated are out of date')).action(
    async (dir: string, flags: FolderFlags) => {
      const { runCheck } = await import('../docs/check.js');
      await runCheck(dir, flags);
    },
  );
}
