import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { ChangeRelationships } from '../application/change-relationships.js';
import { ListRelationshipEvents, ListRelationships } from '../application/read-relationships.js';

const { changeRelationships, listRelationships, listRelationshipEvents } = routes;

@Controller()
export class RelationshipsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(changeRelationships)
  change(call: Call<typeof changeRelationships>): Promise<Reply<typeof changeRelationships>> {
    return this.commands.execute(new ChangeRelationships(call.body, call));
  }

  @Serves(listRelationships)
  list({ query }: Call<typeof listRelationships>): Promise<Reply<typeof listRelationships>> {
    return this.queries.execute(new ListRelationships(query));
  }

  @Serves(listRelationshipEvents)
  history({ query }: Call<typeof listRelationshipEvents>): Promise<Reply<typeof listRelationshipEvents>> {
    return this.queries.execute(new ListRelationshipEvents(query));
  }
}
