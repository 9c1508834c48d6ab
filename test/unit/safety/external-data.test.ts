import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { create, toBinary } from '@bufbuild/protobuf';
import { AttributeProto_AttributeType as Kind, ModelProtoSchema } from 'onnx-buf';
import { expect, test } from 'vitest';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { THREE_COLUMNS } from '../../support/faulty-models';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const data = file('rows.csv', THREE_COLUMNS);
const floats = (...values) => new Uint8Array(Float32Array.from(values).buffer);
for (const folder of ['model', 'model-other', 'store']) mkdirSync(file(folder));
file('private.bin', floats(7, 7, 7));
file('model-other/private.bin', floats(7, 7, 7));

const external = (location, dims = [3n, 1n]) => ({
  name: 'w',
  dims,
  dataType: 1,
  dataLocation: 1,
  externalData: [{ key: 'location', value: location }],
});
const sparse = (values, indices = { dims: [3n], dataType: 7, int64Data: [0n, 1n, 2n] }) => ({
  dims: [3n, 1n],
  values,
  indices,
});
const holding = (opType, attribute) => ({ ...node(opType, [], 'w'), attribute: [attribute] });
const constant = (at) => holding('Constant', { name: 'value', type: Kind.TENSOR, t: external(at) });
const call = { ...node('Weights', [], 'w'), domain: 'own' };
const ownFunction = (more) => ({
  graph: { node: [call] },
  opsetImport: [{ domain: 'own', version: 1n }],
  functions: [{ name: 'Weights', domain: 'own', output: ['w'], opsetImport: [{ version: 17n }], ...more }],
});

/** Wherever the format lets a tensor stand. */
const PLACES = {
  'an initializer': (at) => ({ graph: { initializer: [external(at)] } }),
  'a constant': (at) => ({ graph: { node: [constant(at)] } }),
  'sparse values': (at) => ({ graph: { sparseInitializer: [sparse(external(at, [3n]))] } }),
  'sparse indices': (at) => ({ graph: { sparseInitializer: [sparse({}, external(at))] } }),
  'a sparse constant': (at) => ({
    graph: { node: [holding('Constant', { sparseTensor: sparse(external(at)) })] },
  }),
  'a list of tensors': (at) => ({ graph: { node: [holding('Own', { tensors: [external(at)] })] } }),
  'a list of sparse tensors': (at) => ({
    graph: { node: [holding('Own', { sparseTensors: [sparse(external(at))] })] },
  }),
  'a branch': (at) => ({ graph: { node: [holding('If', { g: { initializer: [external(at)] } })] } }),
  'a list of graphs': (at) => ({ graph: { node: [holding('Own', { graphs: [{ node: [constant(at)] }] })] } }),
  'a function': (at) => ownFunction({ node: [constant(at)] }),
  "a function's default": (at) => ownFunction({ attributeProto: [{ t: external(at) }] }),
};

function modelWith(place, location, name = 'model/model.onnx') {
  // Protocol buffers merge when joined.
  const own = toBinary(ModelProtoSchema, create(ModelProtoSchema, PLACES[place](location)));
  return file(name, Buffer.concat([own, onnxModel(3, [node('MatMul', ['x', 'w'], 'y')])]));
}

const predict = (model) => ['predict', '--model', model, '--data', data];
const REFUSED = { code: 2, stderr: expect.stringMatching(/outside its folder/) };

test.each(Object.keys(PLACES))('%s cannot name a file outside the folder', async (place) => {
  expect(await attrix(...predict(modelWith(place, '../private.bin')))).toMatchObject(REFUSED);
});

test.each([file('private.bin'), 'inner/../../private.bin', '../model-other/private.bin'])(
  'nor can another spelling of the path (%#)',
  async (location) =>
    expect(await attrix(...predict(modelWith('an initializer', location)))).toMatchObject(REFUSED),
);

test.skipIf(process.platform === 'win32')(
  'nor can a link to a file or a folder, unless the model is there too',
  async () => {
    symlinkSync(file('private.bin'), file('model/link.bin'));
    symlinkSync(file('model-other'), file('model/linked'));
    for (const location of ['link.bin', 'linked/private.bin'])
      expect(await attrix(...predict(modelWith('an initializer', location)))).toMatchObject(REFUSED);

    symlinkSync(modelWith('an initializer', 'cached.bin', 'store/1'), file('model/cached.onnx'));
    symlinkSync(file('store/2', floats(1, 0, 0)), file('model/cached.bin'));
    expect((await attrixJson(...predict(file('model/cached.onnx')))).predictions).toEqual([1, 4, -2]);
  },
);

// A runtime that is given a model's bytes looks for its weights in the current folder.
test.each(['native', 'web'])(
  "the %s runtime loads with no network, and the weights of the model's folder",
  async (runtime) => {
    file('model/private.bin', floats(0, 1, 0));
    const support = pathToFileURL('test/support/network.mjs').href;
    const recorder = file(
      'record.mjs',
      `(await import('${support}')).recordNetwork((name) => console.error('network', name));`,
    );
    const nodeFlags = [
      '--liftoff-only',
      '--import',
      pathToFileURL(recorder).href,
      path.resolve('dist/cli.js'),
    ];
    const flags = [...nodeFlags, ...predict(modelWith('a function', 'private.bin')), '--json'];
    const env = { ...process.env, ATTRIX_RUNTIME: runtime };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, flags, { env, cwd: file('.') });
    expect(JSON.parse(stdout)).toMatchObject({ runtime, predictions: [2, 5, 1] });
    expect(stderr).not.toContain('network');
  },
);
