import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect } from 'vitest';
import { runProgram } from '../../src/cli/program';

export const SAMPLE = ['--model', 'media/sample/model.onnx', '--data', 'media/sample/loans.csv'];

/** Runs the command line in this process. */
export async function attrix(...args) {
  const output = { stdout: '', stderr: '' };
  const stream = (name) => ({ write: (text) => (output[name] += text) });
  const code = await runProgram(args.map(String), { stdout: stream('stdout'), stderr: stream('stderr') });
  return { code, ...output };
}

export async function attrixJson(...args) {
  const { code, stdout, stderr } = await attrix(...args, '--json');
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A folder with a model, its data and its reference values. */
export function modelFolder(folder) {
  const file = (name) => path.join(folder, name);
  const expected = JSON.parse(readFileSync(file('expected.json'), 'utf8'));
  const flags = ['--model', file('model.onnx'), '--data', file('data.csv'), '--target', expected.target];
  // A table with several targets has more spare columns than one.
  if (expected.outputs) flags.push('--features', expected.features.join());
  const withBackground = [...flags, '--background', file('background.csv')];
  return { name: path.basename(folder), file, expected, flags, withBackground };
}

export const fixture = (name) => modelFolder(path.join('test/fixtures/models', name));

export function modelFolders(root) {
  const folders = existsSync(root) ? readdirSync(root).map((name) => path.join(root, name)) : [];
  return folders.filter((folder) => existsSync(path.join(folder, 'expected.json'))).map(modelFolder);
}

/** A folder that is removed after the file's tests. Returns a function that names, and may write, a file in it. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'attrix-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content?) => {
    const file = path.join(folder, name);
    if (content !== undefined) writeFileSync(file, content);
    return file;
  };
}
