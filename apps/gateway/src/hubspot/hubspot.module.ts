import { Module } from '@nestjs/common';
import { Reports } from '../reporting/report-context';
import { HubSpotSettings } from './hubspot-settings';
import { HubSpotSync } from './hubspot-sync';
import { HubSpotController } from './hubspot.controller';

@Module({ controllers: [HubSpotController], providers: [Reports, HubSpotSettings, HubSpotSync] })
export class HubSpotModule {}
