import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AccessGuard, ActivityLog, ApiKeys, Authenticator, Provenance, Workspaces } from '#libs/access';
import { Clock } from '#libs/clock';
import { CONFIG, type Config } from '#libs/config';
import { Database } from '#libs/database';
import { Metering } from '#libs/entitlements';
import { JobRunner } from '#libs/jobs';
import { Quotas } from '#libs/quotas';
import { Consistency } from '#libs/read-models';
import { Secrets } from '#libs/secrets';
import { HandlingModule } from './handling.module';
import { HealthChecks } from './health-checks';
import { HealthController } from './health.controller';
import { MetricsController } from './metrics.controller';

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
  HealthChecks,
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
      controllers: [HealthController, MetricsController],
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
