import { useEffect, useId, type ReactNode } from 'react';
import useSWR from 'swr/immutable';
import { routes } from '#contracts';
import { go, href } from '../navigation/address.js';
import { useMay } from '../session/principal.js';
import { useStored } from '../session/stored.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { draft, isEdited, trial } from './draft.js';
import { loadDraft, type Opened } from './load-draft.js';

/** Loads what a link asks for, and puts it on the bench, unless that would throw edits away unasked. */
export function Opening({ query }: { query: URLSearchParams }): ReactNode {
  const mayReadLog = useMay(routes.listDecisions);
  // A key of its own, so that a draft never starts from the cached text of an older version.
  const answer = useSWR(['draft', useId()], () => loadDraft(query, mayReadLog));
  return <Loaded answer={answer}>{(opened) => <Handover opened={opened} query={query} />}</Loaded>;
}

function Handover({ opened, query }: { opened: Opened; query: URLSearchParams }): ReactNode {
  const current = useStored(draft);
  const wouldLoseEdits = current !== undefined && isEdited(current);
  const bench = href(['workbench'], { rule: query.get('rule'), panel: query.has('advice') ? 'replay' : undefined });
  useEffect(() => {
    if (!wouldLoseEdits) handOver(opened, bench);
  }, [wouldLoseEdits, opened, bench]);
  if (!wouldLoseEdits) return null;

  const keep = (): void =>
    handOver({ draft: current, trial: query.has('decision') ? opened.trial : trial.get() }, bench);
  const actions = (
    <>
      <button className="button primary" onClick={keep}>
        Keep my edits
      </button>
      <button className="button" onClick={() => handOver(opened, bench)}>
        Discard them
      </button>
    </>
  );
  return (
    <Notice tone="warn" actions={actions}>
      You have unpublished edits to <strong>{current.path}</strong>. Opening {opened.draft.path} would replace them.
    </Notice>
  );
}

function handOver(opened: Opened, bench: string): void {
  draft.set(opened.draft);
  trial.set(opened.trial);
  go(bench, { replace: true });
}
