import { diffWordsWithSpace } from 'diff';
import type { ReactNode } from 'react';
import { stringify } from 'yaml';
import type { Preview } from '#contracts';
import { isJsonObject, type Json } from '#language';
import { conditionInWords, ruleInWords } from '../rule-form/rule-in-words.js';
import { RowDifferences } from '../tables/row-differences.js';
import { Badge } from '../ui/badge.js';
import { capitalised, words } from '../ui/format.js';

type Change = Preview['changes'][number];
type Difference = Change['differences'][number];

const CHANGE_TONES = { added: 'allow', removed: 'block', changed: 'accent' } as const;

const RULE_PARTS: Readonly<Record<string, string>> = {
  when: 'applies if',
  require: 'applies unless',
  mode: 'status',
  next: 'what to do next',
  on_unknown: 'if a value is missing',
  trigger: 'when it is checked',
  'approval.roles': 'approvers',
  'approval.count': 'how many must approve',
};

export function Differences({ changes }: Pick<Preview, 'changes'>): ReactNode {
  return changes.map(({ name, type, change, differences }) => (
    <section key={`${type} ${name}`} className="differences">
      <ChangeHeading {...{ name, type, change }} />
      {differences
        .flatMap(byRule)
        .map((difference) =>
          type === 'Table' && difference.path === 'rows' ? (
            <RowDifferences key={difference.path} name={name} differences={differences} />
          ) : (
            <OneDifference key={difference.path} concept={name} difference={difference} />
          ),
        )}
    </section>
  ));
}

export function ChangeHeading({ name, type, change }: Pick<Change, 'name' | 'change'> & { type: string }): ReactNode {
  return (
    <header className="row">
      <h2>{name}</h2>
      <span className="quiet small">{type}</span>
      <Badge tone={CHANGE_TONES[change]}>{capitalised(change)}</Badge>
    </header>
  );
}

/** Governance that is added or removed whole is shown rule by rule, as a change inside it would be. */
function byRule(difference: Difference): Difference[] {
  const { path, before, after } = difference;
  const whole = before ?? after;
  if (path !== 'governance' || (before && after) || !isJsonObject(whole)) return [difference];
  const part = (key: string, value?: Json): Difference => ({
    path: `${path}.${key}`,
    [before ? 'before' : 'after']: value,
  });
  return Object.entries(whole).flatMap(([key, value]) =>
    key === 'rules' && Array.isArray(value)
      ? value.filter(isJsonObject).map((rule) => part(`rules[${typeof rule.id === 'string' ? rule.id : ''}]`, rule))
      : part(key, value),
  );
}

function OneDifference({
  concept,
  difference: { path, before, after },
}: {
  concept: string;
  difference: Difference;
}): ReactNode {
  const [, rule, part] = /^governance\.rules\[(.*)](?:\.(.+))?$/.exec(path) ?? [];
  const exact = <BeforeAndAfter before={textOf(before)} after={textOf(after)} />;
  if (rule === undefined) {
    return (
      <div>
        <h3>{path.replace(/^governance\./, '').replaceAll('.', ' › ')}</h3>
        {exact}
      </div>
    );
  }
  if (part === undefined) {
    const inWords = (value?: Json): string | undefined => {
      const message = isJsonObject(value) && typeof value.message === 'string' ? ` It says: “${value.message}”` : '';
      return value === undefined ? undefined : ruleInWords(value, concept) + message;
    };
    return (
      <div>
        <h3>
          {after === undefined ? 'Removed' : 'New'} rule {rule}
        </h3>
        <BeforeAndAfter before={inWords(before)} after={inWords(after)} isProse />
        <details className="more">
          <summary>Every detail</summary>
          {exact}
        </details>
      </div>
    );
  }
  const reading =
    ['when', 'require', 'condition'].includes(part) && typeof after === 'string' && conditionInWords(after);
  return (
    <div>
      <h3>
        Rule {rule}: {RULE_PARTS[part] ?? words(part).replaceAll('.', ' ')}
      </h3>
      {exact}
      {reading && <p className="quiet small">In words: {reading}.</p>}
    </div>
  );
}

function textOf(value: Json | undefined): string | undefined {
  // A single word keeps its quotes, if it needs any, so that "5" differs from 5.
  if (value === undefined || (typeof value === 'string' && /\S \S/.test(value))) return value;
  return stringify(value, { lineWidth: 0 }).trimEnd();
}

/** Where there are two sides, the words that differ stand out. */
export function BeforeAndAfter({
  before,
  after,
  isProse,
}: {
  before?: string;
  after?: string;
  isProse?: boolean;
}): ReactNode {
  const pieces =
    before === undefined || after === undefined ? undefined : diffWordsWithSpace(before, after, { maxEditLength: 200 });
  const side = (text: string, other: 'added' | 'removed'): ReactNode =>
    pieces
      ?.filter((piece) => !piece[other])
      .map(({ value, added, removed }, index) => (added || removed ? <b key={index}>{value}</b> : value)) ?? text;
  const className = isProse ? 'in-words' : undefined;
  return (
    <>
      {before !== undefined && <del className={className}>{side(before, 'added')}</del>}
      {after !== undefined && <ins className={className}>{side(after, 'removed')}</ins>}
    </>
  );
}
