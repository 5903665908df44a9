import { Module } from '@nestjs/common';
import { ReportEngineModule } from '../../analytics/engine/engine.module';
import { HubSpotSettings } from './hubspot-settings';
import { HubSpotSync } from './hubspot-sync';
import { HubSpotController } from './hubspot.controller';

@Module({
  imports: [ReportEngineModule],
  controllers: [HubSpotController],
  providers: [HubSpotSettings, HubSpotSync],
})
export class HubSpotModule {}
