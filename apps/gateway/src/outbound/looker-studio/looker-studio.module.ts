import { Module } from '@nestjs/common';
import { ReportEngineModule } from '../../analytics/engine/engine.module';
import { FeedController } from './feed.controller';
import { LookerFeed } from './looker-feed';
import { LookerSettings } from './looker-settings';
import { LookerSettingsController } from './looker-settings.controller';

@Module({
  imports: [ReportEngineModule],
  controllers: [LookerSettingsController, FeedController],
  providers: [LookerSettings, LookerFeed],
})
export class LookerStudioModule {}
