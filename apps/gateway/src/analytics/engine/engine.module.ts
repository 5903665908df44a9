import { Module } from '@nestjs/common';
import { Reports } from './report-runner';

@Module({ providers: [Reports], exports: [Reports] })
export class ReportingModule {}
