import { homedir } from 'node:os';
import { join } from 'node:path';

/** A place in the user's cache, for what is fetched or built once. */
export const inCache = (name) => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bylaw', name);
