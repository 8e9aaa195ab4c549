import type { ReactNode } from 'react';
import type { HistoryEntry } from '#contracts';
import { listed } from '#language/constants';
import { CLOSINGS } from '../approvals/status.js';
import { OUTCOME_STYLES } from '../explanation/outcome.js';
import { approvalLink, conceptLink, decisionLink } from '../navigation/links.js';
import { Badge, type Tone } from '../ui/badge.js';
import { instant, personNamed } from '../ui/format.js';
import { isLarge, Value } from '../ui/value.js';

const MOST_CHANGES = 5;

export function Entry({ entity, entry }: { entity: string; entry: HistoryEntry }): ReactNode {
  const { title, tone, sentence } = headlineOf(entry);
  const { kind, at, comment, decisionId, approvalId } = entry;
  const link =
    kind === 'decision' || kind === 'override' || approvalId === null
      ? decisionLink(decisionId)
      : approvalLink(approvalId);
  return (
    <li className={`tone-${tone}`}>
      <a className="small whole" href={link}>
        <time dateTime={at}>{instant(at)}</time>
      </a>
      <div>
        <p>
          <Badge tone={tone}>{title}</Badge> {sentence}
        </p>
        {comment && <q>{comment}</q>}
        {entry.kind === 'override' && entry.refusal && <p className="quiet small">{entry.refusal.message}</p>}
        {entry.kind === 'decision' && <DecisionDetails entity={entity} decision={entry} />}
      </div>
    </li>
  );
}

function headlineOf(entry: HistoryEntry): { title: string; tone: Tone; sentence: string } {
  const who = personNamed(entry.by ?? '', entry.byName);
  const rules = listed(entry.rules);
  switch (entry.kind) {
    case 'decision': {
      const { transition, action, outcome, checkpoint } = entry;
      const what =
        transition?.from && transition.to ? `move it from ${transition.from} to ${transition.to}` : `${action} it`;
      const asked =
        { before_render: 'opened it', after_commit: 'saved it' }[checkpoint as string] ?? `asked to ${what}`;
      return { ...OUTCOME_STYLES[outcome], sentence: `${who} ${asked}.` };
    }
    case 'override':
      return entry.refusal
        ? { title: 'Override refused', tone: 'warn', sentence: `${who} tried to override ${rules}.` }
        : { title: 'Overridden', tone: 'accent', sentence: `${who} overrode ${rules}.` };
    case 'vote': {
      const [first] = entry.steps ?? [];
      const sentence = `${who} voted on ${rules}${first ? `, at step ${first.step}` : ''}.`;
      return entry.vote === 'approve'
        ? { title: 'Approved', tone: 'allow', sentence }
        : { title: 'Rejected', tone: 'block', sentence };
    }
    default: {
      const { title, sentence } = CLOSINGS[entry.closedBecause];
      if (entry.closedBecause === 'superseded')
        return { title, tone: 'plain', sentence: 'The earlier request no longer counts.' };
      return {
        title,
        tone: 'plain',
        sentence: entry.kind === 'withdrawal' ? `${who} withdrew the request.` : sentence,
      };
    }
  }
}

function DecisionDetails({
  entity,
  decision,
}: {
  entity: string;
  decision: HistoryEntry & { kind: 'decision' };
}): ReactNode {
  const { findings, changes, semanticVersion, action } = decision;
  const shown = action === 'create' ? [] : changes;
  return (
    <>
      {findings.map(({ rule, message, shadow, approved }, index) => (
        <p key={index} className="small">
          <a href={conceptLink(entity, rule, semanticVersion)}>{rule}</a>
          {shadow && ' (in shadow)'}
          {approved && ' (approved)'}: {message}
        </p>
      ))}
      {shown.slice(0, MOST_CHANGES).map(({ field, before, after }) => (
        <p key={field} className="quiet small">
          {field}
          {isLarge(before) || isLarge(after) ? (
            ' changes'
          ) : (
            <>
              {' '}
              from <Value value={before} /> to <Value value={after} />
            </>
          )}
        </p>
      ))}
      {shown.length > MOST_CHANGES && <p className="quiet small">And {shown.length - MOST_CHANGES} more.</p>}
    </>
  );
}
