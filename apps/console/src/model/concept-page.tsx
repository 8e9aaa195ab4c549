import { PencilRuler } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes } from '#contracts';
import type { Concept } from '#language';
import { useAnswer } from '../api/use-answer.js';
import { href, useAddress } from '../navigation/address.js';
import { workbenchLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Loaded } from '../ui/loaded.js';
import { Tabs } from '../ui/tabs.js';
import { textAt } from './attributes.js';
import { Code } from './code.js';
import { Rules } from './rules.js';
import { Structure } from './structure.js';
import { Versions } from './versions-page.js';

type View = 'Structure' | 'Rules' | 'YAML' | 'History';

export default function ConceptPage({ name }: { name: string }): ReactNode {
  const answer = useAnswer(routes.getConcept, { params: { name } });
  const concept = answer.data?.attributes;
  const edit = useHasAccess(routes.previewChange) && concept && (
    <a className="button" href={workbenchLink(name)}>
      <PencilRuler /> Edit in the workbench
    </a>
  );
  return (
    <Page title={name} lead={concept && summaryOf(concept)} back={{ title: 'Model', href: '#/model' }} actions={edit}>
      <Loaded answer={answer}>{({ attributes }) => <Views concept={attributes} />}</Loaded>
    </Page>
  );
}

function summaryOf(concept: Concept): string {
  const owner = textAt(concept, 'owner');
  const parts = [concept.type, owner && `owned by ${owner}`, textAt(concept, 'description')];
  return parts.filter(Boolean).join(' · ');
}

function viewsOf({ type }: Concept): readonly [View, ...View[]] {
  if (type === 'Entity') return ['Structure', 'Rules', 'YAML', 'History'];
  return type === 'Policy' ? ['Rules', 'YAML', 'History'] : ['YAML', 'History'];
}

function Views({ concept }: { concept: Concept }): ReactNode {
  const { path, query } = useAddress();
  const { name } = concept;
  const views = viewsOf(concept);
  const asked = query.has('rule') ? 'rules' : query.get('view');
  const view = views.find((one) => one.toLowerCase() === asked) ?? views[0];
  const outline = useAnswer(routes.getOutline, views.includes('Rules') ? { params: { name } } : null);
  const source = useAnswer(routes.getConceptSource, view === 'YAML' ? { params: { name } } : null);
  const tabs = views.map((title) => ({
    title,
    href: href(path, { view: title.toLowerCase() }),
    current: title === view,
  }));
  return (
    <>
      <Tabs label="Views" tabs={tabs} />
      {view === 'Structure' && (
        <Loaded answer={outline}>{({ attributes }) => <Structure outline={attributes} />}</Loaded>
      )}
      {view === 'Rules' && <Loaded answer={outline}>{({ attributes }) => <Rules outline={attributes} />}</Loaded>}
      {view === 'YAML' && (
        <Loaded answer={source}>{({ attributes }) => <Code label="YAML" text={attributes.content} />}</Loaded>
      )}
      {view === 'History' && <Versions changed={name} />}
    </>
  );
}
