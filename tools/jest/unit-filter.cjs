// Jest loads a filter with `require`.
module.exports = async (paths) => {
  const { isUnitTest } = await import('./spec-kind.js');
  return { filtered: paths.filter(isUnitTest) };
};
