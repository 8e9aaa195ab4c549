import { baseNameOf, folderOf } from '#contracts';
import { shellWord } from '../../text.js';
import type { Reader } from './reader.js';

export const go: Reader = (path, files) => {
  const [content, root] = [files.text(path), folderOf(path)];
  const module = /^module\s+"?([^\s"]+)/m.exec(content)?.[1] ?? '';
  const required = [...content.matchAll(/^require\s*(?:\(([^)]*)\)|(.*))/gm)].flatMap(([, block, line]) =>
    (block ?? line ?? '').split('\n'),
  );
  const programs = files.paths
    .flatMap((file) => (file.startsWith(root) ? file.slice(root.length) : []))
    .filter((file) => /^(cmd\/([^/]+\/)?)?main\.go$/.test(file))
    .map((file) => `./${file}`.replace('/main.go', ''));
  return {
    ecosystem: 'Go',
    name: baseNameOf(module.replace(/\/v\d+$/, '')),
    coordinates: module,
    runtime: /^go\s+(\S+)/m.exec(content)?.[1] ?? '',
    install: 'go build ./...',
    tasks: [
      ...programs.map((folder) => ({ command: `go run ${shellWord(folder)}`, runs: `${folder}/main.go`.slice(2) })),
      { command: 'go test ./...', runs: '' },
    ],
    dependencies: required.flatMap((line) => {
      const [, name, version] = /^\s*([^\s/]\S*)\s+(v\S+)/.exec(line) ?? [];
      return name && version && !line.includes('// indirect') ? [{ name, version, development: false }] : [];
    }),
  };
};
