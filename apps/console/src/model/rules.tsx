import { ListChecks } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import useSWR from 'swr';
import { routes, type Outline, type OutlinedRule } from '#contracts';
import { api } from '../api/client.js';
import { Effect } from '../explanation/outcome.js';
import { useAddress } from '../navigation/address.js';
import { decisionsLink, workbenchLink } from '../navigation/links.js';
import { useMay } from '../session/principal.js';
import { Badge } from '../ui/badge.js';
import { Empty } from '../ui/empty.js';
import { Facts } from '../ui/facts.js';
import { anyOf, capitalised, words } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Code } from './code.js';

export function Rules({ outline: { name, rules } }: { outline: Outline }): ReactNode {
  const asked = useAddress().query.get('rule');
  if (rules.length === 0) {
    return (
      <Empty icon={ListChecks} title="No rules yet">
        Any change with values of the right types is allowed.
      </Empty>
    );
  }
  const opened =
    asked === null ? rules.find(({ origin }) => origin === 'written') : rules.find(({ id }) => id === asked);
  const group = (title: string, its: readonly OutlinedRule[]): ReactNode =>
    its.length > 0 && (
      <section className="stack tight">
        <h2>{title}</h2>
        <div className="rules">
          {its.map((rule) => (
            <Rule key={`${rule.key} ${asked ?? ''}`} concept={name} rule={rule} opened={rule === opened} />
          ))}
        </div>
      </section>
    );
  return (
    <>
      {group(
        'Written rules',
        rules.filter(({ origin }) => origin === 'written'),
      )}
      {group(
        'From fields, the workflow and access lists',
        rules.filter(({ origin }) => origin !== 'written'),
      )}
    </>
  );
}

interface RuleProps {
  readonly concept: string;
  readonly rule: OutlinedRule;
}

const reveal = (element: HTMLElement | null): void => element?.scrollIntoView({ block: 'nearest' });

function Rule({ concept, rule, opened }: RuleProps & { opened: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(opened);
  const { id, outcome, mode, firesWhen, trigger } = rule;
  return (
    <details ref={opened ? reveal : undefined} open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span className="row">
          <span className="name">{id}</span>
          {trigger === 'before_render' && rule.origin !== 'written' ? (
            <Badge>Shapes the form</Badge>
          ) : (
            <Effect outcome={outcome} idle={mode !== 'enforce'} />
          )}
          {mode !== 'enforce' && <Badge>{mode === 'off' ? 'Off' : 'In shadow'}</Badge>}
        </span>
        <span className="quiet">When {firesWhen}.</span>
      </summary>
      {isOpen && (
        <div className="beside">
          <InWords concept={concept} rule={rule} />
          <Rego concept={concept} rule={rule} />
        </div>
      )}
    </details>
  );
}

function InWords({ concept, rule }: RuleProps): ReactNode {
  const { id, trigger, actions, form, from, to, firesWhen, message, approvers, overriders, outcome } = rule;
  const [mayEdit, mayAudit] = [useMay(routes.previewChange), useMay(routes.listDecisions)];
  const occasion = [
    capitalised(words(trigger)),
    actions && `on ${anyOf(actions)}`,
    form && `in the form ${form}`,
    from && `from ${anyOf(from)}`,
    to && `to ${anyOf(to)}`,
  ];
  return (
    <div className="stack">
      <Facts
        items={[
          ['Checked', occasion.filter(Boolean).join(', ')],
          ['Fires when', firesWhen],
          ['Says', message],
          ['Approved by', anyOf(approvers)],
          ['Overridden by', anyOf(overriders) || (outcome === 'block' && 'Nobody')],
        ]}
      />
      <div className="row">
        {mayEdit && (
          <a className="button" href={workbenchLink(concept, { rule: id })}>
            Edit
          </a>
        )}
        {mayAudit && (
          <a className="button" href={decisionsLink({ rule: id })}>
            Its decisions
          </a>
        )}
      </div>
    </div>
  );
}

function Rego({ concept: name, rule: { key } }: RuleProps): ReactNode {
  const answer = useSWR(['rego', name, key], async () =>
    (await api.call(routes.getConceptRego, { params: { name }, query: { rule: key } })).text(),
  );
  return (
    <div>
      <Loaded answer={answer}>{(text) => <Code label="Rego" text={text} />}</Loaded>
    </div>
  );
}
