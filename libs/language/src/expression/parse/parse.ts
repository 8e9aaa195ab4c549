import { EOF, Lexer, type IRecognitionException } from '#chevrotain';
import { adviceOnNumberAt } from '../grouped-number.js';
import type { Expression, ExpressionProblem } from '../syntax.js';
import { isTooDeep, TOO_DEEP } from '../tree.js';
import { ExpressionGrammar, NestedTooDeep } from './grammar.js';
import { adviceFor, strayCharacter } from './messages.js';
import { EXPRESSION_TOKENS } from './tokens.js';

export type ParsedExpression =
  | { readonly ok: true; readonly expression: Expression }
  | { readonly ok: false; readonly problems: readonly ExpressionProblem[] };

const MAX_LENGTH = 65_536;

class ExpressionParser extends ExpressionGrammar {
  readonly lexer = new Lexer([...EXPRESSION_TOKENS], {
    positionTracking: 'onlyOffset',
    recoveryEnabled: false,
    skipValidations: true,
    safeMode: true,
  });

  constructor() {
    super(EXPRESSION_TOKENS);
    this.performSelfAnalysis();
  }
}

let parser: ExpressionParser | undefined;

const failure = (problem: ExpressionProblem): ParsedExpression => ({ ok: false, problems: [problem] });

function syntaxProblem({ name, message, token }: IRecognitionException, text: string): ExpressionProblem {
  const start = token.tokenType === EOF ? text.trimEnd().length : token.startOffset;
  const suggestion = name === 'NoViableAltException' ? undefined : adviceFor(token);
  const span = { start, end: start + token.image.length };
  return { severity: 'error', code: 'EXPRESSION_SYNTAX', message, span, ...(suggestion && { suggestion }) };
}

function syntaxFailure(problem: ExpressionProblem, text: string): ParsedExpression {
  const suggestion = problem.span && adviceOnNumberAt(text, problem.span.start);
  return failure(suggestion ? { ...problem, suggestion } : problem);
}

export function parseExpression(text: string): ParsedExpression {
  if (text.length > MAX_LENGTH) {
    return failure({ ...TOO_DEEP, message: `The expression is longer than ${MAX_LENGTH} characters.` });
  }
  parser ??= new ExpressionParser();
  const { tokens, errors } = parser.lexer.tokenize(text);
  if (errors[0]) return syntaxFailure(strayCharacter(text, errors[0].offset), text);
  parser.input = tokens;
  try {
    const expression = parser.expression();
    if (parser.errors[0]) return syntaxFailure(syntaxProblem(parser.errors[0], text), text);
    return isTooDeep(expression) ? failure(TOO_DEEP) : { ok: true, expression };
  } catch (error) {
    if (error instanceof NestedTooDeep) return failure(TOO_DEEP);
    throw error;
  }
}
