import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { Logger, SETTINGS, type Settings } from '#skeleton/runtime';
import { AnalyticsController } from './adapters/analytics.controller.js';
import { DuckDbWarehouse } from './adapters/duckdb/warehouse.js';
import { Mirror } from './application/mirror.js';
import { ListRecommendationsHandler } from './application/list-recommendations.js';
import { Warehouse } from './application/ports.js';
import { ReadReportHandler } from './application/read-report.js';

function warehouseFor(settings: Settings, logger: Logger): Warehouse {
  const folder = join(settings.BYLAW_DATA_DIR, 'analytics');
  return new DuckDbWarehouse({ folder, megabytes: settings.BYLAW_ANALYTICS_MEMORY, logger });
}

@Module({
  controllers: [AnalyticsController],
  providers: [
    { provide: Warehouse, inject: [SETTINGS, Logger], useFactory: warehouseFor },
    Mirror,
    ListRecommendationsHandler,
    ReadReportHandler,
  ],
})
export class AnalyticsModule {}
