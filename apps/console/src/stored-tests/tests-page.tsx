import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes, type StoredTest, type TestRun } from '#contracts';
import { api } from '../api/client.js';
import { useAnswer } from '../api/use-answer.js';
import { Code } from '../model/code.js';
import { ChangeForm } from '../proposals/change-form.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Card } from '../ui/card.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { Pager, usePaging } from '../ui/pager.js';
import { Cases, summaryOf } from './test-results.js';
import { titleOfFile } from './title.js';

export function TestsPage(): ReactNode {
  return (
    <Page title="Tests" lead="Cases whose outcome must not change by accident. Every proposal has to pass them.">
      <RoleNeeded route={routes.listTests} doing="Reading the tests">
        <Tests />
      </RoleNeeded>
    </Page>
  );
}

function Tests(): ReactNode {
  const files = useAnswer(routes.listTests, { query: usePaging() });
  const run = useAnswer(routes.runTests, { body: { files: [] }, query: { dryRun: true } });
  return (
    <Loaded answer={files}>
      {({ items, total }) =>
        total === 0 ? (
          <Empty icon={FlaskConical} title="No tests yet">
            Open a logged decision whose outcome is right, and keep it as a test.
          </Empty>
        ) : (
          <Loaded answer={run}>
            {({ attributes: results }) => (
              <>
                <Notice tone={results.failed > 0 ? 'warn' : 'allow'}>With today’s rules, {summaryOf(results)}</Notice>
                {items.map(({ id, attributes }) => (
                  <TestFile key={id} file={attributes} results={results} />
                ))}
                <Pager total={total} />
              </>
            )}
          </Loaded>
        )
      }
    </Loaded>
  );
}

function TestFile({ file: { path, content, cases }, results }: { file: StoredTest; results: TestRun }): ReactNode {
  const mayRemove = useHasAccess(routes.deleteTest);
  const version = useAnswer(routes.currentVersion, {}).data?.semanticVersion;
  return (
    <Card title={titleOfFile(path, cases)}>
      <Cases cases={results.cases.filter(({ file }) => file === path)} />
      <div>
        <details className="more">
          <summary>Show the text</summary>
          <Code label="YAML" text={content} />
        </details>
        {mayRemove && version !== undefined && (
          <details className="more">
            <summary>Remove</summary>
            <ChangeForm
              label="Remove these tests"
              version={version}
              proposal={{ remove: [path] }}
              publish={(query) => api.call(routes.deleteTest, { params: { id: path }, query })}
            />
          </details>
        )}
      </div>
    </Card>
  );
}
