import { Module } from '@nestjs/common';
import { Reports } from '../reporting/report-context';
import { FeedController } from './feed.controller';
import { LookerSettingsController } from './looker-settings.controller';

@Module({ controllers: [LookerSettingsController, FeedController], providers: [Reports] })
export class LookerStudioModule {}
