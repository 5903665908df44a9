import { Module } from '@nestjs/common';
import { AccountModule } from './accounts/workspaces/account.module';
import { AuditModule } from './analytics/audit/audit.module';
import { SetAsideItems } from './analytics/audit/set-aside';
import { AccountPlanController } from './analytics/billing-figures/account-plan.controller';
import { AccountPlans } from './analytics/billing-figures/account-plans';
import { RevenueMetricsController } from './analytics/billing-figures/revenue-metrics.controller';
import { FxRates } from './analytics/currencies/fx-rates';
import { CustomersController } from './analytics/customers/customers.controller';
import { PlanGroups } from './analytics/plans/plan-groups';
import { Plans } from './analytics/plans/plans';
import { QueryRunner } from './analytics/query/query-runner';
import { Segments } from './analytics/segments/segments';
import { DashboardController } from './edge/dashboard/dashboard.controller';
import { DocsController } from './edge/openapi/docs.controller';
import { OpenApi } from './edge/openapi/openapi';
import { EntitlementsModule } from './entitlements/entitlements.module';
import * as csvExports from './analytics/exports/exports.controller';
import { EcbDownload } from './analytics/currencies/ecb-download';
import { FxRatesController } from './analytics/currencies/fx-rates.controller';
import { HubSpotModule } from './outbound/hubspot/hubspot.module';
import { DeliveryModule } from './outbound/delivery.module';
import { McpController } from './edge/mcp/mcp.controller';
import { LookerStudioModule } from './outbound/looker-studio/looker-studio.module';
import { NotificationsModule } from './outbound/notifications/notifications.module';
import { DueWork } from './edge/test-clock/due-work';
import { SetAsideController } from './analytics/audit/set-aside.controller';
import { TestClockController } from './edge/test-clock/test-clock.controller';
import { PeopleModule } from './accounts/people/people.module';
import { PlanGroupsController } from './analytics/plans/plan-groups.controller';
import { PlansController } from './analytics/plans/plans.controller';
import { QueryController } from './analytics/query/query.controller';
import { ReportEngineModule } from './analytics/engine/engine.module';
import * as reports from './analytics/reports';
import { SegmentsController } from './analytics/segments/segments.controller';

@Module({
  imports: [
    ReportEngineModule,
    AuditModule,
    AccountModule,
    PeopleModule,
    DeliveryModule,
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
  providers: [
    OpenApi,
    EcbDownload,
    DueWork,
    Plans,
    PlanGroups,
    Segments,
    FxRates,
    AccountPlans,
    QueryRunner,
    SetAsideItems,
  ],
})
export class GatewayModule {}
