// Bundles the extension, the worker, the command line and the webviews into dist/.
import { chmod, rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { importSource, NODE_BUNDLE } from './bundle.mjs';

await rm('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...NODE_BUNDLE,
    entryPoints: { cli: 'src/cli/main.ts' },
    outdir: 'dist',
    banner: { js: '#!/usr/bin/env node' },
  }),
]);
await chmod('dist/cli.js', 0o755);
