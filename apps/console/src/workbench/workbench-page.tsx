import { PencilRuler, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { go, href, useAddress } from '../navigation/address.js';
import { workbenchLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { useStored } from '../session/stored.js';
import { Page } from '../shell/page.js';
import { Empty } from '../ui/empty.js';
import { DraftEditor } from './draft-editor.js';
import { draft } from './draft.js';
import { DraftLoader } from './draft-loader.js';

export default function WorkbenchPage(): ReactNode {
  const { query } = useAddress();
  const current = useStored(draft);
  const isOpening = ['open', 'start', 'proposal'].some((name) => query.has(name));
  const actions = useHasAccess(routes.previewChange) && !isOpening && <OpenActions />;
  return (
    <Page title="Workbench" lead="Change a rule, and see what that does before it goes live." actions={actions}>
      <RoleNeeded route={routes.previewChange} doing="Working on a draft">
        {isOpening && <DraftLoader key={query.toString()} query={query} />}
        {!isOpening && current && <DraftEditor draft={current} />}
        {!isOpening && !current && (
          <Empty icon={PencilRuler} title="No draft is open">
            Open a concept of the model, start a new entity, or follow a recommendation from the dashboard.
          </Empty>
        )}
      </RoleNeeded>
    </Page>
  );
}

function OpenActions(): ReactNode {
  const concepts = useAnswer(routes.queryConcepts, {}).data?.concepts ?? [];
  return (
    <>
      {concepts.length > 0 && (
        <form className="row" action={open}>
          <select name="concept" aria-label="Concept" required defaultValue="">
            <option value="">Concept…</option>
            {concepts.map(({ name }) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
          <button className="button">Open</button>
        </form>
      )}
      <a className="button" href={href(['workbench'], { start: 'new' })}>
        <Plus /> New entity
      </a>
    </>
  );
}

function open(form: FormData): void {
  const name = form.get('concept');
  if (typeof name === 'string') go(workbenchLink(name));
}
