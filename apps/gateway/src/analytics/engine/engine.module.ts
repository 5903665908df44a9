import { Module } from '@nestjs/common';
import { Reports } from './reports';

@Module({ providers: [Reports], exports: [Reports] })
export class ReportingModule {}
