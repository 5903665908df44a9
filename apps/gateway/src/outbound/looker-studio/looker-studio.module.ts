import { Module } from '@nestjs/common';
import { ReportEngineModule } from '../../analytics/engine/engine.module';
import { FeedController } from './feed.controller';
import { LookerSettingsController } from './looker-settings.controller';

@Module({ imports: [ReportEngineModule], controllers: [LookerSettingsController, FeedController] })
export class LookerStudioModule {}
