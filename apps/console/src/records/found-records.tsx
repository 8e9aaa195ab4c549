import type { ReactNode } from 'react';
import type { FoundRecord, Page, Resource } from '#contracts';
import { counted } from '#language/constants';
import { recordLink } from '../navigation/links.js';
import { Badge } from '../ui/badge.js';
import { instant } from '../ui/format.js';

export function FoundRecords({ found: { items, total } }: { found: Page<Resource<FoundRecord>> }): ReactNode {
  if (total === 0) return null;
  return (
    <>
      <ol className="card hits" aria-label="Records">
        {items.map(({ attributes: { entity, recordId, decisions, lastDecidedAt } }) => (
          <li key={`${entity} ${recordId}`}>
            <div className="row">
              <a className="row-link" href={recordLink(entity, recordId)}>
                {entity} {recordId}
              </a>
              <Badge>Record</Badge>
            </div>
            <p className="quiet small">
              {counted(decisions, 'decision')}, the last on {instant(lastDecidedAt)}
            </p>
          </li>
        ))}
      </ol>
      {total > items.length && <p className="quiet small">More records begin like that. Type more of the id.</p>}
    </>
  );
}
