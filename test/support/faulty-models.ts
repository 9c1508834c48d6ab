/** Models of three columns that misbehave. */
import { AttributeProto_AttributeType as Kind } from 'onnx-buf';
import { node, onnxModel } from './onnx';

const WEIGHTS = {
  w: [
    [3, 1],
    [1, -2, 0.5],
  ],
};
const weigh = (input, output) => node('MatMul', [input, 'w'], output);

export const THREE_COLUMNS = 'a,b,c\n1,2,3\n4,5,7\n-2,1,1\n';

export const steadyModel = onnxModel(3, [weigh('x', 'y')], WEIGHTS);

/** Gives NaN for a row with a negative cell. */
export const nanModel = onnxModel(3, [node('Sqrt', ['x'], 'roots'), weigh('roots', 'y')], WEIGHTS);

export const noisyModel = onnxModel(
  3,
  [weigh('x', 'sum'), node('RandomUniformLike', ['sum'], 'noise'), node('Add', ['sum', 'noise'], 'y')],
  WEIGHTS,
);

const typed = (name, elemType) => ({ name, type: { value: { case: 'tensorType', value: { elemType } } } });
const scalar = (name, elemType) => ({
  name,
  type: { value: { case: 'tensorType', value: { elemType, shape: {} } } },
});
const body = {
  name: 'body',
  input: [scalar('turn', 7), scalar('goes', 9), typed('before', 1)],
  output: [scalar('still', 9), typed('after', 1)],
  node: [node('Identity', ['goes'], 'still'), node('Identity', ['before'], 'after')],
};
const loop = {
  ...node('Loop', ['', 'true', 'sum'], 'y'),
  attribute: [{ name: 'body', type: Kind.GRAPH, g: body }],
};

export const endlessModel = onnxModel(3, [weigh('x', 'sum'), loop], {
  ...WEIGHTS,
  true: { dataType: 9, int32Data: [1] },
});

/** Python that writes its process number to `file`, and then sleeps in C without letting other threads run. */
export const stuckPython = (file) => `
import ctypes, os, pathlib

def predict(rows):
    pathlib.Path(${JSON.stringify(file)}).write_text(str(os.getpid()))
    ctypes.PyDLL(None).sleep(100)
`;
