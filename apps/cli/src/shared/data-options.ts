import { InvalidArgumentError, Option, type Command } from 'commander';

/** The options behind `DataFileFlags`. They stand apart from it so that no command waits for the language to load. */
export function withDataFileOptions(command: Command): Command {
  return command
    .addOption(new Option('--format <format>', "by default as the file's name says").choices(['jsonl', 'csv']))
    .option('--encoding <name>', 'such as windows-1250; UTF-8, UTF-16 and Windows-1252 are recognised')
    .option('--separator <character>', 'between cells; , ; | and tab are recognised', parseSeparator)
    .addOption(new Option('--dates <order>', 'how to read 01/02/2026').choices(['dmy', 'mdy']));
}

function parseSeparator(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw new InvalidArgumentError('Give one character other than a quote, or the word tab.');
}
