import { diffWordsWithSpace } from 'diff';
import type { ReactNode } from 'react';
import { stringify } from 'yaml';
import type { Preview } from '#contracts';
import type { Json } from '#language';
import { Badge } from '../ui/badge.js';
import { capitalised } from '../ui/format.js';

const TONES = { added: 'allow', removed: 'block', changed: 'accent' } as const;

export function Differences({ changes }: Pick<Preview, 'changes'>): ReactNode {
  return changes.map(({ name, type, change, differences }) => (
    <section key={`${type} ${name}`} className="differences">
      <header className="row">
        <h2>{name}</h2>
        <span className="quiet small">{type}</span>
        <Badge tone={TONES[change]}>{capitalised(change)}</Badge>
      </header>
      {differences.map(({ path, before, after }) => (
        <div key={path}>
          <code>{path}</code>
          <BeforeAndAfter before={textOf(before)} after={textOf(after)} />
        </div>
      ))}
    </section>
  ));
}

function textOf(value: Json | undefined): string | undefined {
  return value === undefined ? undefined : stringify(value, { lineWidth: 0 }).trimEnd();
}

/** Where there are two sides, the words that differ stand out. */
function BeforeAndAfter({ before, after }: { before?: string; after?: string }): ReactNode {
  const pieces =
    before === undefined || after === undefined ? undefined : diffWordsWithSpace(before, after, { maxEditLength: 200 });
  const side = (text: string, other: 'added' | 'removed'): ReactNode =>
    pieces
      ?.filter((piece) => !piece[other])
      .map(({ value, added, removed }, index) => (added || removed ? <b key={index}>{value}</b> : value)) ?? text;
  return (
    <>
      {before !== undefined && <del>{side(before, 'added')}</del>}
      {after !== undefined && <ins>{side(after, 'removed')}</ins>}
    </>
  );
}
