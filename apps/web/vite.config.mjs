import path from 'node:path';
import { defineConfig } from 'vite';

const root = import.meta.dirname;

export default defineConfig({
  root,
  logLevel: 'warn',
  // The same exponents as the server's, from the source, so that this build need not wait for that one.
  resolve: { alias: { '#domain/money': path.join(root, '../../libs/domain/money/index.ts') } },
  build: {
    outDir: path.join(root, '../../dist/apps/web'),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 700,
    license: { fileName: 'licenses.md' },
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
});
