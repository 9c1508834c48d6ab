import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { Studies } from '../../src/extension/studies/studies';
import { until } from '../support/until.mjs';
import { standIn } from './stand-in';
import { beside, studies } from './two-roots';

/** Each window has its own list of studies, and only the files are shared. */
describe('two windows on one study', () => {
  const file = beside('sample/shared.attrix.json');
  const text = () => fs.readFileSync(file, 'utf8');
  const START = '// Ours.\n{ "schemaVersion": 1, "data": "loans.csv", "options": {} }';
  let windows, sessions, warnings, restore;

  beforeEach(async () => {
    await vscode.extensions.getExtension('attrix.attrix').activate();
    fs.writeFileSync(file, START);
    windows = [0, 1].map(
      () => new Studies(studies().worker, { get: () => undefined, update: async () => {} }),
    );
    sessions = await Promise.all(windows.map((window) => window.openFile(file)));
    warnings = [];
    restore = standIn(vscode.window, 'showWarningMessage', (message, button) => {
      return new Promise((answer) => warnings.push({ message, press: () => answer(button) }));
    });
  });

  afterEach(() => {
    restore();
    for (const window of windows) window.dispose();
    fs.rmSync(file);
  });

  const save = (side) => windows[side].save(sessions[side]);

  it("keeps both windows' changes, and each window follows the other's save", async () => {
    await Promise.all([sessions[0].set({ seed: 1 }), sessions[1].set({ budget: 500 })]);
    await save(0);
    await save(1);
    assert.match(text(), /^\/\/ Ours/);
    assert.deepEqual(JSON.parse(text().slice(8)).options, { seed: 1, budget: 500 });
    await until('the first window to follow', () => sessions[0].study.options.budget === 500);
    assert.deepEqual(
      [sessions[0].info.hasChanges, sessions[1].info.hasChanges, warnings],
      [false, false, []],
    );
  });

  it('overwrites no value before saying so', async () => {
    await Promise.all([sessions[0].set({ seed: 1 }), sessions[1].set({ seed: 2 })]);
    fs.writeFileSync(file, START.replace('{} }', '{ "seed": 3 } }'));
    await Promise.all([save(0), save(1)]);
    assert.match(text(), /"seed": 3/);
    assert.deepEqual(
      sessions.map(({ study }) => study.options.seed),
      [1, 2],
    );
    assert.match(warnings[0].message, /changed elsewhere.*"options.seed"/);

    for (const { press } of warnings) press();
    await until("the file's value", () => sessions.every(({ study }) => study.options.seed === 3));
  });

  it('does not write over a half-written file, and brings back a deleted one', async () => {
    await sessions[0].set({ seed: 1 });
    fs.writeFileSync(file, START.slice(0, 30));
    await assert.rejects(save(0), /shared.attrix.json is not valid JSON/);
    assert.equal(text(), START.slice(0, 30));
    fs.rmSync(file);
    await save(0);
    assert.equal(JSON.parse(text()).options.seed, 1);
  });
});
