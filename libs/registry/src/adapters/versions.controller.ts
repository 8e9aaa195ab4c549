import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, pathOf, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { BundleVersion } from '../application/bundle-version.js';
import { DiffVersions } from '../application/diff-versions.js';
import { ListVersions } from '../application/list-versions.js';
import { PublishChange } from '../application/publish-change.js';
import { ReadVersion } from '../application/read-version.js';
import { RestoreInEmergency } from '../application/restore-in-emergency.js';
import { conceptsMatching } from '../domain/look-up.js';
import { bundleDownload, changeReply, versionResource } from './resources.js';

const { listVersions, getVersion, diffVersion, getVersionBundle, getLatestBundle, restoreVersion } = routes;

@Controller()
export class VersionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(listVersions)
  async list({ query }: Call<typeof listVersions>): Promise<Reply<typeof listVersions>> {
    return mapPage(await this.queries.execute(new ListVersions(query)), versionResource);
  }

  @Serves(getVersion)
  async get({ principal, params }: Call<typeof getVersion>): Promise<Reply<typeof getVersion>> {
    const { version, model, shownTo } = await this.queries.execute(new ReadVersion(params.version));
    return versionResource({ ...version, concepts: conceptsMatching(model, {}).map(shownTo(principal)) });
  }

  @Serves(diffVersion)
  async diff({ principal, params, query }: Call<typeof diffVersion>): Promise<Reply<typeof diffVersion>> {
    const { version: to } = params;
    const { from = Math.max(to - 1, 1) } = query;
    const changes = await this.queries.execute(new DiffVersions(from, to, principal));
    const self = `${pathOf(diffVersion, params)}?from=${from}`;
    return { id: `${from}..${to}`, attributes: { from, to, changes }, links: { self } };
  }

  @Serves(getVersionBundle)
  async bundle({ params }: Call<typeof getVersionBundle>): Promise<Reply<typeof getVersionBundle>> {
    return bundleDownload(await this.queries.execute(new BundleVersion(params.version)));
  }

  @Serves(getLatestBundle)
  async latestBundle(): Promise<Reply<typeof getLatestBundle>> {
    return bundleDownload(await this.queries.execute(new BundleVersion('latest')));
  }

  @Serves(restoreVersion)
  async restore({ principal, params, query }: Call<typeof restoreVersion>): Promise<Reply<typeof restoreVersion>> {
    const { emergency, ...options } = query;
    const submitted = emergency
      ? await this.commands.execute(new RestoreInEmergency(params.version, principal, options))
      : await this.commands.execute(new PublishChange({ restore: params.version }, principal, options));
    return changeReply(submitted, principal, this.queries);
  }
}
