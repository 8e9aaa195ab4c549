import { GitCommitVertical } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { amended, go, href, useAddress } from '../navigation/address.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Empty } from '../ui/empty.js';
import { Choice } from '../ui/field.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Differences } from './differences.js';

const MOST_CHOICES = 200;

export default function VersionPage({ version }: { version: string }): ReactNode {
  const address = useAddress();
  const from = address.query.get('from') ?? undefined;
  const about = useAnswer(routes.getVersion, { params: { version } }).data?.attributes;
  const diff = useAnswer(routes.diffVersion, { params: { version }, query: { from } });
  const mayAudit = useHasAccess(routes.getReport);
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
    </>
  );
  return (
    <Page
      title={`Version ${version}`}
      lead={about && `Published ${instant(about.createdAt)}${about.author === null ? '' : ` by ${about.author}`}.`}
      back={{ title: 'Versions', href: '#/versions' }}
      actions={actions}
    >
      <Loaded answer={diff}>
        {({ attributes: { changes } }) =>
          changes.length === 0 ? (
            <Empty icon={GitCommitVertical} title={number === 1 ? 'This is the empty model' : 'Nothing differs'} />
          ) : (
            <Differences changes={changes} />
          )
        }
      </Loaded>
    </Page>
  );
}
