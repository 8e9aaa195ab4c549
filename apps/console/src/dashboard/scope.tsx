import { useState, type ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { EntityChoice } from '../model/entity-choice.js';
import { amended, go, useAddress } from '../navigation/address.js';
import { Choice } from '../ui/field.js';
import { PeriodChoice, startOf } from '../ui/period.js';
import type { ReportQuery } from './read-report.js';

/**
 * The part of the log that the address asks about. A period counts back from when the caller was first shown, so a
 * page calls this once and hands the scope down: its figures and their links must mean the same decisions.
 */
export function useScope(): ReportQuery {
  const { query } = useAddress();
  const [openedAt] = useState(() => Math.floor(Date.now() / 60_000) * 60_000);
  return {
    'filter[since]': startOf(query.get('period'), openedAt),
    'filter[entity]': query.get('entity') ?? undefined,
    'filter[version]': query.get('version') ?? undefined,
  };
}

export function ScopeChoices(): ReactNode {
  const address = useAddress();
  const { query } = address;
  const versions = useAnswer(routes.listVersions, { query: { limit: 100 } }).data?.items ?? [];
  return (
    <>
      <PeriodChoice value={query.get('period')} onChange={(period) => go(amended(address, { period }))} />
      <EntityChoice value={query.get('entity')} onChange={(entity) => go(amended(address, { entity }))} />
      <Choice
        label="Version"
        none="Any"
        value={query.get('version')}
        options={versions.map(({ attributes }) => String(attributes.semanticVersion))}
        nameOf={(version) => `Version ${version}`}
        onChange={(version) => go(amended(address, { version }))}
      />
    </>
  );
}
