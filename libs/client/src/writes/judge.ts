import { failOpenOrThrow, type BylawClient } from '../client.js';
import { BylawDeniedError, denialInShadow, type Decision, type Question } from '../decision.js';
import { BylawError, BylawUnreachableError } from '../errors.js';
import { readShape, type EntityShape } from './entity-shape.js';
import type { GovernanceOptions } from './options.js';
import { BylawUnjudgedError } from './unjudged.js';
import { warn } from './warn.js';

/** What is needed of a client, whichever records that is typed with. */
export type Client = Pick<BylawClient, 'call' | 'enforce' | 'version' | typeof failOpenOrThrow>;

/** What is needed of a governed table. */
interface JudgedTable {
  readonly entity: string;
  readonly relationNames: readonly string[];
  faultsAgainst(shape: EntityShape): Error[];
}

const ATTEMPTS = 4;
const NO_FIELDS: EntityShape = { version: 0, isInShadow: false, fields: new Map(), facts: new Map() };

/** Puts questions to Bylaw, pinned to the version whose fields they hold, and settles what a refusal leads to. */
export class Judge {
  private readonly shapes = new Map<JudgedTable, Promise<EntityShape>>();
  /** As the model last said. */
  private readonly inShadow = new Set<JudgedTable>();
  readonly maxRows: number;

  constructor(
    private readonly client: Client,
    readonly options: GovernanceOptions,
  ) {
    const { maxRows = 1000, mode = 'enforce', unjudgedWrites = 'warn' } = options;
    // A caller in plain JavaScript has no compiler to say so.
    if (!['enforce', 'shadow'].includes(mode)) throw new TypeError(`mode is 'enforce' or 'shadow', not '${mode}'.`);
    if (!['warn', 'refuse'].includes(unjudgedWrites)) {
      throw new TypeError(`unjudgedWrites is 'warn' or 'refuse', not '${unjudgedWrites}'.`);
    }
    if (!Number.isSafeInteger(maxRows) || maxRows < 1) throw new TypeError('maxRows is a whole number above 0.');
    this.maxRows = maxRows;
  }

  /** Rejects with everything that is wrong between the model and these tables. Also warns, should nobody wait for it. */
  check(tables: readonly JudgedTable[]): Promise<void> {
    const checked = Promise.all(tables.map((table) => this.faultsOf(table))).then((faults) => {
      const all = faults.flat();
      if (all.length > 0) throw all.length === 1 ? all[0] : new AggregateError(all, all.map(messageOf).join('\n'));
    });
    checked.catch((error: unknown) => warn(messageOf(error)));
    return checked;
  }

  /** Throws unless the answer allows it. */
  async enforce(table: JudgedTable, questionFor: (shape: EntityShape) => Question): Promise<Decision> {
    for (let attempt = 1; ; attempt++) {
      const reading = this.shapeOf(table);
      let shape: EntityShape;
      try {
        shape = await reading;
      } catch (error) {
        return this.client[failOpenOrThrow](questionFor(NO_FIELDS), error);
      }
      try {
        const question = questionFor(shape);
        const decision = await this.client.enforce(question, { version: shape.version });
        const withheld = shape.isInShadow && denialInShadow(question, decision);
        if (withheld && question.checkpoint === 'before_commit') await this.report(table, withheld);
        return decision;
      } catch (error) {
        // A field without a column may have left the model since.
        if (!isOtherVersion(error) && !(error instanceof BylawUnjudgedError)) throw error;
        if (this.shapes.get(table) === reading) this.shapes.delete(table);
        if (attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** Throws the error, or in shadow reports it. */
  async refuse(table: JudgedTable, error: unknown): Promise<void> {
    if (!(await this.isInShadow(table, error))) throw error;
    await this.report(table, error);
  }

  /** For what the manual says is not judged. */
  async passUnjudged(table: JudgedTable, reason: string): Promise<void> {
    if (this.options.unjudgedWrites === 'refuse')
      await this.refuse(table, new BylawUnjudgedError(table.entity, reason));
    else warn(`Bylaw did not judge a write to ${table.entity}: ${reason}`);
  }

  /** The model is read anew where no decision has just shown it to be current: it may have left shadow since. */
  private async isInShadow(table: JudgedTable, error: unknown): Promise<boolean> {
    if (this.options.mode === 'shadow') return true;
    if (error instanceof BylawDeniedError) return false;
    if (!(error instanceof BylawUnreachableError)) {
      this.shapes.delete(table);
      await this.shapeOf(table).catch(() => undefined);
    }
    return this.inShadow.has(table);
  }

  private async report({ entity }: JudgedTable, error: unknown): Promise<void> {
    const { onWouldRefuse } = this.options;
    try {
      if (onWouldRefuse) await onWouldRefuse(error, entity);
      else warn(`In shadow, so not refused: ${summaryOf(error)}`);
    } catch (hookError) {
      warn(`onWouldRefuse failed: ${messageOf(hookError)}`);
    }
  }

  private async faultsOf(table: JudgedTable): Promise<unknown[]> {
    const faults = await this.shapeOf(table).then(
      (shape): unknown[] => table.faultsAgainst(shape),
      (error: unknown) => {
        // An application must be able to start while Bylaw is down.
        if (!(error instanceof BylawUnreachableError)) return [error];
        warn(`${table.entity} was not checked against the model: ${error.message}`);
        return [];
      },
    );
    if (this.options.mode !== 'shadow' && !this.inShadow.has(table)) return faults;
    for (const fault of faults) await this.report(table, fault);
    return [];
  }

  private shapeOf(table: JudgedTable): Promise<EntityShape> {
    const known = this.shapes.get(table);
    if (known) return known;
    const reading = readShape(this.client, table.entity, table.relationNames).then((shape) => {
      if (shape.isInShadow) this.inShadow.add(table);
      else this.inShadow.delete(table);
      return shape;
    });
    reading.catch(() => this.shapes.get(table) === reading && this.shapes.delete(table));
    this.shapes.set(table, reading);
    return reading;
  }
}

function isOtherVersion(error: unknown): boolean {
  return error instanceof BylawError && error.details.some(({ field }) => field === 'version');
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The rules without their messages, which may quote values that do not belong in the application's log. */
function summaryOf(error: unknown): string {
  if (!(error instanceof BylawDeniedError)) return messageOf(error);
  const { action, entity } = error.question;
  return `${action} of ${entity}, by ${error.reasons.map(({ rule }) => rule).join(', ')}.`;
}
