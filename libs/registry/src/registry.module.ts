import { Module, type DynamicModule } from '@nestjs/common';
import { regoBundle } from '#skeleton/policy/adapters';
import { StorageModule } from '#skeleton/service';
import { AuditController } from './adapters/audit.controller.js';
import { ConceptsController } from './adapters/concepts.controller.js';
import { DistributionController } from './adapters/distribution.controller.js';
import { DslController } from './adapters/dsl.controller.js';
import { migrations } from './adapters/migrations.js';
import { ThreadedPlanner } from './adapters/planning/threaded-planner.js';
import { PoliciesController } from './adapters/policies.controller.js';
import { PostgresModuleStore } from './adapters/postgres-module-store.js';
import { TypeOrmModelHistory, versionEntity } from './adapters/typeorm-model-history.js';
import { VersionGauge } from './adapters/version-gauge.js';
import { VersionsController } from './adapters/versions.controller.js';
import { WorkbenchController } from './adapters/workbench.controller.js';
import { BundleVersionHandler } from './application/bundle-version.js';
import { ChangePlanner } from './application/change-planner.js';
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
import { SourcePlanner } from './application/source-planner.js';
import { ReadModelHandler } from './application/read-model.js';
import { ReadVersionHandler } from './application/read-version.js';
import { RestoreInEmergencyHandler } from './application/restore-in-emergency.js';
import { PostgresProposalStore } from './proposals/adapters/postgres-proposal-store.js';
import { ProposalsController } from './proposals/adapters/proposals.controller.js';
import { CreateProposalHandler } from './proposals/application/create-proposal.js';
import { EraseFromProposalsHandler } from './proposals/application/erase-from-proposals.js';
import { ProposalStore } from './proposals/application/ports.js';
import { ProposalChecker } from './proposals/application/proposal-checker.js';
import { ProposalWriter } from './proposals/application/proposal-writer.js';
import { Proposer } from './proposals/application/proposer.js';
import { ListProposalsHandler, ReadProposalHandler } from './proposals/application/read-proposals.js';
import { ReviewProposalHandler } from './proposals/application/review-proposal.js';
import { WithdrawProposalHandler } from './proposals/application/withdraw-proposal.js';
import { TestsController } from './stored-tests/adapters/tests.controller.js';
import { CreateTestHandler } from './stored-tests/application/create-test.js';
import { DeleteTestHandler } from './stored-tests/application/delete-test.js';
import { ListTestsHandler } from './stored-tests/application/list-tests.js';
import { RunTestsHandler } from './stored-tests/application/run-tests.js';
import { TestRunner } from './stored-tests/application/test-runner.js';

@Module({
  imports: [StorageModule.for({ service: 'registry', migrations, entities: [versionEntity] })],
  controllers: [
    AuditController,
    ConceptsController,
    DistributionController,
    DslController,
    PoliciesController,
    ProposalsController,
    TestsController,
    VersionsController,
    WorkbenchController,
  ],
  providers: [
    { provide: ModelHistory, useClass: TypeOrmModelHistory },
    { provide: ModuleStore, useClass: PostgresModuleStore },
    { provide: ProposalStore, useClass: PostgresProposalStore },
    { provide: SourcePlanner, useClass: ThreadedPlanner },
    ChangePlanner,
    LatestModelCache,
    ModelDistribution,
    ModelWriter,
    ModuleBuilder,
    ProposalChecker,
    ProposalWriter,
    Proposer,
    TestRunner,
    VersionGauge,
    BundleVersionHandler,
    CreateConceptHandler,
    CreateProposalHandler,
    CreateTestHandler,
    DefineConceptsHandler,
    DeleteConceptHandler,
    DeleteTestHandler,
    DiffVersionsHandler,
    EraseFromProposalsHandler,
    ListProposalsHandler,
    ListTestsHandler,
    ListVersionsHandler,
    PatchConceptHandler,
    PlanDraftHandler,
    PreviewChangeHandler,
    PublishChangeHandler,
    ReadModelHandler,
    ReadProposalHandler,
    ReadVersionHandler,
    RestoreInEmergencyHandler,
    ReviewProposalHandler,
    RunTestsHandler,
    WithdrawProposalHandler,
  ],
})
export class RegistryModule {
  static register({ compiler }: Pick<OpaTools, 'compiler'>): DynamicModule {
    const tools: OpaTools = { compiler, bundle: regoBundle };
    return { module: RegistryModule, providers: [{ provide: OpaTools, useValue: tools }] };
  }
}
