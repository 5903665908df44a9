import { Module } from '@nestjs/common';
import { ReportingModule } from '../../analytics/engine/engine.module';
import { FeedController } from './feed.controller';
import { LookerSettingsController } from './looker-settings.controller';

@Module({ imports: [ReportingModule], controllers: [LookerSettingsController, FeedController] })
export class LookerStudioModule {}
