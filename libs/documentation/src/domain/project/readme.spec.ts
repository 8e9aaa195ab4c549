import { document, extract, PRD } from '../../test/support.js';

const readmeOf = (content: string) => extract({ 'README.md': content }).readme!;
const rendered = async (content: string) =>
  (await document({ type: 'README', files: { ...PRD, 'README.md': content } })).text;

test.each([
  ['a row of languages', '# Shop\n\nEnglish | [中文](zh.md) | [Español](es.md)\n\nSells things.'],
  ['links on lines of their own', '# Shop\n\n[🇨🇳 中文](zh.md)\n[RU](ru.md)\n\nSells things.'],
  [
    'a named list of languages',
    '# Shop\n\nRead this in other languages: [Deutsch](de.md), [中文](zh.md)\n\nSells things.',
  ],
  ['an alert', '# Shop\n\n> [!IMPORTANT]\n> Moved.\n>\n> Really.\n\nSells things.'],
  ['centred HTML', '<h1 align="center">Shop</h1>\n<p><a href="x"><img src="y"></a></p>\n<p>Sells <b>things</b>.</p>'],
  ['a lesser title', '## Shop\n\n:rocket: Sells things. Like this:\n\n```\nsell\n```\n\nIt returns.'],
])('the introduction is found behind %s', (_, content) => {
  expect(readmeOf(content).introduction).toEqual(['Sells things.']);
});

test('a title that only names a topic is not the name of the project', () => {
  expect(extract({ 'README.md': '# Introduction\n\nSells things.' }).name).toBe('demo');
});

test('a sentence with a link and a dash is no row of links', () => {
  expect(readmeOf('[Shop](x) - it sells things to all who ask.').introduction).toHaveLength(1);
});

test('a README without an introduction is not said to be missing', async () => {
  expect(await rendered('# Shop\n\n[![b](x)](y)\n\n## Features\n\n- Sells\n  - cheaply')).toContain(
    'README.md:\n\n- Sells\n\n',
  );
  expect(await rendered('# Shop')).toContain('No description was found in a manifest or at the start of README.md.');
});

test('steps are whole and in order, with those that are only words', async () => {
  const text = await rendered(
    [
      '# Shop\n\n## 🚀 Getting started\n\n1. Get [Docker](https://docker.example).\n2. Clone it:\n   ```\n   one\n   ```',
      '### Start\n\n```\ntwo\n```\n\n> [!WARNING]\n> It drops tables.\n\n```\nthree\n```\n\n```\nfour\n```\n\nOpen it.',
      '## Running the tests\n\n```\nchecks\n```',
    ].join('\n\n'),
  );
  expect(text.replace(/```|\n+/g, ' ').replace(/ +/g, ' ')).toContain(
    '## Running Step 1. Get Docker (https://docker.example). Step 2. Clone it: one ### Start two Warning: It drops tables. three four Open it. ##',
  );
  expect(text).not.toContain('checks');
});

test('steps that are too long are pointed to, and not cut', async () => {
  const text = await rendered(`# Shop\n\n## Run\n\n\`\`\`\nfirst\n\`\`\`\n\n\`\`\`\n${'x'.repeat(30_000)}\n\`\`\``);
  expect(text).toContain('"Run" in README.md is too long to repeat.');
  expect(text).not.toContain('first');
});
