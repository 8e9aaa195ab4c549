import { useEffect, useId, type ReactNode } from 'react';
import useSWR from 'swr/immutable';
import { routes } from '#contracts';
import { go, href } from '../navigation/address.js';
import { useHasAccess } from '../session/principal.js';
import { useStored } from '../session/stored.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { draft, isEdited, trial } from './draft.js';
import { loadDraft, type Opened } from './load-draft.js';

/** Loads what a link asks for, and opens it. It asks first if that would throw edits away. */
export function DraftLoader({ query }: { query: URLSearchParams }): ReactNode {
  const mayReadLog = useHasAccess(routes.listDecisions);
  // A key of its own, so that a draft never starts from the cached text of an older version.
  const answer = useSWR(['draft', useId()], () => loadDraft(query, mayReadLog));
  return <Loaded answer={answer}>{(opened) => <ReplaceDraftPrompt opened={opened} query={query} />}</Loaded>;
}

function ReplaceDraftPrompt({ opened, query }: { opened: Opened; query: URLSearchParams }): ReactNode {
  const current = useStored(draft);
  const wouldLoseEdits = current !== undefined && isEdited(current);
  const workbenchUrl = href(['workbench'], {
    rule: query.get('rule'),
    view: query.has('start') ? 'text' : query.get('view'),
    panel: query.has('advice') ? 'replay' : undefined,
  });
  useEffect(() => {
    if (!wouldLoseEdits) openDraft(opened, workbenchUrl);
  }, [wouldLoseEdits, opened, workbenchUrl]);
  if (!wouldLoseEdits) return null;

  const keep = (): void =>
    openDraft({ draft: current, trial: query.has('decision') ? opened.trial : trial.get() }, workbenchUrl);
  const actions = (
    <>
      <button className="button primary" onClick={keep}>
        Keep my edits
      </button>
      <button className="button" onClick={() => openDraft(opened, workbenchUrl)}>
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

function openDraft(opened: Opened, workbenchUrl: string): void {
  draft.set(opened.draft);
  trial.set(opened.trial);
  go(workbenchUrl, { replace: true });
}
