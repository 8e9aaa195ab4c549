import { routes } from '#contracts';
import { failOpenOrThrow, type BylawClient } from '../client.js';
import type { Decision, Question } from '../decision.js';
import { BylawError } from '../errors.js';
import { BylawUnjudgedError } from './unjudged.js';

/** What the subscriber needs of a client, whichever records that is typed with. */
export type Client = Pick<BylawClient, 'call' | 'enforce' | 'version' | typeof failOpenOrThrow>;

interface Declared {
  readonly version: number;
  readonly fields: readonly string[];
}

const ATTEMPTS = 4;

/** Asks about the fields that the model declares, pinned to the version that they were read from. */
export class Judge {
  private readonly declared = new Map<string, Declared>();

  constructor(private readonly client: Client) {}

  async enforce(entity: string, questionFor: (fields: readonly string[]) => Question): Promise<Decision> {
    for (let attempt = 1; ; attempt++) {
      let declared: Declared;
      try {
        declared = this.declared.get(entity) ?? (await this.learn(entity));
      } catch (error) {
        return this.client[failOpenOrThrow](questionFor([]), error);
      }
      try {
        return await this.client.enforce(questionFor(declared.fields), { version: declared.version });
      } catch (error) {
        if (!isOtherVersion(error) && !(error instanceof BylawUnjudgedError)) throw error;
        // A field without a column may have left the model since.
        this.declared.delete(entity);
        if (attempt === ATTEMPTS) throw error;
      }
    }
  }

  private async learn(entity: string): Promise<Declared> {
    const query = { type: 'Entity', name: entity, version: this.client.version };
    const { semanticVersion, concepts } = await this.client.call(routes.queryConcepts, { query });
    const [concept] = concepts;
    if (!concept) throw new BylawUnjudgedError(entity, 'the model has no such entity.');
    const declared = { version: semanticVersion, fields: Object.keys(concept.attributes.fields ?? {}) };
    this.declared.set(entity, declared);
    return declared;
  }
}

function isOtherVersion(error: unknown): boolean {
  return error instanceof BylawError && error.details.some(({ field }) => field === 'version');
}
