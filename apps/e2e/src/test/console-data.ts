import { exampleFile, person, runCli, until, type Api } from '#testing';
import { generate, PRD } from './documents.js';

/** Would run or load if any page took it for HTML. */
export const MARKUP = '<img src=x onerror=alert(1)>';

const SITE_WORK = `
entity: site_work
description: Work at a site. ${MARKUP}
fields:
  site_id: text
  cost: decimal
  constructor: text
governance:
  overrides: { allowed_roles: [director] }
  rules:
    - id: work-needs-authority
      scope: action
      trigger: before_commit
      require: reaches(node('user', actor.id), 'member_of* may_work_at', node('site', site_id))
      outcome: block
      message: 'You may not order work at {{site_id}}.'
    - id: work-cost-ceiling
      scope: action
      trigger: before_commit
      when: cost > 9007199254740992
      on_unknown: skip
      outcome: warn
      message: 'It costs {{cost}}.'
`;

const HOST = person('erp', 'bylaw:service');

/** The demo, and something for each page that the demo leaves empty. */
export async function fillForConsole(api: Api, decisions: number) {
  const demo = ['demo', '--url', api.url, '--token', api.token(), '--seconds', '0', '--count', String(decisions)];
  const { code, stderr } = await runCli(demo);
  if (code !== 0) throw new Error(stderr);
  await api.publish(`${exampleFile('purchasing.yaml')}\n---${SITE_WORK}`);
  return { ...(await blockedWork(api)), approvalId: await heldOrder(api), documents: await documents(api) };
}

async function blockedWork(api: Api) {
  const add = [
    { from: 'user:ana', relation: 'member_of', to: 'team:north' },
    { from: 'team:north', relation: 'may_work_at', to: 'site:leeds' },
  ];
  await api.resource('POST', '/relationships', { add });
  const note = await api.resource('POST', '/guidance', {
    title: 'Getting access to a site',
    text: `Ask the **site manager** to add your team. ${MARKUP}\n\n![plan](http://127.0.0.1:1/plan.png)`,
    rules: ['work-needs-authority'],
  });
  const request = { entity: 'site_work', recordId: MARKUP, record: { site_id: 'york' }, actor: { id: 'ana' } };
  const decision = await until('the note to be linked', async () => {
    const answer = await api.decide(request, { as: HOST });
    return answer.findings[0].guidance.length > 0 ? answer : undefined;
  });
  return { noteId: note.id, decisionId: decision.id };
}

async function heldOrder(api: Api): Promise<string> {
  const stored = {
    vendor_id: 'V-1',
    total: 12500,
    submitted_by: 'ana',
    quote: 'q.pdf',
    details: { cost_centre: 'R&D' },
  };
  const request = {
    ...{ entity: 'purchase_order', action: 'update', checkpoint: 'before_transition', recordId: 'PO-7' },
    previous: { ...stored, status: 'draft' },
    record: { ...stored, status: 'submitted' },
    context: { vendor: { name: 'Acme', rating: 4 } },
    actor: { id: 'ana' },
  };
  return (await api.decide(request, { as: HOST })).approvalId;
}

async function documents(api: Api): Promise<Record<string, string>> {
  await api.resource('PUT', '/projects/purchasing', { name: 'Purchasing', files: [PRD] });
  const made = ['MARKDOWN', 'PDF'].map(async (format) => [
    format,
    (await generate(api, { project: 'purchasing', format })).id,
  ]);
  return Object.fromEntries(await Promise.all(made));
}
