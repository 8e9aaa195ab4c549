import { EOF } from '#chevrotain';
import { NestedTooDeep } from '../expression/parse/grammar.js';
import { TOO_DEEP } from '../expression/tree.js';
import type { Cursor } from './cursor.js';
import { SeaExpressionGrammar, shallow } from './expression-grammar.js';
import { startsDeclaration } from './starts.js';
import { Formula } from './syntax.js';
import { Annotation, InvalidToken } from './tokens.js';

const MAX_TOKENS = 32_768;

let grammar: SeaExpressionGrammar | undefined;

/** An expression has no terminator: it ends with the first token that cannot continue it. */
export function readFormula(cursor: Cursor): Formula {
  const { index, offset } = cursor;
  let length = 0;
  while (index + length < cursor.tokens.length && !startsDeclaration(cursor, length)) length += 1;
  const tokens = cursor.tokens.slice(index, index + length);
  try {
    if (length > MAX_TOKENS) throw new NestedTooDeep();
    grammar ??= new SeaExpressionGrammar();
    const tree = grammar.read(tokens);
    const [fault] = grammar.errors;
    cursor.index += !fault || fault.token.tokenType === EOF ? length : tokens.indexOf(fault.token);
    if (!fault || fault.name === 'NotAllInputParsedException') return new Formula(shallow(tree), offset);
    if (cursor.sees(InvalidToken)) cursor.fail('a value');
    const at =
      fault.token.tokenType === EOF
        ? { text: '', offset: cursor.end }
        : { text: fault.token.image, offset: cursor.offset };
    const advice = cursor.sees(Annotation)
      ? 'Find an instance with: exists i in entity_instances: (i.id = "name").'
      : undefined;
    return cursor.refuse(at, 'EXPRESSION_SYNTAX', fault.message, advice);
  } catch (error) {
    if (!(error instanceof NestedTooDeep)) throw error;
    cursor.index = index + length;
    return cursor.refuse(
      { text: '', offset },
      TOO_DEEP.code,
      'The expression is too long, or nested too deep.',
      TOO_DEEP.suggestion,
    );
  }
}
