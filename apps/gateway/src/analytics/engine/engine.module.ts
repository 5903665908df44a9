import { Module } from '@nestjs/common';
import { ReportRunner } from './report-runner';

@Module({ providers: [ReportRunner], exports: [ReportRunner] })
export class ReportEngineModule {}
