import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runCli, scratchFolder } from '#testing';

/** A folder with these files, and `bylaw` as it runs there. */
export function folderWith(files: Record<string, string | Uint8Array> = {}, env = {}) {
  const cwd = scratchFolder();
  const write = (path: string, content: string | Uint8Array) => {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  };
  for (const [path, content] of Object.entries(files)) write(path, content);
  const bylaw = (args: string[], input?: string) => runCli(args, { cwd, env, input });
  const json = async (args: string[], input?: string) => {
    const { code, stdout } = await bylaw([...args, '--json'], input);
    return { code, body: JSON.parse(stdout) };
  };
  return { cwd, write, bylaw, json };
}

export const itemWhen = (when: string) => `entity: item
owner: stores
classification: public
fields: { qty: integer }
governance:
  rules:
    - id: too-many
      scope: action
      trigger: before_commit
      when: ${when}
      outcome: block
      message: Too many.
`;
