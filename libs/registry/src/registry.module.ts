import { Module, type DynamicModule } from '@nestjs/common';
import { regoBundle } from '#skeleton/policy/adapters';
import { StorageModule } from '#skeleton/service';
import { AuditController } from './adapters/audit.controller.js';
import { ConceptsController } from './adapters/concepts.controller.js';
import { DistributionController } from './adapters/distribution.controller.js';
import { DslController } from './adapters/dsl.controller.js';
import { migrations } from './adapters/migrations.js';
import { PoliciesController } from './adapters/policies.controller.js';
import { PostgresModuleStore } from './adapters/postgres-module-store.js';
import { TypeOrmModelHistory, versionEntity } from './adapters/typeorm-model-history.js';
import { VersionGauge } from './adapters/version-gauge.js';
import { VersionsController } from './adapters/versions.controller.js';
import { WorkbenchController } from './adapters/workbench.controller.js';
import { BundleVersionHandler } from './application/bundle-version.js';
import { LatestModelCache } from './application/latest-model-cache.js';
import { CreateConceptHandler } from './application/create-concept.js';
import { DefineConceptsHandler } from './application/define-concepts.js';
import { DeleteConceptHandler } from './application/delete-concept.js';
import { DiffVersionsHandler } from './application/diff-versions.js';
import { ModelDistribution } from './application/distribution.js';
import { ListVersionsHandler } from './application/list-versions.js';
import { ModelWriter } from './application/model-writer.js';
import { ModuleBuilder } from './application/module-builder.js';
import { PatchConceptHandler } from './application/patch-concept.js';
import { PlanDraftHandler } from './application/plan-draft.js';
import { ModelHistory, ModuleStore, OpaTools } from './application/ports.js';
import { PreviewChangeHandler } from './application/preview-change.js';
import { PublishChangeHandler } from './application/publish-change.js';
import { ReadModelHandler } from './application/read-model.js';
import { ReadVersionHandler } from './application/read-version.js';
import { RestoreVersionHandler } from './application/restore-version.js';

@Module({
  imports: [StorageModule.for({ service: 'registry', migrations, entities: [versionEntity] })],
  controllers: [
    AuditController,
    ConceptsController,
    DistributionController,
    DslController,
    PoliciesController,
    VersionsController,
    WorkbenchController,
  ],
  providers: [
    { provide: ModelHistory, useClass: TypeOrmModelHistory },
    { provide: ModuleStore, useClass: PostgresModuleStore },
    LatestModelCache,
    ModelDistribution,
    ModelWriter,
    ModuleBuilder,
    VersionGauge,
    BundleVersionHandler,
    CreateConceptHandler,
    DefineConceptsHandler,
    DeleteConceptHandler,
    DiffVersionsHandler,
    ListVersionsHandler,
    PatchConceptHandler,
    PlanDraftHandler,
    PreviewChangeHandler,
    PublishChangeHandler,
    ReadModelHandler,
    ReadVersionHandler,
    RestoreVersionHandler,
  ],
})
export class RegistryModule {
  static register({ compiler }: Pick<OpaTools, 'compiler'>): DynamicModule {
    const tools: OpaTools = { compiler, bundle: regoBundle };
    return { module: RegistryModule, providers: [{ provide: OpaTools, useValue: tools }] };
  }
}
