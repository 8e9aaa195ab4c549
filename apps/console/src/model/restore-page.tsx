import { GitCommitVertical } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes } from '#contracts';
import { counted } from '#language/constants';
import { api } from '../api/client.js';
import { useAnswer } from '../api/use-answer.js';
import { go } from '../navigation/address.js';
import { versionLink } from '../navigation/links.js';
import { Cautions } from '../proposals/cautions.js';
import { ChangeForm, type ChangeQuery } from '../proposals/change-form.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Card } from '../ui/card.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { Differences } from './differences.js';

export default function RestorePage({ version }: { version: number }): ReactNode {
  const current = useAnswer(routes.currentVersion, {});
  return (
    <Page
      title={`Go back to version ${version}`}
      lead="This makes a new version that equals it. The versions in between stay in the history."
      back={{ title: `Version ${version}`, href: versionLink(version) }}
    >
      <RoleNeeded route={routes.restoreVersion} doing="Restoring a version">
        <Loaded answer={current}>{({ semanticVersion }) => <Restoration from={semanticVersion} to={version} />}</Loaded>
      </RoleNeeded>
    </Page>
  );
}

function Restoration({ from, to }: { from: number; to: number }): ReactNode {
  const params = { version: to };
  const diff = useAnswer(routes.diffVersion, { params, query: { from } });
  const trial = useAnswer(routes.restoreVersion, { params, query: { dryRun: true, version: from } });
  const restore = async (query: ChangeQuery & { emergency?: true }): Promise<void> => {
    const { attributes } = await api.call(routes.restoreVersion, { params, query });
    go(versionLink(attributes.semanticVersion));
  };
  return (
    <Loaded answer={trial}>
      {({ attributes: { diagnostics, changedConcepts, changedPolicies, changedTests } }) =>
        changedConcepts.length + changedPolicies.length + changedTests.length === 0 ? (
          <Empty icon={GitCommitVertical} title={`Today’s model equals version ${to}`} />
        ) : (
          <div className="columns">
            <div className="stack">
              <Cautions unseen={[]} diagnostics={diagnostics} />
              <Loaded answer={diff}>{({ attributes }) => <Differences changes={attributes.changes} />}</Loaded>
              {changedTests.length > 0 && (
                <p className="quiet">
                  The stored tests go back too: that changes {counted(changedTests.length, 'file')}.
                </p>
              )}
            </div>
            <Card title="Restore">
              <ChangeForm
                label={`Restore as version ${from + 1}`}
                version={from}
                proposal={{ restore: to }}
                publish={restore}
                inEmergency={(query) => restore({ ...query, emergency: true })}
              />
            </Card>
          </div>
        )
      }
    </Loaded>
  );
}
