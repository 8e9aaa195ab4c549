export const SOURCE_FOLDERS = ['apps', 'libs', 'examples'];

/** Whether tools/compile.js builds a project. It does unless the project is for tests, or has a build of its own. */
export function hasDefaultBuild(root, { tags = [], targets }) {
  const hasOwnBuild = Object.keys(targets?.build ?? {}).length > 0;
  return SOURCE_FOLDERS.includes(root.split('/')[0]) && !tags.includes('kind:testing') && !hasOwnBuild;
}
