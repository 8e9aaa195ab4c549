import { routes } from '#contracts';
import { api } from '../api/client.js';
import type { Draft, Trial } from './draft.js';

const STARTER = `# A first entity. Rename it, and make it yours.
entity: expense_claim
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
export async function loadDraft(query: URLSearchParams): Promise<Opened> {
  const decision = query.get('decision');
  const [{ path, content, semanticVersion }, trial] = await Promise.all([
    fileFor(query),
    decision === null ? undefined : trialOf(decision),
  ]);
  return { draft: { path, content, original: content, version: semanticVersion }, trial };
}

async function fileFor(query: URLSearchParams): Promise<{ path: string; content: string; semanticVersion: number }> {
  const [name, advice] = [query.get('open'), query.get('advice')];
  if (name === null) return { path: 'new.yaml', content: STARTER, ...(await api.call(routes.currentVersion)) };
  if (advice === null) return (await api.call(routes.getConceptSource, { params: { name } })).attributes;
  const { items } = await api.call(routes.listRecommendations, { query: { 'filter[entity]': name, limit: 1000 } });
  const found = items.find(({ attributes: { kind, rule } }) => kind === advice && rule === query.get('rule'));
  const file = found?.attributes.files[0];
  if (!file) throw new Error('That recommendation no longer stands: the rule or the evidence has changed.');
  return { ...file, semanticVersion: found.attributes.semanticVersion };
}

async function trialOf(id: string): Promise<Trial> {
  const { attributes } = await api.call(routes.getDecision, { params: { id } });
  const { entity, action, checkpoint, form, record, previous, context, actor } = attributes;
  return { seed: { entity, action, checkpoint, form, record, previous, context, actor }, typed: {} };
}
