import { Module } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { ActivityInterceptor } from '#platform/access';
import { QuotaInterceptor } from '#platform/quotas';
import { ConsistentReadInterceptor } from '#platform/read-models';

/** What surrounds a request where it is handled. It is imported last, so a gateway that forwards does none of it. */
@Module({
  providers: [QuotaInterceptor, ActivityInterceptor, ConsistentReadInterceptor].map((useClass) => ({
    provide: APP_INTERCEPTOR,
    useClass,
  })),
})
export class HandlingModule {}
