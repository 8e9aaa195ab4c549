import type { ReactNode } from 'react';
import useSWR from 'swr/immutable';
import { analysisOfTables, draftOf, ownValue, type Concept, type Diagnostic } from '#language';
import { counted, HIT_POLICY_MEANINGS } from '#language/constants';
import { Failure } from '../ui/failure.js';
import { Notice } from '../ui/notice.js';
import { Grid } from './grid.js';
import { marksOf } from './marks.js';
import { useRowHits } from './use-row-hits.js';
import { defaultsIn, tableIn } from './written-table.js';

const MOST_QUOTED = 3;

/** The server's own analysis, run here so that it needs no role, and works for a past version too. */
async function analysed(concept: Concept): Promise<Diagnostic[]> {
  // The rows are drawn first, since a large table takes a moment.
  await new Promise((resume) => setTimeout(resume));
  return analysisOfTables(new Map([[concept.name, concept]]), [draftOf(concept)]);
}

/** A stored table. With `at`, it is of a past version, whose rows have no hits. */
export default function TableView({ concept, at }: { concept: Concept; at?: number }): ReactNode {
  const { name, attributes } = concept;
  const table = tableIn(attributes);
  const analysis = useSWR<Diagnostic[], unknown>(JSON.stringify(['analysis', concept]), () => analysed(concept));
  const counts = useRowHits(at === undefined ? name : undefined);
  const { hits, decisions = 0 } = counts.data?.attributes ?? {};
  const findings = analysis.data ?? [];
  const notes = [
    ownValue<string>(HIT_POLICY_MEANINGS, table.hit),
    defaultsIn(attributes),
    hits && `Hits are out of the latest ${counted(decisions, 'decision')} that read it.`,
  ];
  return (
    <section className="stack" aria-label="Table" aria-busy={analysis.isLoading || counts.isLoading}>
      <p className="quiet">{notes.filter(Boolean).join(' ')}</p>
      <Failure error={analysis.error ?? counts.error} retry={counts.mutate} />
      {findings.length > 0 && (
        <Notice tone="warn">
          {findings.slice(0, MOST_QUOTED).map(({ message }) => (
            <p key={message}>{message}</p>
          ))}
          {findings.length > MOST_QUOTED && <p>The others are marked below.</p>}
        </Notice>
      )}
      <Grid name={name} table={table} marks={marksOf(name, findings)} hits={hits} />
    </section>
  );
}
