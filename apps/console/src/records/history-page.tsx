import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes } from '#contracts';
import { api } from '../api/client.js';
import { useAnswer } from '../api/use-answer.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Download } from '../ui/download.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, useLargePaging } from '../ui/pager.js';
import { Entry } from './entry.js';

export function HistoryPage(params: { entity: string; id: string }): ReactNode {
  const { entity, id } = params;
  const query = useLargePaging();
  const answer = useAnswer(routes.getRecordHistory, useHasAccess(routes.getRecordHistory) ? { params, query } : null);
  const download = Boolean(answer.data?.total) && (
    <Download filename={`${entity}-${id}-history.csv`} read={() => api.call(routes.exportRecordHistory, { params })}>
      Export as CSV
    </Download>
  );
  return (
    <Page
      title={`History of ${entity} ${id}`}
      lead="Its decisions, overrides and votes, oldest first."
      actions={download}
    >
      <RoleNeeded route={routes.getRecordHistory} doing="Reading a record's history">
        <Loaded answer={answer}>
          {({ items, total, meta }) =>
            total === 0 ? (
              <Empty icon={History} title="The log has nothing about this record" />
            ) : (
              <>
                <ol className="card history" aria-label="History">
                  {items.map((item) => (
                    <Entry key={item.id} entity={entity} entry={item.attributes} />
                  ))}
                </ol>
                <Pager total={total} nextSkip={meta?.nextSkip} />
              </>
            )
          }
        </Loaded>
      </RoleNeeded>
    </Page>
  );
}
