import type { ReactNode } from 'react';
import type { Preview, UnseenNames } from '#contracts';
import { counted, listed } from '#language/constants';
import { Notice } from '../ui/notice.js';

interface Props {
  readonly unseen: UnseenNames;
  readonly diagnostics: Preview['diagnostics'];
}

/** What to know before a change goes live. A name that no decision carried comes first: it is often a misspelling. */
export function Cautions({ unseen, diagnostics }: Props): ReactNode {
  const isWeakening = ({ code }: Props['diagnostics'][number]): boolean => code === 'RULE_WEAKENED';
  const sorted = [...diagnostics.filter(isWeakening), ...diagnostics.filter((one) => !isWeakening(one))];
  if (unseen.length + sorted.length === 0) return null;
  return (
    <ul className="stack tight" aria-label="Warnings">
      {unseen.map(({ entity, name, rules, decisions }) => (
        <li key={`${entity} ${name}`}>
          <Notice tone="block">
            <strong>No logged decision carried “{name}”.</strong> {listed(rules)}{' '}
            {rules.length === 1 ? 'reads' : 'read'} it, but it is in none of the last {counted(decisions, 'decision')}{' '}
            about {entity}. Is it misspelt? A rule applies to every record that lacks a value it needs, unless it is set
            to skip those.
          </Notice>
        </li>
      ))}
      {sorted.map((diagnostic, index) => (
        <li key={index}>
          <Notice tone={diagnostic.severity === 'info' && !isWeakening(diagnostic) ? 'accent' : 'warn'}>
            {isWeakening(diagnostic) && <strong>This weakens a control. </strong>}
            {diagnostic.message} {diagnostic.suggestion}
          </Notice>
        </li>
      ))}
    </ul>
  );
}
