import { Module } from '@nestjs/common';
import { ReportingModule } from '../../analytics/engine/engine.module';
import { HubSpotSettings } from './hubspot-settings';
import { HubSpotSync } from './hubspot-sync';
import { HubSpotController } from './hubspot.controller';

@Module({
  imports: [ReportingModule],
  controllers: [HubSpotController],
  providers: [HubSpotSettings, HubSpotSync],
})
export class HubSpotModule {}
