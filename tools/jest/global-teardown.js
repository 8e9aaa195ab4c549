export default () => globalThis.endBylawTestRun();
