import { LIMITS, routes, type LoggedDecision, type ProposalView } from '#contracts';
import { api } from '../api/client.js';
import type { Draft, Trial } from './draft.js';

const STARTER = `# A first entity. Rename it, and make it yours.
entity: expense_claim
description: A cost that an employee asks to be paid back.
owner: finance
classification: internal
fields:
  amount: { type: decimal, required: true }
  receipt: file
governance:
  rules:
    - id: claim-needs-receipt
      scope: action
      trigger: before_commit
      when: amount > 50 and receipt is null
      outcome: block
      message: 'A claim of {{amount}} needs a receipt.'
`;

export interface Opened {
  readonly draft: Draft;
  readonly trial?: Trial;
}

/** What a link into the workbench asks for. See `workbenchLink`. */
export async function loadDraft(query: URLSearchParams, mayReadLog: boolean): Promise<Opened> {
  const proposal = query.get('proposal');
  if (proposal !== null) return { draft: await copyOf(proposal) };
  const [{ path, content, semanticVersion }, example] = await Promise.all([
    fileFor(query),
    mayReadLog ? exampleFor(query) : undefined,
  ]);
  return { draft: { path, content, original: content, version: semanticVersion }, trial: example && trialOf(example) };
}

/** A draft is one file of YAML. */
export function isEditable({ files: [file, ...others], status }: ProposalView): boolean {
  return (
    file !== undefined &&
    others.length === 0 &&
    !file.concealed &&
    /(?<!\.test)\.ya?ml$/i.test(file.path) &&
    status !== 'published'
  );
}

async function copyOf(id: string): Promise<Draft> {
  const { attributes: proposal } = await api.call(routes.getProposal, { params: { id } });
  const [file] = proposal.files;
  if (!file || !isEditable(proposal)) throw new Error('That proposal cannot be edited in the workbench.');
  const { path, content } = file;
  return { path, content, original: content, version: proposal.baseVersion, reason: proposal.reason ?? undefined };
}

async function fileFor(query: URLSearchParams): Promise<{ path: string; content: string; semanticVersion: number }> {
  const [name, advice] = [query.get('open'), query.get('advice')];
  if (name === null) return { path: 'new.yaml', content: STARTER, ...(await api.call(routes.currentVersion)) };
  if (advice === null) return (await api.call(routes.getConceptSource, { params: { name } })).attributes;
  const { items } = await api.call(routes.listRecommendations, {
    query: { 'filter[entity]': name, limit: LIMITS.pageSize },
  });
  const found = items.find(({ attributes: { kind, rule } }) => kind === advice && rule === query.get('rule'));
  const file = found?.attributes.files[0];
  if (!file) throw new Error('That recommendation no longer stands: the rule or the evidence has changed.');
  return { ...file, semanticVersion: found.attributes.semanticVersion };
}

/** The decision that the link names, or else the latest of its rule, or of its entity. */
async function exampleFor(query: URLSearchParams): Promise<LoggedDecision | undefined> {
  const [id, entity, rule] = [query.get('decision'), query.get('open'), query.get('rule')];
  if (id !== null) return (await api.call(routes.getDecision, { params: { id } })).attributes;
  if (entity === null) return undefined;
  const latest = async (of?: string): Promise<LoggedDecision | undefined> => {
    const filters = { 'filter[entity]': entity, 'filter[rule]': of, limit: 1 };
    // It is only a convenience, and a draft can be written while the log is out of reach.
    const page = await api
      .call(routes.listDecisions, { query: filters }, { timeoutMs: 3000, retries: 0 })
      .catch(() => undefined);
    return page?.items[0]?.attributes;
  };
  return (rule === null ? undefined : await latest(rule)) ?? latest();
}

function trialOf({ entity, action, checkpoint, form, record, previous, context, actor }: LoggedDecision): Trial {
  return { seed: { entity, action, checkpoint, form, record, previous, context, actor }, typed: {} };
}
