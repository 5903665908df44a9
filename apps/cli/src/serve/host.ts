import { networkInterfaces } from 'node:os';
import type { DynamicModule, INestApplication, Type } from '@nestjs/common';
import { BILLING_CONTROLLERS, BillingModule, BillingServiceModule } from '#apps/billing';
import { ForwardingModule, GatewayModule, OpenApi, OwnerSetup } from '#apps/gateway';
import { INGESTION_CONTROLLERS, IngestionModule, IngestionRoutesModule, RelayModule } from '#apps/ingestion';
import { ProjectorModule, startConsumer } from '#apps/projector';
import { Provenance } from '#platform/access';
import type { Config } from '#platform/config';
import { createServer } from '#platform/http';
import { Probes, type Installation, ServiceModule } from '#platform/service';
import { logger, startTracing } from '#platform/telemetry';
import type { Lifetime } from '../installation/lifetime';
import type { ServiceName } from './flags';
import { checkSiblings } from './split';

/** Runs these services in this process, and returns an address at which this machine can reach them. */
export async function hostServices(
  services: readonly ServiceName[],
  installation: Installation,
  lifetime: Lifetime,
): Promise<string> {
  const { config, database } = installation;
  const name = services.length === 1 ? `runrate-${services.join()}` : 'runrate';
  logger.setBindings({ service: name });
  lifetime.defer(await startTracing(name));

  const app = await composeServices(services, installation);
  lifetime.defer(() => app.close());
  if (services.includes('projector') && config.kafka)
    await startConsumer(app, config.kafka, services.length === 1);
  checkSiblings(app.get(Probes));
  const url = await listen(app, config);

  if (services.includes('gateway')) {
    app.get(Provenance).listeningAt = url;
    const link = await app.get(OwnerSetup).newLink();
    if (link) console.log(`To become the owner, open this link within a day. It works once: ${link}\n`);
  }
  const forwardedTo = services.filter((service) => service === 'ingestion' || service === 'billing');
  if (forwardedTo.length > 0) {
    await database.sessions.announce(forwardedTo, addressForOtherMachines(url, config.host));
    lifetime.defer(() => database.sessions.withdraw());
  }
  return url;
}

/** An application that does not listen yet. */
export async function composeServices(
  services: readonly ServiceName[],
  installation: Installation,
): Promise<INestApplication> {
  const { config } = installation;
  const app = await createServer(ServiceModule.hosting(modulesOf(services, config), installation), config);
  if (services.includes('gateway')) app.get(OpenApi).describe(app);
  return app;
}

function modulesOf(services: readonly ServiceName[], { kafka }: Config): (Type | DynamicModule)[] {
  const modules: Record<ServiceName, (Type | DynamicModule)[]> = {
    ingestion: kafka ? [IngestionModule, RelayModule.to(kafka)] : [IngestionModule],
    projector: [kafka ? ProjectorModule.readingKafka() : ProjectorModule.readingTheLog()],
    billing: [BillingServiceModule],
    gateway:
      services.length > 1
        ? [GatewayModule]
        : [
            GatewayModule,
            IngestionRoutesModule,
            BillingModule,
            ForwardingModule.of({ ingestion: INGESTION_CONTROLLERS, billing: BILLING_CONTROLLERS }),
          ],
  };
  return services.flatMap((service) => modules[service]);
}

async function listen(app: INestApplication, { host, port }: Config): Promise<string> {
  try {
    await app.listen(port, host);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw cause;
    throw new Error(`Port ${port} is in use. Stop what is listening there, or set PORT.`, { cause });
  }
  return app.getUrl();
}

function addressForOtherMachines(url: string, host: string): string {
  const isEveryInterface = host === '0.0.0.0' || host === '::';
  const outward = Object.values(networkInterfaces())
    .flat()
    .find((entry) => entry?.family === 'IPv4' && !entry.internal);
  return isEveryInterface && outward ? `http://${outward.address}:${new URL(url).port}` : url;
}
