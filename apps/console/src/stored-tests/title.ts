import { counted } from '#language/constants';
import { capitalised } from '../ui/format.js';

/** A test that was kept from a decision has that decision's id for a file name, which tells a reader nothing. */
export function titleOfFile(path: string, [only, ...others]: readonly string[] = []): string {
  if (others.length > 0) return `${path} (${counted(others.length + 1, 'test')})`;
  if (!/^decisions\/[\da-f-]{36}\./.test(path)) return path;
  return only === undefined ? 'A logged decision' : capitalised(only);
}
