import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema, NodeProtoSchema } from 'onnx-buf';
import { expect, onTestFinished, test } from 'vitest';
import { serve } from '../../../src/worker/serve';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { endlessModel, nanModel, noisyModel, steadyModel, THREE_COLUMNS } from '../../support/faulty-models';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const data = file('rows.csv', THREE_COLUMNS);
const UNSTEADY = expect.stringMatching(/answers differently each time/);

/** How the worker ends the job behind the side bar. */
function inEditor(model) {
  return new Promise((resolve) => {
    const send = (message) => ['done', 'failed'].includes(message.type) && resolve(message);
    serve(send)({
      type: 'start',
      id: 1,
      name: 'row',
      params: { study: { model, data, options: {} }, row: 0 },
    });
  });
}

test('a model that gives NaN is refused, with the row', async () => {
  const model = file('nan.onnx', nanModel);
  const message = expect.stringContaining('nan.onnx gives NaN for row 2 of rows.csv');
  expect(await attrix('explain', '--model', model, '--data', data)).toMatchObject({
    code: 2,
    stderr: message,
  });
  expect(await inEditor(model)).toMatchObject({ type: 'failed', message });
});

test.each(['explain', 'importance', 'train surrogate'])(
  '%s refuses NaN for a mix of rows',
  async (command) => {
    const nodes = [node('MatMul', ['x', 'w'], 'gap'), node('Sqrt', ['gap'], 'y')];
    const model = file(
      'root.onnx',
      onnxModel(2, nodes, {
        w: [
          [2, 1],
          [1, -1],
        ],
      }),
    );
    const lines = Array.from({ length: 64 }, (_, row) => `${row + 1 + (row % 3)},${row},${row % 5}`);
    const flags = [
      '--model',
      model,
      '--data',
      file('ordered.csv', ['a,b,y', ...lines].join('\n')),
      '--target',
      'y',
    ];
    const own =
      command === 'train surrogate' ? ['--epochs', 1] : command === 'importance' ? ['--method', 'sage'] : [];
    expect(await attrix(...command.split(' '), ...flags, ...own)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/root.onnx gives NaN when .* mixed with/),
    });
  },
);

test.each([
  ['answers differently each time brings a warning', noisyModel, [UNSTEADY]],
  ['repeats its answers brings none', steadyModel, []],
])('a model that %s', async (name, bytes, warnings) => {
  const model = file(`${name.length}.onnx`, bytes);
  expect((await attrixJson('explain', '--model', model, '--data', data)).warnings).toEqual(warnings);
  expect((await attrixJson('report', '--model', model, '--data', data)).warnings).toEqual(
    expect.arrayContaining(warnings),
  );
  expect((await inEditor(model)).value.summary.warnings).toEqual(warnings);
});

test('an image model that draws random numbers brings the warning too', async () => {
  cpSync('test/fixtures/pieces/corner', file('corner'), { recursive: true });
  const model = fromBinary(ModelProtoSchema, readFileSync(file('corner/model.onnx')));
  const [{ name }] = model.graph.input;
  for (const reader of model.graph.node)
    reader.input = reader.input.map((input) => (input === name ? 'noisy' : input));
  const noise = [node('RandomNormalLike', [name], 'noise'), node('Add', [name, 'noise'], 'noisy')];
  model.graph.node.unshift(...noise.map((each) => create(NodeProtoSchema, each)));
  writeFileSync(file('corner/model.onnx'), toBinary(ModelProtoSchema, model));
  const flags = ['--model', file('corner/model.onnx'), '--data', file('corner/clean.jpg')];
  expect((await attrixJson('predict', ...flags)).warnings).toContainEqual(UNSTEADY);
});

test('a model that hangs is named on the command line, and Ctrl+C ends the run', async () => {
  const flags = ['predict', '--model', file('endless.onnx', endlessModel), '--data', data];
  const child = spawn(process.execPath, ['dist/cli.js', ...flags], {
    env: { ...process.env, ATTRIX_PATIENCE: '0.1' },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  expect(String(await once(child.stderr, 'data'))).toMatch(
    /warning: endless.onnx has not answered for 0.1 s.*Ctrl\+C/,
  );
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
});
