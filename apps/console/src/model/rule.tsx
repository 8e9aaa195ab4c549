import { useEffect, useRef, useState, type ReactNode } from 'react';
import useSWR from 'swr';
import { routes, type OutlinedRule } from '#contracts';
import { api } from '../api/client.js';
import { Effect } from '../explanation/outcome.js';
import { decisionsLink, workbenchLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Badge } from '../ui/badge.js';
import { Facts } from '../ui/facts.js';
import { anyOf, capitalised, words } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Code } from './code.js';
import { useVersionInAddress } from './use-version-in-address.js';

/** The rules of one id. A written rule is alone, but a control may be checked in several ways. */
export type Clauses = readonly [OutlinedRule, ...OutlinedRule[]];

interface Props {
  readonly concept: string;
  readonly clauses: Clauses;
}

export function Rule({ concept, clauses, opened }: Props & { opened: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(opened);
  const element = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (opened) element.current?.scrollIntoView({ block: 'nearest' });
  }, [opened]);
  const [first] = clauses;
  const { id, outcome, mode, origin, message } = first;
  return (
    <details ref={element} open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span className="row">
          <span className="name">{id}</span>
          <Effect outcome={outcome} idle={mode !== 'enforce'} />
          {mode !== 'enforce' && <Badge>{mode === 'off' ? 'Off' : 'In shadow'}</Badge>}
        </span>
        <span className="quiet">
          {origin === 'written' ? `${describeTrigger(first)}, ${conditionOf(first)}.` : message}
        </span>
      </summary>
      {isOpen && (
        <div className="beside">
          <InWords concept={concept} clauses={clauses} />
          <Rego concept={concept} id={id} />
        </div>
      )}
    </details>
  );
}

const conditionOf = ({ firesWhen }: OutlinedRule): string => (firesWhen === 'true' ? 'always' : `when ${firesWhen}`);

function describeTrigger({ trigger, actions, form, from, to }: OutlinedRule): string {
  const parts = [
    trigger ? capitalised(words(trigger)) : 'On request',
    actions && `on ${anyOf(actions)}`,
    form && `in the form ${form}`,
    from && `from ${anyOf(from)}`,
    to && `to ${anyOf(to)}`,
  ];
  return parts.filter(Boolean).join(' ');
}

function InWords({ concept, clauses }: Props): ReactNode {
  const [mayEdit, mayAudit] = [useHasAccess(routes.previewChange), useHasAccess(routes.listDecisions)];
  const [{ id, trigger, origin }] = clauses;
  const isPast = useVersionInAddress() !== undefined;
  return (
    <div className="stack">
      {clauses.map((rule) => (
        <Facts
          key={rule.key}
          items={[
            ['Checked', describeTrigger(rule)],
            ['Fires', capitalised(conditionOf(rule))],
            ['Says', rule.message],
            ['Approvers', anyOf(rule.approvers)],
            ['Override', rule.outcome === 'block' && `By ${anyOf(rule.overriders) || 'nobody'}`],
          ]}
        />
      ))}
      <div className="row">
        {mayEdit && !isPast && (
          <a
            className="button"
            href={workbenchLink(concept, { rule: id, view: origin === 'written' ? undefined : 'text' })}
          >
            Edit
          </a>
        )}
        {mayAudit && trigger && (
          <a className="button" href={decisionsLink({ rule: id })}>
            Its decisions
          </a>
        )}
      </div>
    </div>
  );
}

function Rego({ concept: name, id }: { concept: string; id: string }): ReactNode {
  const at = useVersionInAddress();
  const answer = useSWR(['rego', name, id, at], async () =>
    (await api.call(routes.getConceptRego, { params: { name }, query: { rule: id, at } })).text(),
  );
  return (
    <div>
      <Loaded answer={answer}>{(text) => <Code label="Rego" text={text} />}</Loaded>
    </div>
  );
}
