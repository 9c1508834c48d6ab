// Bundles the extension, the worker, the command line, the library and the webviews into dist/.
import { chmod, cp, readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import * as z from 'zod';
import { bundleExtension } from './bundle-extension.mjs';
import { importSource, NODE_BUNDLE } from './bundle.mjs';
import { copyRuntime, THIS_PLATFORM } from './runtime.mjs';

const RELEASE = { minifySyntax: true, minifyWhitespace: true, metafile: true, legalComments: 'none' };

const PAGES = { ...RELEASE, outdir: 'dist/webview', bundle: true, minify: true, logLevel: 'warning' };

const builds = await Promise.all([
  bundleExtension(RELEASE),
  build({
    ...NODE_BUNDLE,
    ...RELEASE,
    entryPoints: { worker: 'src/worker/main.ts' },
    outdir: 'dist',
    sourcemap: 'linked',
  }),
  build({
    ...NODE_BUNDLE,
    ...RELEASE,
    entryPoints: { cli: 'src/cli/main.ts' },
    outdir: 'dist',
    banner: { js: '#!/usr/bin/env node' },
  }),
  // Its names stay legible, so that Node finds them for `import` as well as `require`.
  build({ ...NODE_BUNDLE, entryPoints: { library: 'src/library/main.ts' }, outdir: 'dist', metafile: true }),
  build({
    ...PAGES,
    entryPoints: ['webview/panel.tsx', 'webview/sidebar.tsx', 'webview/graph.tsx'],
    target: 'chrome130',
    loader: { '.ttf': 'file' },
  }),
  build({ ...NODE_BUNDLE, ...RELEASE, entryPoints: { thread: 'src/worker/thread.ts' }, outdir: 'dist' }),
  // A report is one file, and is opened in any browser.
  build({ ...PAGES, entryPoints: ['webview/report.tsx'], target: 'es2022', loader: { '.ttf': 'dataurl' } }),
]);
await chmod('dist/cli.js', 0o755);
await cp('src/models/python/bridge', 'dist/bridge', { recursive: true });
copyRuntime('dist', [THIS_PLATFORM]);

const { declarations } = await importSource('src/library/declarations.ts');
await writeFile('dist/library.d.ts', declarations(await readFile('src/library/types.ts', 'utf8')));

const { studyFileSchema } = await importSource('src/protocol/study/study-file.ts');
const schema = z.toJSONSchema(studyFileSchema, { target: 'draft-7' });
await writeFile('dist/study.schema.json', JSON.stringify({ ...schema, allowTrailingCommas: true }, null, 2));

// The notices credit every library that went in.
const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
await writeFile('out/bundled-files.json', JSON.stringify(inputs));
