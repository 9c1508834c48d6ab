import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';

const scratch = scratchFolder();
const [MODEL, DATA, TRAIN] = ['model.onnx', 'loans.csv', 'loans-train.csv'].map((name) =>
  path.resolve('media/sample', name),
);
const lines = readFileSync(DATA, 'utf8').trim().split('\n');
const few = lines.slice(0, 401);

it('finds the target and the leak of the sample, fails the gate, and marks the header cell', async () => {
  const out = scratch('audit.sarif');
  const { code, stdout } = await attrix('audit', ...SAMPLE, '--fail-on', 'warning', '--out', out, '--json');
  const result = JSON.parse(stdout);
  expect(code).toBe(1);
  expect(result).toMatchObject({ analysis: 'audit', target: 'outcome', isTargetInferred: true });
  expect(result.findings[0]).toMatchObject({ kind: 'leakage', columns: ['reminders_sent'], rows: [] });
  const [[right], [, alsoRight]] = result.confusion.counts;
  expect((right + alsoRight) / 1000).toBeCloseTo(result.metrics[0].value, 9);

  const { version, runs } = JSON.parse(readFileSync(out, 'utf8'));
  const { artifactLocation, region } = runs[0].results[0].locations[0].physicalLocation;
  expect([version, artifactLocation.uri]).toEqual(['2.1.0', 'media/sample/loans.csv']);
  expect(lines[region.startLine - 1].slice(region.startColumn - 1, region.endColumn - 1)).toBe(
    'reminders_sent',
  );
});

it('sets a silenced finding apart, and wants a reason for it', async () => {
  const data = scratch('few.csv', few.join('\n'));
  const study = (reason) =>
    scratch(
      'loans.attrix.json',
      JSON.stringify({
        schemaVersion: 1,
        model: MODEL,
        data,
        target: 'outcome',
        options: { failOn: 'warning', silence: { 'leakage:reminders_sent': reason } },
      }),
    );
  const { findings, silenced } = await attrixJson('audit', study('Known by then.'));
  expect(findings.map(({ kind }) => kind)).not.toContain('leakage');
  expect(silenced).toMatchObject([{ id: 'leakage:reminders_sent', reason: 'Known by then.' }]);
  expect(await attrix('audit', study(' '))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('needs a reason'),
  });
});

it('finds a re-spelled category without labels, and says what it skipped', async () => {
  const unlabelled = (rows) => rows.map((line) => line.replace(/,\w+$/, '')).join('\n');
  const data = scratch('new.csv', unlabelled(few).replaceAll('temporary', 'Temporary'));
  const train = scratch('old.csv', unlabelled(readFileSync(TRAIN, 'utf8').split('\n').slice(0, 501)));
  const { code, stdout } = await attrix('audit', '--model', MODEL, '--data', data, '--train', train);
  expect(code).toBe(0);
  expect(stdout).toMatch(/"employment" has re-spelled categories .* "Temporary" for "temporary"/);
  expect(stdout).toMatch(/leakage, .*: It needs labels/);
});

it('gives commands that read the table as the audit did', async () => {
  const spaced = few.map((line) =>
    line
      .split(',')
      .map((cell) => cell.replaceAll(' ', '_') || '?')
      .join(' '),
  );
  const data = scratch('spaced.txt', spaced.join('\n'));
  const flags = [
    '--model',
    MODEL,
    '--data',
    data,
    '--target',
    'outcome',
    '--delimiter',
    'space',
    '--missing',
    '-,?',
  ];
  const [{ link }] = (await attrixJson('audit', ...flags)).findings;
  expect(link.command).toContain("--delimiter space --missing '-,?'");
  const [, ...words] = link.command.split(' ').map((word) => word.replaceAll("'", ''));
  expect((await attrixJson(...words, '--rows', '0-49')).features).toContain('reminders_sent');
});
