// Bundles the extension in pieces: dist/extension.js, and a file in dist/extension for each `import()`.
import { mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { build, transform } from 'esbuild';
import { NODE_BUNDLE } from './bundle.mjs';

/** Each file's own import of `vscode` would copy its hundreds of members while the extension activates. */
const oneEditorApi = {
  name: 'one-editor-api',
  setup(bundler) {
    bundler.onResolve({ filter: /^vscode$/, namespace: 'file' }, ({ path }) => ({ path, namespace: 'api' }));
    bundler.onLoad({ filter: /./, namespace: 'api' }, () => ({
      contents: "export * from 'vscode';",
    }));
  },
};

/** esbuild splits only ES modules, and the editor hands its interface only to CommonJS. So each piece is converted. */
export async function bundleExtension(options) {
  const bundled = await build({
    ...NODE_BUNDLE,
    ...options,
    entryPoints: { extension: 'src/extension/main.ts' },
    outdir: 'dist',
    chunkNames: 'extension/[name]-[hash]',
    format: 'esm',
    splitting: true,
    supported: {},
    sourcemap: 'inline',
    write: false,
    plugins: [oneEditorApi],
  });
  await rm('dist/extension', { recursive: true, force: true });
  await mkdir('dist/extension', { recursive: true });
  for (const { path: file, text } of bundled.outputFiles) {
    const { target, supported } = NODE_BUNDLE;
    const settings = { format: 'cjs', target, supported, minifyWhitespace: true, sourcemap: 'external' };
    const { code, map } = await transform(text, settings);
    await writeFile(file, `${code}//# sourceMappingURL=${path.basename(file)}.map\n`);
    await writeFile(`${file}.map`, map);
  }
  return bundled;
}
