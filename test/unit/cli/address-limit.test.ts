import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../../support/cli';

test.skipIf(process.platform !== 'linux')('trees are explained under a limit on addresses', async () => {
  const args = ['explain', ...SAMPLE, '--rows', 'all'];
  const script = 'ulimit -v 8000000 && exec "$@" --json';
  const { status, stdout } = spawnSync('sh', ['-c', script, 'sh', process.execPath, 'dist/cli.js', ...args], {
    encoding: 'utf8',
    env: { ...process.env, ATTRIX_THREADS: '2' },
  });
  expect(status).toBe(0);
  expect(JSON.parse(stdout).rows).toEqual((await attrixJson(...args)).rows);
});
