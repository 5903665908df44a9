import type { INestApplication } from '@nestjs/common';
import type { KafkaSettings } from '#platform/config';
import { Database } from '#platform/database';
import { BatchTransport } from '#platform/kafka';
import { Probes } from '#platform/service';

/** `gatesReadiness` is for a projector that runs alone; a process that also takes imports is of use without Kafka. */
export async function startConsumer(
  app: INestApplication,
  kafka: KafkaSettings,
  gatesReadiness: boolean,
): Promise<void> {
  // A group of its own for each database, so that another installation or a restored copy takes no partitions.
  const groupId = `runrate.projector.${await app.get(Database).identity()}`;
  const transport = new BatchTransport(kafka, groupId);
  app.get(Probes).add({
    name: 'consumer',
    gatesReadiness,
    probe() {
      if (transport.fault !== null) throw new Error(transport.fault);
    },
  });
  app.connectMicroservice({ strategy: transport });
  await app.startAllMicroservices();
}
