import { plan } from '../model/test/support.js';

function errorsOf(fields, rule, controls = {}) {
  const gate = { id: 'r', scope: 'action', trigger: 'before_commit', outcome: 'require_approval' };
  const entity = { entity: 'e', fields, governance: { fields: controls, rules: [{ ...gate, ...rule }] } };
  const { diagnostics } = plan(JSON.stringify(entity));
  return diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);
}

test.each([{ type: 'fk', to: 'e' }, 'fk'])('an approval cannot ignore the %j behind a row that it reads', (fk) => {
  const rule = { when: 'payee.id != 1', approval: { roles: ['boss'], ignore: ['payee_id'] } };
  expect(errorsOf({ payee_id: fk }, rule)).toEqual(['UNSAFE_IGNORE']);
});

test.each([
  ['quorum.high', ['IGNORED_CONTROL']],
  ['get(quorum, level)', ['IGNORED_CONTROL']],
  ['quorum.low', []],
  ['len(actor.id)', []],
])('what is never logged cannot say who approves: %s', (count, errors) => {
  const fields = { id: 'text', level: 'text', quorum: { type: 'json', fields: { low: 'integer', high: 'integer' } } };
  const controls = { id: { log: 'never' }, 'quorum.high': { log: 'never' } };
  expect(errorsOf(fields, { approval: { roles: ['boss'], count } }, controls)).toEqual(errors);
});
