import { useState, type ReactNode } from 'react';
import type { Received } from '#client';
import { routes, type InputOf, type ReportName } from '#contracts';
import { useAnswer, type Answer } from '../api/use-answer.js';
import { EntityChoice } from '../model/entity-choice.js';
import { amended, go, useAddress } from '../navigation/address.js';
import { Choice } from '../ui/field.js';
import { PeriodChoice, startOf } from '../ui/period.js';

type ReportQuery = NonNullable<InputOf<typeof routes.getReport>['query']>;

/** The part of the log that the address asks about. A period counts back from when the page was opened. */
export function useScope(): ReportQuery {
  const { query } = useAddress();
  const [openedAt] = useState(() => Math.floor(Date.now() / 60_000) * 60_000);
  return {
    'filter[since]': startOf(query.get('period'), openedAt),
    'filter[entity]': query.get('entity') ?? undefined,
    'filter[version]': query.get('version') ?? undefined,
  };
}

export function useReport(report: ReportName, query: ReportQuery): Answer<Received<typeof routes.getReport>> {
  return useAnswer(routes.getReport, { params: { report }, query }, { refreshInterval: 30_000 });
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
