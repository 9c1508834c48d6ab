import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { thirdPartyNotices } from '../../../scripts/notices.mjs';
import { attrixJson, SAMPLE, scratchFolder } from '../../support/cli';

const file = scratchFolder();
const installed = (name) => file(`user/node_modules/attrix/${name}`);
const sample = { model: installed('media/sample/model.onnx'), data: installed('media/sample/loans.csv') };

async function run(program, args, cwd = file('user')) {
  return (await promisify(execFile)(program, args, { cwd })).stdout;
}

// Compressing the runtime's binaries would take most of the time, so empty files stand in, and become links.
beforeAll(async () => {
  const binaries = [];
  const filter = (source) => !(/\.(so\.1|dylib|dll|wasm)$/.test(source) && binaries.push(source));
  for (const part of ['dist', 'docs', 'drivers', 'media', 'src/library'])
    fs.cpSync(part, file(`checkout/${part}`), { recursive: true, filter });
  for (const binary of binaries) file(`checkout/${binary}`, '');
  const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  file('checkout/package.json', JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = (await run('npm', ['pack', '--silent'], file('checkout'))).trim();

  fs.mkdirSync(file('user'));
  file('user/package.json', '{}');
  await run('npm', ['install', '--offline', '--no-audit', '--no-fund', file(`checkout/${tarball}`)]);
  for (const binary of binaries) {
    fs.unlinkSync(installed(binary));
    fs.symlinkSync(path.resolve(binary), installed(binary));
  }
});

test('the package needs no other, and holds what the commands use', () => {
  const { packages } = JSON.parse(fs.readFileSync(file('user/package-lock.json'), 'utf8'));
  expect(Object.keys(packages)).toEqual(['', 'node_modules/attrix']);
  const needed = [
    ...fs
      .readdirSync('src/models/python/bridge')
      .flatMap((name) => (/\.py$/.test(name) ? `dist/bridge/${name}` : [])),
    'dist/thread.js',
    'dist/webview/report.js',
    'dist/webview/report.css',
    'dist/node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.mjs',
    'drivers/attrix_dask.py',
  ];
  expect(needed.filter((name) => !fs.existsSync(installed(name)))).toEqual([]);
  expect(['src', 'dist/worker.js'].filter((name) => fs.existsSync(installed(name)))).toEqual([]);
});

test('the command, import and require all give what the checkout gives', async () => {
  const expected = await attrixJson('predict', ...SAMPLE, '--rows', '0-2');
  expect(expected.runtime).toBe('native');
  const script = `predict(${JSON.stringify({ ...sample, rows: '0-2' })}).then((got) => console.log(JSON.stringify(got)))`;
  const flags = ['--model', sample.model, '--data', sample.data, '--rows', '0-2', '--json'];
  const outputs = await Promise.all([
    run(file('user/node_modules/.bin/attrix'), ['predict', ...flags]),
    run(process.execPath, [file('user/a.mjs', `import { predict } from 'attrix'; ${script}`)]),
    run(process.execPath, [file('user/a.cjs', `const { predict } = require('attrix'); ${script}`)]),
  ]);
  expect(outputs.map((output) => JSON.parse(output))).toEqual([expected, expected, expected]);
});

test('the declarations compile in a strict project that has no other types', async () => {
  const source = `import { audit, explain, InputError, merge, valueRows } from 'attrix';
    export async function use(): Promise<unknown[]> {
      const { rows } = await explain({ model: 'm', data: 'd', game: 'conditional' }, { signal: AbortSignal.abort() });
      const value: number = rows[0].values[0];
      const { findings } = await audit({ study: 's.attrix.json', seed: 1 });
      // @ts-expect-error
      await explain({ model: 'm', data: 'd', game: 'chess' });
      // @ts-expect-error
      await audit({ data: 'd' });
      // @ts-expect-error
      await valueRows({ data: 'd', colour: 'red' });
      return [value, findings[0].severity === 'error', new InputError().message, merge(['0.json'])];
    }`;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'node16',
    types: [],
    skipDefaultLibCheck: true,
  };
  file(
    'user/tsconfig.json',
    JSON.stringify({ compilerOptions, files: [file('user/a.mts', source), file('user/b.cts', source)] }),
  );
  const compiled = run(process.execPath, [path.resolve('node_modules/typescript/bin/tsc')]);
  expect(await compiled.catch((error) => error.stdout)).toBe('');
});

test('the notices give a licence text for every bundled library, and for the runtime', () => {
  const [, ...sections] = thirdPartyNotices().split(`\n${'='.repeat(80)}\n\n`);
  const sectionOf = (name) => sections.find((section) => section.split('\n\n')[0].includes(`${name} `));
  expect(sectionOf('onnxruntime-node')).toMatch(/Copyright \(c\) Microsoft[^]*THIRD PARTY SOFTWARE NOTICES/);
  expect(sectionOf('@bufbuild/protobuf')).toMatch(/Copyright 2008 Google[^]*Apache License/);
  expect(sectionOf('papaparse')).toMatch(/Permission is hereby granted/);
});
