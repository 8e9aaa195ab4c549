import { Injectable } from '@nestjs/common';
import { Metrics } from '#skeleton/runtime';
import { ModelHistory } from '../application/ports.js';

/** An evaluator that is cut off cannot know how far it lags. Comparing its version with this one tells. */
@Injectable()
export class VersionGauge {
  constructor(history: ModelHistory, metrics: Metrics) {
    metrics.gauge({ name: 'bylaw_published_version', help: 'The latest version of the model.' }, async () => [
      [{}, (await history.latest()).semanticVersion],
    ]);
  }
}
