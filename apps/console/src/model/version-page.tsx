import { GitCommitVertical } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes, type ResultOf } from '#contracts';
import { listed } from '#language/constants';
import { useAnswer } from '../api/use-answer.js';
import { amended, go, href, useAddress } from '../navigation/address.js';
import { proposalLink, versionLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { titleOfFile } from '../stored-tests/title.js';
import { Empty } from '../ui/empty.js';
import { Facts } from '../ui/facts.js';
import { Choice } from '../ui/field.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { Differences } from './differences.js';

const MOST_CHOICES = 200;

export default function VersionPage({ version }: { version: string }): ReactNode {
  const address = useAddress();
  const from = address.query.get('from') ?? undefined;
  const about = useAnswer(routes.getVersion, { params: { version } }).data?.attributes;
  const diff = useAnswer(routes.diffVersion, { params: { version }, query: { from } });
  const mayAudit = useHasAccess(routes.getReport);
  const mayRestore = useHasAccess(routes.restoreVersion);
  const latest = useAnswer(routes.currentVersion, {}).data?.semanticVersion ?? 0;
  const number = about?.semanticVersion ?? 1;
  const earlier = Array.from({ length: Math.min(number - 1, MOST_CHOICES) }, (_, back) => String(number - 1 - back));
  const actions = earlier.length > 0 && (
    <>
      <Choice
        label="Compared with"
        value={from ?? earlier[0]}
        options={earlier}
        nameOf={(other) => `Version ${other}`}
        onChange={(other) => go(amended(address, { from: other }))}
      />
      {mayAudit && (
        <a className="button" href={href(['reports', 'version-comparison'], { version })}>
          Its effect in use
        </a>
      )}
      {mayRestore && number < latest && (
        <a className="button" href={href(['versions', version, 'restore'])}>
          Go back to this version
        </a>
      )}
    </>
  );
  return (
    <Page
      title={`Version ${version}`}
      lead={about && `Published ${instant(about.createdAt)}${about.author === null ? '' : ` by ${about.author}`}.`}
      back={{ title: 'Versions', href: '#/versions' }}
      actions={actions}
    >
      {about && <Background version={about} />}
      <Loaded answer={diff}>
        {({ attributes: { changes } }) =>
          changes.length === 0 ? (
            <Empty icon={GitCommitVertical} title={number === 1 ? 'This is the empty model' : 'No concept differs'} />
          ) : (
            <Differences changes={changes} />
          )
        }
      </Loaded>
    </Page>
  );
}

function Background({ version }: { version: ResultOf<typeof routes.getVersion>['attributes'] }): ReactNode {
  const { author, reason, reviewers, proposalId, restoredFrom, emergency, changedTests } = version;
  const maySeeProposal = useHasAccess(routes.getProposal);
  if (author === null) return null;
  return (
    <>
      {emergency && <Notice tone="warn">An administrator restored this in an emergency, without a review.</Notice>}
      <div className="card">
        <Facts
          items={[
            ['Reason', reason ? <span className="value">{reason}</span> : 'None was given.'],
            ['Approved by', listed(reviewers)],
            [
              'Proposal',
              maySeeProposal && proposalId && <a href={proposalLink(proposalId)}>See its reviews and effect</a>,
            ],
            ['Restores', restoredFrom !== null && <a href={versionLink(restoredFrom)}>Version {restoredFrom}</a>],
            ['Tests changed', changedTests.map((path) => titleOfFile(path)).join(', ')],
          ]}
        />
      </div>
    </>
  );
}
