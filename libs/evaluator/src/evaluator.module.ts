import { Module } from '@nestjs/common';
import { StorageModule } from '#skeleton/service';
import { ApprovalsController } from './adapters/approvals.controller.js';
import { DecisionsController } from './adapters/decisions.controller.js';
import { GroupCommit } from './adapters/group-commit.js';
import { LogController } from './adapters/log.controller.js';
import { migrations } from './adapters/migrations.js';
import { ModelLoader } from './adapters/model-loader.js';
import { PostgresApprovalStore } from './adapters/postgres-approval-store.js';
import { PostgresDecisionLog } from './adapters/postgres-decision-log.js';
import { PostgresTallyStore } from './adapters/postgres-tally-store.js';
import { RegistryModel } from './adapters/registry-model.js';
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

@Module({
  imports: [StorageModule.for({ service: 'evaluator', migrations })],
  controllers: [ApprovalsController, DecisionsController, LogController],
  providers: [
    { provide: ApprovalStore, useClass: PostgresApprovalStore },
    { provide: CurrentModel, useClass: RegistryModel },
    { provide: DecisionLog, useClass: PostgresDecisionLog },
    { provide: DecisionQueue, useClass: GroupCommit },
    { provide: TallyStore, useClass: PostgresTallyStore },
    ApprovalDesk,
    ApprovalExpiry,
    DecisionWriter,
    ModelLoader,
    Retention,
    Webhook,
    AuthorizeHandler,
    CastVoteHandler,
    DecideBatchHandler,
    DecideHandler,
    EvaluatePolicyHandler,
    ExportDecisionsHandler,
    ListApprovalsHandler,
    ListDecisionsHandler,
    ReadApprovalHandler,
    ReadDecisionHandler,
    ReconcileHandler,
  ],
})
export class EvaluatorModule {}
