import { parse as parseToml } from 'smol-toml';
import { folderOf } from '#contracts';
import { at, keysAt, listAt, textAt } from '../../loose.js';
import { shellWord } from '../../text.js';
import type { Task } from '../facts.js';
import { dependenciesAt, identityAt, type Reader } from './reader.js';

export const cargo: Reader = (path, files) => {
  const toml = parseToml(files.text(path));
  const crate = at(toml, 'package') ?? at(toml, 'workspace', 'package');
  const binaries: Task[] = listAt(toml, 'bin').map((bin) => ({
    command: `cargo run --bin ${shellWord(textAt(bin, 'name'))}`,
    runs: textAt(bin, 'path') || textAt(bin, 'name'),
  }));
  const main =
    binaries.length === 0 && files.has(`${folderOf(path)}src/main.rs`)
      ? [{ command: 'cargo run', runs: 'src/main.rs' }]
      : [];
  return {
    ...identityAt(crate),
    ecosystem: 'Rust',
    runtime: textAt(crate, 'rust-version') || (textAt(crate, 'edition') && `edition ${textAt(crate, 'edition')}`),
    install: `cargo build --release${keysAt(toml).includes('workspace') ? ' --workspace' : ''}`,
    tasks: [...main, ...binaries, { command: 'cargo test', runs: '' }],
    dependencies: [
      ...dependenciesAt(at(toml, 'workspace', 'dependencies'), false),
      ...dependenciesAt(at(toml, 'dependencies'), false),
      ...dependenciesAt(at(toml, 'dev-dependencies'), true),
    ],
  };
};
