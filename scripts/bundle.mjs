// How the project's TypeScript is bundled for Node.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export const NODE_BUNDLE = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The runtimes load binaries from their own folders.
  external: ['vscode', 'onnxruntime-node', 'onnxruntime-web'],
  // Some packages' CommonJS builds hide their imports from a bundler.
  mainFields: ['module', 'main'],
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
};

/** Bundles a TypeScript file into out/ and returns its exports. */
export async function importSource(entry) {
  const outfile = path.resolve('out', entry.replace(/\.ts$/, '.cjs'));
  await build({ ...NODE_BUNDLE, entryPoints: [entry], outfile });
  return (await import(pathToFileURL(outfile).href)).default;
}
