// Runs the benchmarks: `npm run bench -- [NAME...] [--data FOLDER] [--models FOLDER]`.
import { readdirSync, readFileSync } from 'node:fs';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { importSource } from './bundle.mjs';

process.env.ORT_DISABLE_TELEMETRY = '1';
const { values: folders, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: 'string', default: '../shared/data' },
    models: { type: 'string', default: '../shared/models' },
  },
});

const all = readdirSync('bench')
  .filter((file) => file.endsWith('.ts') && readFileSync(`bench/${file}`, 'utf8').includes('function run('))
  .map((file) => file.slice(0, -'.ts'.length));
const unknown = wanted.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose among ${all.join(', ')}.`);
  process.exit(2);
}

const short = (number) => Number(number.toPrecision(3));

function report({ name, value, atLeast, atMost, detail }) {
  const limits = [
    atLeast !== undefined && `at least ${short(atLeast)}`,
    atMost !== undefined && `at most ${short(atMost)}`,
  ];
  const limit = limits.filter(Boolean).join(', ');
  const holds = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const verdict = holds ? (limit ? 'ok' : '') : 'MISSED';
  const notes = [limit, detail].filter(Boolean).join('; ');
  console.log(`  ${verdict.padEnd(6)} ${name}: ${short(value)}${notes && ` (${notes})`}`);
  if (!holds) process.exitCode = 1;
}

console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of wanted.length > 0 ? wanted : all) {
  console.log(`\n${name}`);
  try {
    const { run } = await importSource(`bench/${name}.ts`);
    (await run(folders)).forEach(report);
  } catch (error) {
    console.error(`  FAILED ${error.message}`);
    process.exitCode = 1;
  }
}
