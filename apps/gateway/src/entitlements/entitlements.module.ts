import { Module } from '@nestjs/common';
import { BoostsController } from './boosts.controller';
import { Expiries } from './expiries';
import { FeaturesController } from './features.controller';
import { GrantsController } from './grants.controller';
import { HistoryController } from './history.controller';
import { HoldersController } from './holders.controller';
import { PackagesController } from './packages.controller';
import { UsageController } from './usage.controller';

@Module({
  controllers: [
    FeaturesController,
    PackagesController,
    BoostsController,
    HoldersController,
    UsageController,
    HistoryController,
    GrantsController,
  ],
  providers: [Expiries],
})
export class EntitlementsModule {}
