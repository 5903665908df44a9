import { Module } from '@nestjs/common';
import { BoostsController } from './boosts.controller';
import { Boosts } from './boosts.service';
import { Expiries } from './expiries';
import { FeaturesController } from './features.controller';
import { Features } from './features.service';
import { GrantsController } from './grants.controller';
import { Grants } from './grants.service';
import { HistoryController } from './history.controller';
import { EntitlementHistory } from './history.service';
import { HoldersController } from './holders.controller';
import { Holders } from './holders.service';
import { PackagesController } from './packages.controller';
import { Packages } from './packages.service';
import { UsageController } from './usage.controller';
import { FeatureUsage } from './usage.service';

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
  providers: [Expiries, Features, Packages, Boosts, Holders, FeatureUsage, EntitlementHistory, Grants],
})
export class EntitlementsModule {}
