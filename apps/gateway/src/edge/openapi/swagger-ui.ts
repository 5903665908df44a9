import { readFile } from 'node:fs/promises';
import { StreamableFile } from '@nestjs/common';
import { notFound } from '#platform/http';
import { quoted } from '#domain/records';

const ASSET_TYPES = new Map([
  ['swagger-ui.css', 'text/css; charset=utf-8'],
  ['swagger-ui-bundle.js', 'text/javascript; charset=utf-8'],
  ['favicon-32x32.png', 'image/png'],
]);

export const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Runrate API</title>
  <link rel="icon" href="/docs/favicon-32x32.png">
  <link rel="stylesheet" href="/docs/swagger-ui.css">
  <main id="api"></main>
  <script src="/docs/swagger-ui-bundle.js"></script>
  <script src="/docs/start.js"></script>
</html>
`;

export const START_SCRIPT = `SwaggerUIBundle({ url: '/openapi.json', dom_id: '#api', deepLinking: true, docExpansion: 'none', tagsSorter: 'alpha', validatorUrl: null });`;

export async function swaggerAsset(name: string): Promise<StreamableFile> {
  const type = ASSET_TYPES.get(name);
  if (!type) throw notFound(`There is no file ${quoted(name)}`);
  return new StreamableFile(await readFile(require.resolve(`swagger-ui-dist/${name}`)), { type });
}
