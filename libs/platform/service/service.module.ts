import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AccessGuard, ActivityLog, ApiKeys, Authenticator, Provenance, Workspaces } from '#platform/access';
import { Clock } from '#platform/clock';
import { CONFIG, type Config } from '#platform/config';
import { Database } from '#platform/database';
import { Metering } from '#platform/entitlements';
import { JobRunner } from '#platform/jobs';
import { Quotas } from '#platform/quotas';
import { Consistency } from '#platform/read-models';
import { Secrets } from '#platform/secrets';
import { HandlingModule } from './handling.module';
import { Probes } from './probes';
import { HealthController } from './probes.controller';
import { PrometheusController } from './prometheus.controller';

export interface Installation {
  config: Config;
  database: Database;
  clock: Clock;
}

const SHARED = [
  ApiKeys,
  Workspaces,
  Provenance,
  ActivityLog,
  Consistency,
  Probes,
  JobRunner,
  Metering,
  Quotas,
];

/** What every service has: the database, the clock, the access check and the health and metrics routes. */
@Module({})
export class ServiceModule {
  static hosting(apps: (Type | DynamicModule)[], { config, database, clock }: Installation): DynamicModule {
    return {
      module: ServiceModule,
      global: true,
      imports: [...apps, HandlingModule],
      controllers: [HealthController, PrometheusController],
      providers: [
        { provide: CONFIG, useValue: config },
        { provide: Database, useValue: database },
        { provide: Clock, useValue: clock },
        {
          provide: Secrets,
          inject: [Workspaces],
          useFactory: async (workspaces: Workspaces) =>
            Secrets.open(database, await workspaces.operatorId(), config),
        },
        { provide: APP_GUARD, useClass: AccessGuard },
        Authenticator,
        ...SHARED,
      ],
      exports: [CONFIG, Database, Clock, Secrets, ...SHARED],
    };
  }
}
