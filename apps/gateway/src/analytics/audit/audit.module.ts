import { Module } from '@nestjs/common';
import { LogWriter } from '#platform/log';
import { ReportEngineModule } from '../engine/engine.module';
import { ClosedMonths } from './closed-months';
import { ClosedMonthsController } from './closed-months.controller';
import { CorrectionsController } from './corrections.controller';
import { ExplainController } from './explain.controller';
import { Explainer } from './explainer';
import { StoredCorrections } from './stored-corrections';

@Module({
  imports: [ReportEngineModule],
  controllers: [ExplainController, CorrectionsController, ClosedMonthsController],
  providers: [LogWriter, ClosedMonths, StoredCorrections, Explainer],
})
export class AuditModule {}
