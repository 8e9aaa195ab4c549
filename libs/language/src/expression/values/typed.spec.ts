import { isExactNumber, sameValue, typeFault, type ValueType } from '#language';
import { DECIMAL, LINES } from '../test/check.js';

const DATE: ValueType = { kind: 'instant', dateOnly: true };
const DATETIME: ValueType = { kind: 'instant', dateOnly: false };

test.each([
  [DECIMAL, [1.5, '-1.50', '9007199254740993', '1e3', null], ['', ' 1', '1,5', '0x10', '1e999999999', Infinity, true]],
  [{ kind: 'number', integer: true } as const, [0, -3, '2', '9007199254740993'], [1.5, '1.5', '']],
  [DATE, ['2024-02-29', '0001-01-01'], ['2026-02-29', '2026-13-01', '2026-01-00', '1/2/2026', '2026-01-01T00:00Z', 0]],
  [DATETIME, ['2026-01-01T09:30', '2026-01-01T09:30:00.5-0530'], ['2026-01-01 09:30', '2026-01-01T24:00Z', '2026']],
  [{ kind: 'text', options: ['a'] } as const, ['a', 'b'], [1, ['a']]],
])('%j takes %j and not %j', (type, fitting, others) => {
  expect([...fitting, ...others].filter((value) => !typeFault(value, type))).toEqual(fitting);
});

test('a fault deep in a value is located', () => {
  expect(typeFault([{ price: 1 }, null, { price: 'x' }], LINES)).toMatchObject({
    path: '[2].price',
    expected: 'a number',
  });
});

test('values are the same when they mean the same', () => {
  expect(sameValue([{ price: '1.0', note: null }], [{ price: 1 }], LINES)).toBe(true);
  expect(sameValue('2026-01-01T00:00', '2025-12-31T19:00:00-05:00', DATETIME)).toBe(true);
  expect(sameValue('9007199254740993', 9007199254740992, DECIMAL)).toBe(false);
  expect(sameValue('1', 1, { kind: 'any' })).toBe(false);
  expect(sameValue(0, '1970-01-01', DATE)).toBe(false);
});

test('a number is exact when its digits survive', () => {
  const exact = ['0.1', '-0', '1.50', '+1e21', '.5', '9007199254740992', '0x1F'];
  const inexact = ['9007199254740993', '1e400', '1e-400', '0.10000000000000000001', '.inf', 'x'];
  expect([...exact, ...inexact].filter(isExactNumber)).toEqual(exact);
});
