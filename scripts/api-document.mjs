// The OpenAPI document of the built server, with no database: Nest's preview mode reads routes and runs nothing.
import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { BillingServiceModule } from '#apps/billing';
import { GatewayModule, OpenApi } from '#apps/gateway';
import { IngestionModule } from '#apps/ingestion';
import { ServiceModule } from '#platform/service';

export async function apiDocument() {
  const root = ServiceModule.hosting([IngestionModule, BillingServiceModule, GatewayModule], {});
  const openApi = new OpenApi();
  openApi.describe(
    await NestFactory.create(root, new FastifyAdapter(), { preview: true, logger: ['error'] }),
  );
  return openApi.document;
}
