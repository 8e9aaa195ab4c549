import { PencilRuler } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes, type LoggedDecision } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { Changes, subjectOf } from '../explanation/changes.js';
import { Findings } from '../explanation/findings.js';
import { OutcomeBadge } from '../explanation/outcome.js';
import {
  approvalLink,
  conceptLink,
  decisionsLink,
  recordLink,
  versionLink,
  workbenchLink,
} from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { KeepAsTest } from '../stored-tests/keep-as-test.js';
import { Card } from '../ui/card.js';
import { Facts } from '../ui/facts.js';
import { capitalised, instant, words } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { Members } from '../ui/value.js';

export function DecisionPage({ id }: { id: string }): ReactNode {
  const answer = useAnswer(routes.getDecision, useHasAccess(routes.getDecision) ? { params: { id } } : null);
  const decision = answer.data?.attributes;
  return (
    <Page
      title={decision ? capitalised(subjectOf(decision)) : 'Decision'}
      lead={decision && `${decision.actor.id}, ${instant(decision.createdAt)}`}
      back={{ title: 'Decisions', href: '#/decisions' }}
      actions={
        decision && (
          <a className="button" href={workbenchLink(decision.entity, { decision: id })}>
            <PencilRuler /> Try it in the workbench
          </a>
        )
      }
    >
      <RoleNeeded route={routes.getDecision} doing="Reading the log">
        <Loaded answer={answer}>
          {({ attributes }) => (
            <div className="columns">
              <Explanation decision={attributes} />
              <div className="stack">
                <RequestDetails id={id} decision={attributes} />
                <KeepAsTest decisionId={id} subject={subjectOf(attributes)} />
              </div>
            </div>
          )}
        </Loaded>
      </RoleNeeded>
    </Page>
  );
}

function Explanation({ decision }: { decision: LoggedDecision }): ReactNode {
  const { outcome, findings, entity, override, previous, changes } = decision;
  const { id: _id, roles: _roles, ...attributes } = decision.actor;
  const data = [
    ['Derived values to save', decision.patches],
    ['Record', decision.record],
    ['Context', decision.context],
    ['Attributes of the actor', attributes],
  ] as const;
  return (
    <div className="stack">
      <Card title="Explanation" aside={<OutcomeBadge outcome={outcome} />}>
        {override && (
          <Notice tone={override.refusal ? 'warn' : 'accent'}>
            <strong>{override.by}</strong> {decision.overridden ? 'overrode' : 'asked to override'}{' '}
            {override.rules.join(', ')}
            {override.reason ? <q>{override.reason}</q> : '.'}
            {override.refusal && <p>Refused: {override.refusal.message}</p>}
          </Notice>
        )}
        <Findings findings={findings} entity={entity} version={decision.semanticVersion} />
      </Card>
      {previous && changes.length > 0 && (
        <Card title="What changes">
          <Changes changes={changes} />
        </Card>
      )}
      {data
        .filter(([, members]) => Object.keys(members).length > 0)
        .map(([title, members]) => (
          <Card key={title} title={title}>
            <Members of={members} />
          </Card>
        ))}
    </div>
  );
}

function RequestDetails({ id, decision }: { id: string; decision: LoggedDecision }): ReactNode {
  const { entity, recordId, actor, transition, semanticVersion, approvalId } = decision;
  const link = (href: string, text: string): ReactNode => <a href={href}>{text}</a>;
  return (
    <Card title="Details">
      <Facts
        items={[
          ['Entity', link(conceptLink(entity, undefined, semanticVersion), entity)],
          ['Record', recordId !== null && link(recordLink(entity, recordId), `History of ${recordId}`)],
          ['Actor', link(decisionsLink({ actor: actor.id }), actor.id)],
          ['Roles', actor.roles.join(', ')],
          ['Checkpoint', words(decision.checkpoint)],
          ['Form', decision.form],
          ['State', transition && `${transition.from ?? 'new'} → ${transition.to ?? 'none'}`],
          ['Approval', approvalId && link(approvalLink(approvalId), 'See the votes')],
          ['Model', link(versionLink(semanticVersion), `Version ${semanticVersion}`)],
          ['Engine', decision.engine],
          ['Asked by', decision.client],
          ['Request', decision.requestId],
          ['Decision', id],
        ]}
      />
    </Card>
  );
}
