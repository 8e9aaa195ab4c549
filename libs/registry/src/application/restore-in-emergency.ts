import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { events, holds, invalid, Refusal, type Principal } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { UnitOfWork } from '#skeleton/runtime';
import { ChangePlanner } from './change-planner.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';

/** The one change that needs no review. It can only go back to a version that was once in force. */
export class RestoreInEmergency extends Command<WriteResult> {
  constructor(
    readonly semanticVersion: number,
    readonly administrator: Principal,
    readonly options: Omit<WriteOptions, 'author'>,
  ) {
    super();
  }
}

@CommandHandler(RestoreInEmergency)
export class RestoreInEmergencyHandler implements ICommandHandler<RestoreInEmergency> {
  constructor(
    private readonly planner: ChangePlanner,
    private readonly writer: ModelWriter,
    private readonly unit: UnitOfWork,
    private readonly publisher: EventPublisher,
  ) {}

  execute({ semanticVersion: restoredFrom, administrator, options }: RestoreInEmergency): Promise<WriteResult> {
    const [author, reason] = [administrator.id, options.reason];
    if (!holds(administrator, 'bylaw:admin')) {
      throw new Refusal('FORBIDDEN', 'An emergency restore needs the role bylaw:admin.');
    }
    if (!reason) throw invalid('reason', 'REQUIRED', 'An emergency restore needs a reason.');
    return this.unit.transaction(async () => {
      const result = await this.writer.write(
        { ...options, author, restoredFrom, warrant: { emergency: true } },
        (before) => this.planner.plan(before, { restore: restoredFrom }),
      );
      const data = { semanticVersion: result.change.semanticVersion, restoredFrom, author, reason };
      if (result.created) await this.publisher.publish(events.emergencyRestored, { data });
      return result;
    });
  }
}
