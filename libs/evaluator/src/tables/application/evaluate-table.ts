import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { ResultOf, routes } from '#contracts';
import { Ids } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import { answerOfTable, type TableQuestion } from '../domain/answer.js';

type Evaluation = ResultOf<typeof routes.evaluateTable>;

export class EvaluateTable extends Query<Evaluation> {
  constructor(
    readonly question: TableQuestion,
    readonly version: number | undefined,
  ) {
    super();
  }
}

@QueryHandler(EvaluateTable)
export class EvaluateTableHandler implements IQueryHandler<EvaluateTable> {
  constructor(
    private readonly current: ModelSource,
    private readonly ids: Ids,
  ) {}

  async execute({ question, version }: EvaluateTable): Promise<Evaluation> {
    const { book } = await this.current.read(version);
    return { id: this.ids.next(), attributes: answerOfTable(book, question) };
  }
}
