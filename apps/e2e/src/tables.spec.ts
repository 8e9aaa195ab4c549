import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BylawClient, routes } from '#client';
import { pathOf } from '#contracts';
import { person, startBylaw, until, WORKSPACE } from '#testing';
import { folderWith } from './test/model-folder.js';

const manual = readFileSync(join(WORKSPACE, 'docs/tables.md'), 'utf8');
const example = (start) => manual.split(/^```\w*\n/m).findLast((block) => block.startsWith(start));

const fires = (id, more) => ({ id, scope: 'action', trigger: 'before_commit', outcome: 'block', ...more });
const bands = (limit) => ({
  table: 'bands',
  inputs: { salary: 'decimal' },
  outputs: { limit: 'decimal', name: 'text' },
  rows: [
    ['< 5000', limit, 'junior'],
    ['>= 5000', 900, 'senior'],
  ],
});
const advance = {
  entity: 'advance',
  fields: { amount: 'decimal', salary: 'decimal', band: 'text' },
  governance: {
    fields: { salary: { visible_to: ['payroll'] } },
    values: { terms: "table('bands', salary)" },
    rules: [
      fires('advance-over', { when: 'amount > terms.limit' }),
      fires('advance-band', { trigger: 'after_commit', outcome: 'refresh', field: 'band', source: 'terms.name' }),
    ],
  },
};

describe('on a server', () => {
  let bylaw;
  const payroll = person('pat', 'payroll', 'bylaw:auditor');
  const ask = (record, more) => bylaw.decide({ entity: 'advance', record, ...more }, { as: payroll });
  async function replayed(files, as, entity) {
    const { id } = await bylaw.resource('POST', '/replays', { files, entity }, { as });
    return until('the replay', async () => {
      const replay = await bylaw.resource('GET', `/replays/${id}`, undefined, { as });
      return replay.status === 'completed' && replay;
    });
  }
  beforeAll(async () => {
    bylaw = await startBylaw();
    await bylaw.publish([bands(100), advance]);
  });

  test("a table travels under a type that the first release knows, and today's SDK gives its own", async () => {
    const client = new BylawClient({ url: bylaw.url, token: bylaw.token(person('admin', 'bylaw:admin')) });
    const files = [{ path: 'bands.json', content: JSON.stringify(bands(101)) }];
    const asked = [
      [routes.queryConcepts, {}],
      [routes.listConcepts, {}],
      [routes.getConcept, { params: { name: 'bands' } }],
      [routes.getVersion, { params: { version: 2 } }],
      [routes.diffVersion, { params: { version: 2 } }],
      [routes.previewChange, { body: { files }, query: { dryRun: true } }],
    ];
    for (const [route, input] of asked) {
      const { text } = await bylaw.call(route.method, pathOf(route, input.params), input.body);
      expect([text.includes('"subtype":"Table"'), text.includes('"type":"Table"')]).toEqual([true, false]);
      const read = JSON.stringify(await client.call(route, input));
      expect([read.includes('"subtype"'), read.includes('"type":"Table"')]).toEqual([false, true]);
    }
  });

  test('the SDK asks a table, and is told why a result is unknown or a question is wrong', async () => {
    const client = new BylawClient({ url: bylaw.url, token: bylaw.token(person('anyone')) });
    expect(await client.evaluateTable('bands', { salary: '5000.00' })).toMatchObject({
      result: { limit: 900, name: 'senior' },
      rows: [2],
    });
    expect(await client.evaluateTable('bands', {})).toMatchObject({
      result: null,
      rows: [],
      unknown: expect.stringContaining('salary'),
    });
    await expect(client.evaluateTable('bands', { salery: 1 })).rejects.toThrow('Did you mean "salary"?');
    await expect(client.evaluateTable('bands', { salary: 'much' })).rejects.toMatchObject({ status: 400 });
    await expect(client.evaluateTable('band', {})).rejects.toMatchObject({ status: 404 });
  });

  test('a finding names the row, and the rows are counted, only for those who may see the input', async () => {
    const { id, findings } = await ask({ amount: 1000, salary: 6000 });
    await ask({ amount: 50, salary: 7000 });
    await ask({ amount: 50, salary: 10 });
    expect(findings[0].because).toContainEqual({ path: "rows of table('bands', salary)", value: [2] });
    expect(await bylaw.resource('GET', '/tables/bands/hits', undefined, { as: payroll })).toMatchObject({
      decisions: 3,
      hits: [1, 2],
    });

    const as = person('aud', 'bylaw:auditor');
    const { because } = (await bylaw.resource('GET', `/decisions/${id}`, undefined, { as })).findings[0];
    expect(because.filter(({ path }) => path !== 'amount').map(({ value }) => value)).toEqual(
      Array(3).fill('[hidden]'),
    );
    expect(await bylaw.resource('GET', '/tables/bands/hits', undefined, { as })).toMatchObject({
      decisions: 0,
      hits: [0, 0],
    });
  });

  test('a refresh takes its value from a table', async () => {
    expect((await ask({ salary: 10 }, { checkpoint: 'after_commit' })).patches).toEqual({ band: 'junior' });
  });

  test('a change of the table alone is replayed, and then enforced', async () => {
    const files = [{ path: 'bands.json', content: JSON.stringify(bands(20)) }];
    expect((await replayed(files, person('pat', 'payroll', 'bylaw:admin'))).newlyBlocked).toBe(1);
    await bylaw.publish({ files });
    expect((await ask({ amount: 50, salary: 10 })).outcome).toBe('block');
  });

  describe('approvers', () => {
    const signers = (role) => ({
      table: 'signers',
      inputs: { amount: 'decimal' },
      outputs: { role: 'text', count: 'integer' },
      rows: [
        [1, role, 1],
        [2, null, 1],
        [3, 'cfo', 0],
        [4, 'cfo', null],
      ],
    });
    const step = { roles: "table('signers', amount).role", count: "table('signers', amount).count" };
    const approval = { steps: [{ roles: ['clerk'] }, step] };
    const loan = (amount, more) => bylaw.decide({ entity: 'loan', record: { amount }, ...more }, { as: payroll });
    const vote = (id, role) =>
      bylaw.call('POST', `/api/v1/approvals/${id}/votes`, { vote: 'approve' }, { as: person(role, role) });
    beforeAll(() => {
      const rules = [fires('loan-signed', { outcome: 'require_approval', on_unknown: 'skip', approval })];
      const governance = {
        rules,
        overrides: { allowed_roles: ['payroll'] },
        fields: { amount: { visible_to: ['payroll'] } },
      };
      return bylaw.publish([signers('cfo'), { entity: 'loan', fields: { amount: 'decimal' }, governance }]);
    });

    test.each([2, 3, 4, 5, null])(
      'that are nobody or unknown, as for %s, block beyond any override',
      async (amount) => {
        const decision = await loan(amount);
        expect(decision).toMatchObject({
          outcome: 'block',
          findings: [{ indeterminate: true, override: { available: false } }],
        });
        expect(decision.approvalId).toBeUndefined();
        await expect(loan(amount, { override: { rules: ['loan-signed'], reason: 'urgent' } })).rejects.toThrow('403');
      },
    );

    test('are not taken for unknown in the replay of someone who may not see the input', async () => {
      await loan(1);
      const files = [{ path: 'signers.json', content: JSON.stringify(signers('cfo')) }];
      expect(await replayed(files, person('root', 'bylaw:admin'), 'loan')).toMatchObject({
        replayed: 11,
        changed: 0,
        undecidable: 0,
      });
    });

    test('are asked anew once the table has changed', async () => {
      const { approvalId } = await loan(1);
      for (const role of ['clerk', 'cfo']) expect((await vote(approvalId, role)).status).toBe(201);
      expect((await loan(1, { approvalId })).outcome).toBe('allow');
      const granted = (await loan(1)).approvalId;
      for (const role of ['clerk', 'cfo']) await vote(granted, role);
      await bylaw.publish(signers('ceo'));
      const again = await loan(1, { approvalId: granted });
      expect([again.outcome, again.findings[0].next]).toEqual([
        'require_approval',
        expect.stringContaining('the role ceo'),
      ]);
    });
  });
});

describe("the manual's example, with its rows in a CSV file", () => {
  const folder = folderWith();
  beforeAll(() => {
    folder.write('limits.yaml', example('table: limits'));
    folder.write('limits.csv', example('Grade;'));
    folder.write('expense.yaml', /^entity: expense[^`]*/m.exec(manual)[0]);
    folder.write('request.json', '{"table": "limits", "inputs": {"grade": 7}}');
    const throughRule =
      '  - { name: junior, entity: expense, action: create, record: { amount: 1, grade: 1 }, expect: { outcome: allow } }\n';
    folder.write('limits.test.yaml', example('cases:') + throughRule);
  });

  test('eval gives the result, and fails where it is unknown', async () => {
    const input = '{"table": "limits", "inputs": {"grade": 7, "region": "UK"}}';
    expect(await folder.bylaw(['eval'], input)).toMatchObject({ code: 0, stdout: '500 from row 2\n' });
    expect(await folder.bylaw(['eval', '-r', 'request.json'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('region'),
    });
  });

  test('test names the rows that no case hits, directly or through a rule', async () => {
    const { code, stdout } = await folder.bylaw(['test']);
    expect([code, stdout]).toEqual([0, expect.stringContaining('Table limits: 2 of 3 rows hit. No case hits row 3.')]);
  });
});
