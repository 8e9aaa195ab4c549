import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Principal, ResultOf, routes } from '#contracts';
import { didYouMean, type Actor, type EntityProgram } from '#language';
import { Ids } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import { actorFor } from '../domain/actor.js';

type Authorization = ResultOf<typeof routes.authorize>;

interface AccessQuestion {
  readonly actor?: Actor | null | undefined;
  readonly action: string;
  readonly resource: string;
}

export class Authorize extends Query<Authorization> {
  constructor(
    readonly question: AccessQuestion,
    readonly principal: Principal,
    readonly version: number | undefined,
  ) {
    super();
  }
}

@QueryHandler(Authorize)
export class AuthorizeHandler implements IQueryHandler<Authorize> {
  constructor(
    private readonly current: ModelSource,
    private readonly ids: Ids,
  ) {}

  async execute({ question, principal, version }: Authorize): Promise<Authorization> {
    const actor = actorFor(principal, question.actor);
    const { book, engine } = await this.current.read(version);
    const allowed = await engine.isAllowed(actor, question.action, question.resource);
    const reason = allowed ? undefined : whyNot(question, book.findEntity(question.resource));
    return {
      id: this.ids.next(),
      attributes: { allowed, reason, semanticVersion: book.semanticVersion, engine: engine.name },
    };
  }
}

function whyNot({ action, resource }: AccessQuestion, entity: EntityProgram | undefined): string {
  if (!entity) return `There is no entity ${JSON.stringify(resource)}.`;
  const list = entity.rules.find(({ origin, actions }) => origin === 'access' && actions?.includes(action));
  if (!list)
    return `${resource} has no action ${JSON.stringify(action)}. ${didYouMean(action, entity.actions) ?? ''}`.trim();
  return list.message.filter((part) => typeof part === 'string').join('');
}
