// Compiles assembly/tree-loops.ts to WebAssembly. The result is committed, so that no build needs the large compiler.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const SOURCE = 'assembly/tree-loops.ts';
const BINARY = 'out/tree-loops.wasm';
const COMPILER = process.env.ASC ?? 'npm exec --yes --package assemblyscript@0.28.20 -- asc';
const FEATURES = '-O3 --runtime stub --noAssert --enable simd,threads';
const MEMORY = '--importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 32767';

mkdirSync('out', { recursive: true });
execSync(`${COMPILER} ${SOURCE} -o ${BINARY} ${FEATURES} ${MEMORY}`, { stdio: 'inherit' });

const digest = createHash('sha256').update(readFileSync(SOURCE, 'utf8').replaceAll('\r', '')).digest('hex');
const lines = readFileSync(BINARY, 'base64').match(/.{1,100}/g);
writeFileSync(
  'src/estimators/tree/loops-binary.ts',
  `// Written by scripts/assemble.mjs from ${SOURCE}. Do not edit.

/** Of the source, so that a test can tell when this file is out of date. */
export const SOURCE_DIGEST = '${digest}';

export const LOOPS_BINARY = \`
${lines.join('\n')}
\`;
`,
);
