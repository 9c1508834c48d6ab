// Writes docs/options.md from the declared options. With --check, fails if the page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { importSource } from './bundle.mjs';

const PAGE = 'docs/options.md';
const { referencePage } = await importSource('src/cli/reference.ts');
if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, referencePage());
} else if (readFileSync(PAGE, 'utf8') !== referencePage()) {
  console.error(`${PAGE} is out of date. Run "npm run docs".`);
  process.exitCode = 1;
}
