import { Module } from '@nestjs/common';
import { AccountModule } from './account/account.module';
import { AuditModule } from './audit/audit.module';
import { AccountPlanController } from './billing-figures/account-plan.controller';
import { RevenueMetricsController } from './billing-figures/revenue-metrics.controller';
import { CustomersController } from './customers/customers.controller';
import { DashboardController } from './dashboard/dashboard.controller';
import { DocsController } from './docs/docs.controller';
import { OpenApi } from './docs/openapi';
import { EntitlementsModule } from './entitlements/entitlements.module';
import * as csvExports from './exports/exports.controller';
import { EcbDownload } from './fx/ecb-download';
import { FxRatesController } from './fx/fx-rates.controller';
import { HubSpotModule } from './hubspot/hubspot.module';
import { IntegrationsModule } from './integrations/integrations.module';
import { McpController } from './mcp/mcp.controller';
import { LookerStudioModule } from './looker-studio/looker-studio.module';
import { NotificationsModule } from './notifications/notifications.module';
import { DueWork } from './operations/due-work';
import { SetAsideController } from './operations/set-aside.controller';
import { TestClockController } from './operations/test-clock.controller';
import { PeopleModule } from './people/people.module';
import { PlanGroupsController } from './plan-groups/plan-groups.controller';
import { PlansController } from './plans/plans.controller';
import { QueryController } from './query/query.controller';
import { ReportingModule } from './reporting/reporting.module';
import * as reports from './reports';
import { SegmentsController } from './segments/segments.controller';

@Module({
  imports: [
    ReportingModule,
    AuditModule,
    AccountModule,
    PeopleModule,
    IntegrationsModule,
    NotificationsModule,
    EntitlementsModule,
    HubSpotModule,
    LookerStudioModule,
  ],
  controllers: [
    ...Object.values(reports),
    ...Object.values(csvExports),
    CustomersController,
    PlansController,
    PlanGroupsController,
    SegmentsController,
    FxRatesController,
    RevenueMetricsController,
    AccountPlanController,
    QueryController,
    McpController,
    SetAsideController,
    TestClockController,
    DocsController,
    DashboardController,
  ],
  providers: [OpenApi, EcbDownload, DueWork],
})
export class GatewayModule {}
