import { Member, Text } from '../expression/parse/tokens.js';
import type { Cursor } from './cursor.js';
import { Annotation, QUOTED_KEYWORDS, Version } from './tokens.js';

/** Whether a declaration surely starts `ahead` tokens on. No expression holds such a run of tokens. */
export function startsDeclaration(cursor: Cursor, ahead = 0): boolean {
  const at = cursor.peek(ahead) === 'export' ? ahead + 1 : ahead;
  const [word, third] = [cursor.peek(at), cursor.peek(at + 2)];
  if (QUOTED_KEYWORDS.includes(word)) return cursor.sees(Text, at + 1);
  if (word === 'import') return cursor.peek(at + 1) === '{' || (cursor.peek(at + 1) === '*' && third === 'as');
  if (!cursor.sees(Member, at + 1)) return false;
  if (word === 'instance') return third === 'of';
  if (word === 'policy')
    return third === 'as' || third === 'per' || [Annotation, Version].some((type) => cursor.sees(type, at + 2));
  return third === '{' && ['enum', 'record', 'operation'].includes(word);
}
