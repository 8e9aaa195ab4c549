export { decodeSource } from './decode.js';
export { draftOf, type Reading } from './document.js';
export { readSources } from './read-sources.js';
export { importedPaths, looksLikeModel } from './recognise.js';
export { readDocuments, type Located } from './read-documents.js';
export { isTestFile, readCases, testFile, type Expectation, type TestCase } from './test-file.js';
