import { Controller, Get, Header } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { Public } from '#platform/access';
import { Database } from '#platform/database';
import { lagOf } from '#platform/log';
import { collectProcessMetrics, gauge, prometheusRegistry } from '#platform/telemetry';
import { Probes } from './probes';

@ApiExcludeController()
@Public()
@Controller('metrics')
export class PrometheusController {
  constructor(database: Database, checks: Probes) {
    collectProcessMetrics();
    // Every service reports the lag, so that it is still seen when no projector runs.
    gauge('projection_lag_events', 'Events in the log that reports do not show yet', async (lag) =>
      lag.set(await database.asScheduler((tx) => lagOf(tx, 'projections'))),
    );
    gauge(
      'health_check',
      '1 while the check passes',
      async (health) => {
        for (const { name, fault } of await checks.run()) health.set({ check: name }, fault === null ? 1 : 0);
      },
      ['check'],
    );
  }

  @Get()
  @Header('content-type', prometheusRegistry.contentType)
  metrics(): Promise<string> {
    return prometheusRegistry.metrics();
  }
}
