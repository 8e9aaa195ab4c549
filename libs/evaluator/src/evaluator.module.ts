import { Module } from '@nestjs/common';
import { GuidanceController, guidanceProviders, RuleNotesCache, RuleSource } from '#guidance';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import { StorageModule } from '#skeleton/service';
import { ApprovalsController } from './approvals/adapters/approvals.controller.js';
import { approvalProviders } from './approvals/approvals.providers.js';
import { AuditController } from './audit/adapters/audit.controller.js';
import { auditProviders } from './audit/audit.providers.js';
import { DecisionsController } from './decisions/adapters/decisions.controller.js';
import { PooledComputations } from './decisions/adapters/threads/pooled-computations.js';
import { ComputationRunner, ComputationThreads } from './decisions/application/computation-runner.js';
import { AuthorizeHandler } from './decisions/application/authorize.js';
import { DecideBatchHandler } from './decisions/application/decide-batch.js';
import { DecideHandler } from './decisions/application/decide.js';
import { DecisionDrafter } from './decisions/application/decision-drafter.js';
import { EvaluatePolicyHandler } from './decisions/application/evaluate-policy.js';
import { ReconcileHandler } from './decisions/application/reconcile.js';
import { RuleNotes } from './decisions/application/rule-notes.js';
import { DraftEngines, TryDecisionHandler } from './decisions/application/try-decision.js';
import { ImpactController } from './impact/adapters/impact.controller.js';
import { FindUnseenNamesHandler } from './impact/application/find-unseen-names.js';
import { NameFinder } from './impact/application/name-finder.js';
import { ReadImpactHandler } from './impact/application/read-impact.js';
import { StartImpactHandler } from './impact/application/start-impact.js';
import { HistoryController } from './history/adapters/history.controller.js';
import { historyProviders } from './history/history.providers.js';
import { EventTailController } from './log/adapters/event-tail.controller.js';
import { GroupCommit } from './log/adapters/group-commit.js';
import { LogController } from './log/adapters/log.controller.js';
import { PostgresDecisionLog } from './log/adapters/postgres-decision-log.js';
import { Retention } from './log/adapters/retention.js';
import { DecisionWriter } from './log/application/decision-writer.js';
import { DecisionLog, DecisionQueue } from './log/application/ports.js';
import { LogView } from './log/application/log-view.js';
import { ExportDecisionsHandler, ListDecisionsHandler, ReadDecisionHandler } from './log/application/read-log.js';
import { migrations } from './migrations.js';
import { BuiltinTools } from './model-tests/adapters/builtin-tools.js';
import { ModelTestsController } from './model-tests/adapters/model-tests.controller.js';
import { LocalTools } from './model-tests/application/local-evaluator.js';
import { RunTestFilesHandler } from './model-tests/application/run-test-files.js';
import { TestOfDecisionHandler } from './model-tests/application/test-of-decision.js';
import { GuidanceRuleSource } from './model/adapters/guidance-rule-source.js';
import { ModelLoader } from './model/adapters/model-loader.js';
import { RegistryModel } from './model/adapters/registry-model.js';
import { ModelSource } from './model/application/ports.js';
import { PostgresEscalationStore } from './notifications/adapters/postgres-escalation-store.js';
import { Webhook } from './notifications/adapters/webhook.js';
import { EscalationStore } from './notifications/application/ports.js';
import { PostgresGraph } from './relationships/adapters/postgres-graph.js';
import { PostgresRelationshipStore } from './relationships/adapters/postgres-relationship-store.js';
import { RelationshipsController } from './relationships/adapters/relationships.controller.js';
import { ChangeRelationshipsHandler } from './relationships/application/change-relationships.js';
import { RelationshipGraph, RelationshipStore } from './relationships/application/ports.js';
import {
  ListRelationshipEventsHandler,
  ListRelationshipsHandler,
} from './relationships/application/read-relationships.js';
import { PostgresReplayStore } from './replay/adapters/postgres-replay-store.js';
import { ReplaysController } from './replay/adapters/replays.controller.js';
import { ThreadedReplayer } from './replay/adapters/threaded-replayer.js';
import { CancelReplayHandler } from './replay/application/cancel-replay.js';
import { Replayer, ReplayStore } from './replay/application/ports.js';
import { ListReplaysHandler, ReadReplayHandler } from './replay/application/read-replays.js';
import { ReplayRunner } from './replay/application/replay-runner.js';
import { StartReplayHandler } from './replay/application/start-replay.js';
import { TablesController } from './tables/adapters/tables.controller.js';
import { CountRowHitsHandler } from './tables/application/count-row-hits.js';
import { EvaluateTableHandler } from './tables/application/evaluate-table.js';

@Module({
  imports: [StorageModule.for({ service: 'evaluator', migrations })],
  controllers: [
    ApprovalsController,
    AuditController,
    DecisionsController,
    EventTailController,
    GuidanceController,
    ImpactController,
    HistoryController,
    LogController,
    ModelTestsController,
    RelationshipsController,
    ReplaysController,
    TablesController,
  ],
  providers: [
    { provide: ModelSource, useClass: RegistryModel },
    { provide: ComputationThreads, useClass: PooledComputations },
    { provide: DecisionLog, useClass: PostgresDecisionLog },
    { provide: DecisionQueue, useClass: GroupCommit },
    { provide: DraftEngines, useClass: BuiltinEngineFactory },
    { provide: LocalTools, useClass: BuiltinTools },
    { provide: Replayer, useClass: ThreadedReplayer },
    { provide: ReplayStore, useClass: PostgresReplayStore },
    { provide: RelationshipGraph, useClass: PostgresGraph },
    { provide: RelationshipStore, useClass: PostgresRelationshipStore },
    { provide: EscalationStore, useClass: PostgresEscalationStore },
    ComputationRunner,
    DecisionDrafter,
    DecisionWriter,
    LogView,
    ModelLoader,
    NameFinder,
    ReplayRunner,
    Retention,
    Webhook,
    AuthorizeHandler,
    CancelReplayHandler,
    ChangeRelationshipsHandler,
    CountRowHitsHandler,
    DecideBatchHandler,
    DecideHandler,
    EvaluatePolicyHandler,
    EvaluateTableHandler,
    ExportDecisionsHandler,
    FindUnseenNamesHandler,
    ListDecisionsHandler,
    ListRelationshipEventsHandler,
    ListRelationshipsHandler,
    ListReplaysHandler,
    ReadDecisionHandler,
    ReadImpactHandler,
    ReadReplayHandler,
    ReconcileHandler,
    RunTestFilesHandler,
    StartImpactHandler,
    StartReplayHandler,
    TestOfDecisionHandler,
    TryDecisionHandler,
    { provide: RuleNotes, useExisting: RuleNotesCache },
    { provide: RuleSource, useClass: GuidanceRuleSource },
    ...approvalProviders,
    ...auditProviders,
    ...guidanceProviders,
    ...historyProviders,
  ],
})
export class EvaluatorModule {}
