import { Module } from '@nestjs/common';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import { StorageModule } from '#skeleton/service';
import { ApprovalsController } from './adapters/approvals.controller.js';
import { DecisionsController } from './adapters/decisions.controller.js';
import { EventTailController } from './adapters/event-tail.controller.js';
import { GroupCommit } from './adapters/group-commit.js';
import { GuidanceController } from './adapters/guidance/guidance.controller.js';
import { LogController } from './adapters/log.controller.js';
import { migrations } from './adapters/migrations.js';
import { ModelLoader } from './adapters/model-loader.js';
import { PostgresApprovalStore } from './adapters/postgres-approval-store.js';
import { PostgresDecisionLog } from './adapters/postgres-decision-log.js';
import { PostgresTallyStore } from './adapters/postgres-tally-store.js';
import { RegistryModel } from './adapters/registry-model.js';
import { PostgresReplayStore } from './adapters/replay/postgres-replay-store.js';
import { ReplaysController } from './adapters/replay/replays.controller.js';
import { ThreadedReplayer } from './adapters/replay/threaded-replayer.js';
import { PostgresGraph } from './adapters/relationships/postgres-graph.js';
import { PostgresRelationshipStore } from './adapters/relationships/postgres-relationship-store.js';
import { RelationshipsController } from './adapters/relationships/relationships.controller.js';
import { Retention } from './adapters/retention.js';
import { Webhook } from './adapters/webhook.js';
import { ApprovalDesk } from './application/approval-desk.js';
import { ApprovalExpiry } from './application/approval-expiry.js';
import { AuthorizeHandler } from './application/authorize.js';
import { CastVoteHandler } from './application/cast-vote.js';
import { DecideBatchHandler } from './application/decide-batch.js';
import { DecideHandler } from './application/decide.js';
import { DecisionWriter } from './application/decision-writer.js';
import { EvaluatePolicyHandler } from './application/evaluate-policy.js';
import { ApprovalStore, CurrentModel, DecisionLog, DecisionQueue, TallyStore } from './application/ports.js';
import { ListApprovalsHandler, ReadApprovalHandler } from './application/read-approvals.js';
import { ExportDecisionsHandler, ListDecisionsHandler, ReadDecisionHandler } from './application/read-log.js';
import { ReconcileHandler } from './application/reconcile.js';
import { ChangeRelationshipsHandler } from './application/relationships/change-relationships.js';
import { RelationshipGraph, RelationshipStore } from './application/relationships/ports.js';
import {
  ListRelationshipEventsHandler,
  ListRelationshipsHandler,
} from './application/relationships/read-relationships.js';
import { CancelReplayHandler } from './application/replay/cancel-replay.js';
import { Replayer, ReplayStore } from './application/replay/ports.js';
import { ListReplaysHandler, ReadReplayHandler } from './application/replay/read-replays.js';
import { ReplayRunner } from './application/replay/replay-runner.js';
import { StartReplayHandler } from './application/replay/start-replay.js';
import { DraftEngines, TryDecisionHandler } from './application/try-decision.js';
import { guidanceProviders } from './guidance.providers.js';

@Module({
  imports: [StorageModule.for({ service: 'evaluator', migrations })],
  controllers: [
    ApprovalsController,
    DecisionsController,
    EventTailController,
    GuidanceController,
    LogController,
    RelationshipsController,
    ReplaysController,
  ],
  providers: [
    { provide: ApprovalStore, useClass: PostgresApprovalStore },
    { provide: CurrentModel, useClass: RegistryModel },
    { provide: DecisionLog, useClass: PostgresDecisionLog },
    { provide: DecisionQueue, useClass: GroupCommit },
    { provide: DraftEngines, useClass: BuiltinEngineFactory },
    { provide: Replayer, useClass: ThreadedReplayer },
    { provide: ReplayStore, useClass: PostgresReplayStore },
    { provide: RelationshipGraph, useClass: PostgresGraph },
    { provide: RelationshipStore, useClass: PostgresRelationshipStore },
    { provide: TallyStore, useClass: PostgresTallyStore },
    ApprovalDesk,
    ApprovalExpiry,
    DecisionWriter,
    ModelLoader,
    ReplayRunner,
    Retention,
    Webhook,
    AuthorizeHandler,
    CancelReplayHandler,
    CastVoteHandler,
    ChangeRelationshipsHandler,
    DecideBatchHandler,
    DecideHandler,
    EvaluatePolicyHandler,
    ExportDecisionsHandler,
    ListApprovalsHandler,
    ListDecisionsHandler,
    ListRelationshipEventsHandler,
    ListRelationshipsHandler,
    ListReplaysHandler,
    ReadApprovalHandler,
    ReadDecisionHandler,
    ReadReplayHandler,
    ReconcileHandler,
    StartReplayHandler,
    TryDecisionHandler,
    ...guidanceProviders,
  ],
})
export class EvaluatorModule {}
