import { validationResultOf } from '../../domain/policies.js';
import { document } from '../../test/support.js';
import { inspect } from './inspect.js';

const rules = { requiredSections: ['Overview', 'Costs', 'Risks'] };

test.each(['MARKDOWN', 'HTML', 'PDF'] as const)('an empty required section is found in %s', async (format) => {
  const content = '# Shop\n\n## Overview\n\n### Aim\n\nSee PRD-001.\n\n## Costs\n\n### None\n\n## Risks\n';
  const made = await document({ format, template: { content, schema: rules } });
  const text = Buffer.from(made.content).toString(format === 'PDF' ? 'base64' : 'utf8');
  const result = validationResultOf(await inspect({ content: text, format, rules, sources: made.traceabilityLinks }));
  expect([result.status, result.issues.conformance.map(({ message }) => message)]).toEqual([
    'warning',
    ['The required section "Costs" is empty.', 'The required section "Risks" is empty.'],
  ]);
});

test('a citation is valid only where it could be checked', async () => {
  const request = { content: 'See ADR-7.', format: 'MARKDOWN', rules: { requiredSections: [] } } as const;
  expect(validationResultOf(await inspect(request))).toMatchObject({
    status: 'warning',
    issues: { traceability: [{ message: expect.stringContaining('ADR-7, which could not be checked') }] },
  });
  const sources = [{ id: 'ADR-0007', path: 'adr/0007.md' }];
  expect(validationResultOf(await inspect({ ...request, sources })).status).toBe('valid');
});
