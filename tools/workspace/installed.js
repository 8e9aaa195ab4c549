import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Whether node_modules holds what the lock file says. It asks the packages themselves, so a copied folder counts. */
export function isInstalled(root) {
  // npm writes this file last: without it, an install was cut short.
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  return Object.entries(packages).every(([path, { version, optional, link }]) => {
    if (!path.startsWith('node_modules/') || link) return true;
    const installed = versionIn(join(root, path));
    return installed === version || (optional === true && installed === undefined);
  });
}

function versionIn(folder) {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version.replace(/^v|\+.*$/g, '');
  } catch {
    return undefined;
  }
}
