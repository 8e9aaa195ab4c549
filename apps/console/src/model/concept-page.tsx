import { PencilRuler } from 'lucide-react';
import { lazy, type ComponentType, type ReactNode } from 'react';
import { routes } from '#contracts';
import type { Concept } from '#language';
import { useAnswer } from '../api/use-answer.js';
import { href, useAddress } from '../navigation/address.js';
import { conceptLink, versionLink, workbenchLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { Tabs } from '../ui/tabs.js';
import { textAt } from './attributes.js';
import { Code } from './code.js';
import { Rules } from './rules.js';
import { Structure } from './structure.js';
import { useVersionInAddress } from './use-version-in-address.js';
import { Versions } from './versions-page.js';

interface ViewProps {
  readonly concept: Concept;
  /** A past version to show it in. */
  readonly at?: number;
}

interface View {
  readonly title: string;
  /** The types of concept that have it. By default, all. */
  readonly types?: readonly Concept['type'][];
  readonly Content: ComponentType<ViewProps>;
}

const VIEWS: readonly View[] = [
  { title: 'Structure', types: ['Entity'], Content: StructureView },
  { title: 'Rules', types: ['Entity', 'Policy'], Content: RulesView },
  { title: 'Table', types: ['Table'], Content: lazy(() => import('../tables/table-view.js')) },
  { title: 'YAML', Content: SourceView },
  { title: 'History', Content: ({ concept }) => <Versions changed={concept.name} /> },
];

export default function ConceptPage({ name }: { name: string }): ReactNode {
  const at = useVersionInAddress();
  const current = useAnswer(routes.getConcept, at === undefined ? { params: { name } } : null);
  const past = useAnswer(routes.getVersion, at === undefined ? null : { params: { version: at } });
  const concept = current.data?.attributes ?? past.data?.attributes.concepts.find((one) => one.name === name);
  const edit = useHasAccess(routes.previewChange) && current.data && (
    <a className="button" href={workbenchLink(name)}>
      <PencilRuler /> Edit in the workbench
    </a>
  );
  const views = (): ReactNode =>
    concept ? <Views concept={concept} at={at} /> : <p className="nothing">That version has no such concept.</p>;
  return (
    <Page title={name} lead={concept && summaryOf(concept)} back={{ title: 'Model', href: '#/model' }} actions={edit}>
      {at !== undefined && <PastNotice name={name} at={at} />}
      {at === undefined ? <Loaded answer={current}>{views}</Loaded> : <Loaded answer={past}>{views}</Loaded>}
    </Page>
  );
}

function summaryOf(concept: Concept): string {
  const owner = textAt(concept, 'owner');
  const parts = [concept.type, owner && `owned by ${owner}`, textAt(concept, 'description')];
  return parts.filter(Boolean).join(' · ');
}

function PastNotice({ name, at }: { name: string; at: number }): ReactNode {
  const rule = useAddress().query.get('rule') ?? undefined;
  const versions = useAnswer(routes.listVersions, { query: { 'filter[changed]': name, limit: 1 } });
  const changedIn = versions.data?.items[0]?.attributes.semanticVersion;
  const hasChanged = changedIn !== undefined && changedIn > at;
  const actions = (
    <>
      {hasChanged && (
        <a className="button" href={href(['versions', changedIn], { from: at })}>
          See what changed
        </a>
      )}
      <a className="button" href={conceptLink(name, rule)}>
        See it as it is today
      </a>
    </>
  );
  return (
    <Notice tone={hasChanged ? 'warn' : 'accent'} actions={actions}>
      <p>
        This is {name} as it stood in <a href={versionLink(at)}>version {at}</a>.{' '}
        {changedIn !== undefined && (hasChanged ? 'It has changed since.' : 'It has not changed since.')}
      </p>
    </Notice>
  );
}

function Views({ concept, at }: ViewProps): ReactNode {
  const { path, query } = useAddress();
  const views = VIEWS.filter(({ types }) => types?.includes(concept.type) ?? true);
  const asked = query.has('rule') ? 'rules' : query.get('view');
  const view = views.find(({ title }) => title.toLowerCase() === asked) ?? views[0];
  const tabs = views.map(({ title }) => ({
    title,
    href: href(path, { view: title.toLowerCase(), at }),
    current: title === view?.title,
  }));
  return (
    <>
      <Tabs label="Views" tabs={tabs} />
      {view && <view.Content concept={concept} at={at} />}
    </>
  );
}

function StructureView({ concept, at }: ViewProps): ReactNode {
  const outline = useAnswer(routes.getOutline, { params: { name: concept.name }, query: { at } });
  return <Loaded answer={outline}>{({ attributes }) => <Structure concept={concept} outline={attributes} />}</Loaded>;
}

function RulesView({ concept: { name }, at }: ViewProps): ReactNode {
  const outline = useAnswer(routes.getOutline, { params: { name }, query: { at } });
  return <Loaded answer={outline}>{({ attributes }) => <Rules outline={attributes} />}</Loaded>;
}

function SourceView({ concept: { name }, at }: ViewProps): ReactNode {
  const source = useAnswer(routes.getConceptSource, { params: { name }, query: { at } });
  return <Loaded answer={source}>{({ attributes }) => <Code label="YAML" text={attributes.content} />}</Loaded>;
}
