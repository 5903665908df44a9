import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { FORWARDED_CONTROLLERS, ForwardingInterceptor } from './forwarding.interceptor';
import { type ForwardedService, ServiceClient } from './service-client';

/** For a gateway that runs alone. The others' routes stay mounted, so that guards and OpenAPI cover them too. */
@Module({})
export class ForwardingModule {
  static of(controllers: Record<ForwardedService, Type[]>): DynamicModule {
    const owners = Object.entries(controllers).flatMap(([service, types]) =>
      types.map((type) => [type, service] as const),
    );
    return {
      module: ForwardingModule,
      providers: [
        ServiceClient,
        { provide: FORWARDED_CONTROLLERS, useValue: new Map(owners) },
        { provide: APP_INTERCEPTOR, useClass: ForwardingInterceptor },
      ],
    };
  }
}
