import { Controller } from '@nestjs/common';
import { routes } from '#contracts';
import { Database } from '#skeleton/database';
import { IdempotencyStore, Serves, type Call, type Reply } from '#skeleton/http';

/** A changelog names who published each version. An artifact never changes, so it goes, and its series is due again. */
const DROP_CHANGELOGS = `
  WITH naming AS (SELECT id, job_id FROM documentation.artifacts WHERE type = 'CHANGELOG' AND semantic_version >= ANY($1)),
    due AS (UPDATE documentation.series SET generated_at = 'epoch' WHERE artifact_id IN (SELECT id FROM naming))
  DELETE FROM documentation.jobs WHERE id IN (SELECT job_id FROM naming) RETURNING 1`;

const { eraseFromDocumentation } = routes;

@Controller()
export class ErasuresController {
  constructor(
    private readonly database: Database,
    private readonly keys: IdempotencyStore,
  ) {}

  @Serves(eraseFromDocumentation)
  async erase({ body }: Call<typeof eraseFromDocumentation>): Promise<Reply<typeof eraseFromDocumentation>> {
    const documents = await this.database.rows(DROP_CHANGELOGS, [body.versions]);
    return { documents: documents.length, answers: await this.keys.forgetPerson(body.actor) };
  }
}
