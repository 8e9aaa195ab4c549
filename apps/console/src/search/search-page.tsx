import { BookOpen, Search } from 'lucide-react';
import type { ReactNode, SubmitEvent } from 'react';
import { PASSAGE_KINDS, routes, type PassageKind, type SearchHit } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { amended, go, useAddress } from '../navigation/address.js';
import { approvalLink, conceptLink, decisionLink, noteLink } from '../navigation/links.js';
import { FoundRecords } from '../records/found-records.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Badge } from '../ui/badge.js';
import { Empty } from '../ui/empty.js';
import { Failure } from '../ui/failure.js';
import { Choice, Field } from '../ui/field.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { Pager, usePaging } from '../ui/pager.js';

const KINDS: Readonly<Record<PassageKind, { title: string; link: (hit: Hit) => string }>> = {
  note: { title: 'Guidance', link: ({ ref }) => noteLink(ref) },
  rule: { title: 'Rule', link: ({ ref, entity }) => conceptLink(entity ?? ref, ref) },
  override: { title: 'Override reason', link: ({ ref }) => decisionLink(ref) },
  approval: { title: 'Approval comment', link: ({ ref }) => approvalLink(ref) },
};

const MOST_RECORDS = 10;

type Hit = Omit<SearchHit, 'score'>;

export function SearchPage(): ReactNode {
  const address = useAddress();
  const text = address.query.get('q') ?? '';
  const isAuditor = useHasAccess(routes.listDecisions);
  const kinds = isAuditor ? PASSAGE_KINDS : PASSAGE_KINDS.slice(0, 2);
  const kind = kinds.find((one) => one === address.query.get('kind'));
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const typed = new FormData(event.currentTarget).get('q');
    if (typeof typed === 'string') go(amended(address, { q: typed.trim() }));
  };
  return (
    <Page
      title="Search"
      lead={
        isAuditor
          ? 'Records by their id, guidance, rules, reasons for overrides and comments on approvals.'
          : 'Guidance and rules.'
      }
    >
      <form className="toolbar fill search" role="search" onSubmit={submit}>
        <Field label={isAuditor ? 'Words, a question or a record id' : 'Words or a question'}>
          <input key={text} name="q" type="search" defaultValue={text} maxLength={2000} autoFocus />
        </Field>
        <Choice
          label="Kind"
          none="Everything"
          value={kind}
          options={kinds}
          nameOf={(one) => KINDS[one].title}
          onChange={(chosen) => go(amended(address, { kind: chosen }))}
        />
        <button className="button primary">Search</button>
      </form>
      {text ? <Results text={text} kind={kind} /> : <Notes />}
    </Page>
  );
}

function Results({ text, kind }: { text: string; kind?: PassageKind }): ReactNode {
  const paging = usePaging();
  const seeksRecords = useHasAccess(routes.findRecords) && !kind && paging.page === 1 && text.trim() !== '';
  const records = useAnswer(routes.findRecords, seeksRecords ? { query: { q: text, limit: MOST_RECORDS } } : null);
  return (
    <Loaded answer={useAnswer(routes.search, { query: { q: text, 'filter[kind]': kind, ...paging } })}>
      {({ items, total, meta }) => (
        <>
          <Failure error={records.error} retry={records.mutate} />
          {records.data && <FoundRecords found={records.data} />}
          {meta?.fallback && <Notice tone="warn">Ranked by words alone, not by meaning. {meta.fallback}</Notice>}
          {total === 0 ? (
            !records.isLoading &&
            !records.data?.total && (
              <Empty icon={Search} title="Nothing was found">
                Try fewer or other words.
              </Empty>
            )
          ) : (
            <Hits hits={items.map(({ attributes }) => attributes)} total={total} />
          )}
        </>
      )}
    </Loaded>
  );
}

/** Until something is asked, the guidance is there to browse. */
function Notes(): ReactNode {
  return (
    <Loaded answer={useAnswer(routes.listNotes, { query: usePaging() })}>
      {({ items, total }) =>
        total === 0 ? (
          <Empty icon={BookOpen} title="No guidance yet">
            Notes tell people what to do when a rule stops them. Add a folder of Markdown with{' '}
            <code>bylaw guidance load</code>.
          </Empty>
        ) : (
          <Hits
            total={total}
            hits={items.map(({ id, attributes: { title, rules, updatedBy, updatedAt } }) => ({
              ...{ kind: 'note', ref: id, title, entity: null, by: updatedBy, createdAt: updatedAt },
              excerpt: rules.length > 0 ? `Pinned to ${rules.join(', ')}.` : '',
            }))}
          />
        )
      }
    </Loaded>
  );
}

function Hits({ hits, total }: { hits: readonly Hit[]; total: number }): ReactNode {
  return (
    <>
      <ol className="card hits">
        {hits.map((hit, index) => (
          <li key={index}>
            <div className="row">
              <a className="row-link" href={KINDS[hit.kind].link(hit)}>
                {hit.title}
              </a>
              <Badge>{KINDS[hit.kind].title}</Badge>
            </div>
            <p>{hit.excerpt}</p>
            <p className="quiet small">
              {[hit.entity, hit.by, hit.createdAt && instant(hit.createdAt)].filter(Boolean).join(' · ')}
            </p>
          </li>
        ))}
      </ol>
      <Pager total={total} />
    </>
  );
}
