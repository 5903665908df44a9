// Prints every route that the built server mounts, documented or not.
import 'reflect-metadata';
import { openInstallation } from '../../dist/apps/cli/src/installation/open.js';
import { SERVICES } from '../../dist/apps/cli/src/serve/flags.js';
import { composeServices } from '../../dist/apps/cli/src/serve/host.js';
import config from '../../dist/libs/platform/config/index.js';

const settings = config.readConfig(process.env);
const app = await composeServices(
  SERVICES,
  await openInstallation(settings, settings.databaseUrl, { defer() {} }),
);
const routes = [];
app
  .getHttpAdapter()
  .getInstance()
  .addHook('onRoute', ({ method, url }) => routes.push(...[method].flat().map((one) => [one, url])));
await app.init();
process.stdout.write(JSON.stringify(routes), () => process.exit(0));
