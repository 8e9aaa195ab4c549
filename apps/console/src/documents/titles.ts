import type { DocumentType, OutputFormat } from '#contracts';

export const TYPE_TITLES: Readonly<Record<DocumentType, string>> = {
  README: 'README',
  API_REFERENCE: 'API reference',
  ARCHITECTURE: 'Architecture',
  CHANGELOG: 'Changelog',
};

export const FORMAT_TITLES: Readonly<Record<OutputFormat, string>> = { MARKDOWN: 'Markdown', HTML: 'HTML', PDF: 'PDF' };
