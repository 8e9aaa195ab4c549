import { canonicalJson, ownValue } from '#language';

test('canonical JSON ignores key order and undefined members', () => {
  expect(canonicalJson({ b: [{ y: 1, x: null }], a: 'é', c: undefined })).toBe('{"a":"é","b":[{"x":null,"y":1}]}');
});

test('inherited names are not values', () => {
  expect(ownValue({}, 'constructor')).toBeUndefined();
});
