import { isSamePerson } from '#language';
import { principalOf } from './claims.js';

const rules = {
  ...{ subjectClaim: 'sub', rolesClaims: [], roleMap: new Map(), roleMapOnly: false },
  ...{ idPrefix: '', reservedPrefixes: ['k8s:'] },
};

test.each(['k8s:billing', 'K8S:billing', ' k8s:billing', '\u212a8s:billing'])(
  'the main issuer cannot name a caller of another as %j',
  (sub) => {
    expect(isSamePerson(sub, 'k8s:billing')).toBe(true);
    expect(() => principalOf({ sub }, rules)).toThrow('belong to another issuer');
  },
);

test('an id that only resembles a prefix is kept as it is', () => {
  expect(principalOf({ sub: 'K8s-billing' }, rules).id).toBe('K8s-billing');
});
