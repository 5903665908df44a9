import { type INestApplication, Injectable } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { SESSION_COOKIE } from '#platform/access';
import { ErrorBody } from '#platform/http';
import { LIMITS } from '#domain/records';

const DESCRIPTION = `Billing history in; exact MRR movements, churn and cohorts out.

Amounts are whole minor units (cents). Rates are percentages, and a ratio over zero is null. Every route also
answers under \`/v1\`. A request may hold ${LIMITS.rowsPerRequest} rows and ${LIMITS.bytesPerRequest / 1024 / 1024} MiB.`;

/** The OpenAPI document, generated from the routes and their types when it is first asked for. */
@Injectable()
export class OpenApi {
  private app: INestApplication | undefined;
  private generated: OpenAPIObject | undefined;

  describe(app: INestApplication): void {
    this.app = app;
  }

  get document(): OpenAPIObject {
    if (!this.app) throw new Error('No application has been described');
    return (this.generated ??= generate(this.app));
  }
}

function generate(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('Runrate')
    .setDescription(DESCRIPTION)
    .setVersion('1')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key' })
    .addCookieAuth(SESSION_COOKIE)
    .addSecurityRequirements('bearer')
    .addSecurityRequirements('cookie')
    .addGlobalResponse({ status: 'default', description: 'An error', type: ErrorBody })
    .build();
  return SwaggerModule.createDocument(app, base, {
    extraModels: [ErrorBody],
    operationIdFactory: (controller, method) => `${controller.replace(/Controller$/, '')}_${method}`,
  });
}
