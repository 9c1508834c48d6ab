import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeShards } from '../../../src/analyses/batch/merge';
import { matchCondition } from '../../../src/analyses/probe/conditions';
import { selectRows } from '../../../src/analyses/setup/selection';
import { readState } from '../../../src/analyses/value/dynamic/state';
import { graphFromText } from '../../../src/causal/graph-file';
import { dotToGraphText } from '../../../src/causal/text/dot';
import { readImage } from '../../../src/data/images/read-image';
import { readCsv } from '../../../src/data/csv/read-csv';
import { readJsonl } from '../../../src/data/read-jsonl';
import { readParquet } from '../../../src/data/parquet/read-parquet';
import { readXlsx } from '../../../src/data/excel/read-xlsx';
import { quotedTexts } from '../../../src/extension/beside/source-text';
import { boostedModelFile } from '../../../src/models/boosted/boosted-model';
import { readEnsemble } from '../../../src/models/boosted/read-ensemble';
import { openOnnxModel } from '../../../src/models/onnx/onnx-model';
import { emptyRows, Vocabulary } from '../../../src/models/rows';
import { parseStudy } from '../../../src/protocol/study/study-file';
import { scratchFolder } from '../../support/cli';
import { damaged, runs, valueOrRefusal } from '../../support/fuzz';

const scratch = scratchFolder();

/** A table that is read at all must be whole. */
const table = (read) => async (bytes) => {
  const { rowCount, columns, lines } = await read('data', bytes, {}, ',');
  expect(columns.every(({ values }) => values.length === rowCount)).toBe(true);
  expect(lines?.every((line, row) => row === 0 || line > lines[row - 1]) ?? true).toBe(true);
};

/** A model that is read at all must predict. */
const booster = (format) => async (bytes) => {
  const ensemble = readEnsemble('model', format, bytes);
  const rows = emptyRows(1, ensemble.features.length);
  const model = await boostedModelFile('model', ensemble).start(rows, new Vocabulary(), {});
  expect(await model.predict(rows)).toHaveLength(model.outputs.length);
};

const onnx = (bytes) => openOnnxModel(scratch('model.onnx', bytes));
const image = (bytes) => readImage(scratch('image', bytes));
const otherShards = [1, 2].map((index) => `test/fixtures/shards/version-1-${index}.json`);
const merge = async (bytes) => (await mergeShards([scratch('shard.json', bytes), ...otherShards])).text();
const people = readCsv('people', readFileSync('test/fixtures/tables/people.csv'), {}, ',');
const DOT = 'digraph { edge [dir=both]; a [label="x", pos="1,2"]; subgraph s { a -> {b c} -> d } /* 1 */ }';
const SCRIPT = 'DATA = Path(__file__) / "data" # 1\nread(os.path.join(DATA, f"{x[\'a\']}.csv"), """2""")\n';

test.each(
  [
    ['tables/people.csv', 100, table(readCsv)],
    ['tables/people-german.csv', 100, table(readCsv)],
    ['tables/people-utf16.txt', 50, table(readCsv)],
    ['tables/people.jsonl', 100, table(readJsonl)],
    ['tables/loans-none.parquet', 40, table(readParquet)],
    ['tables/index.xlsx', 20, table(readXlsx)],
    ['native/xgboost-categories.json', 100, booster('xgboost-json')],
    ['native/xgboost-linear.json', 50, booster('xgboost-json')],
    ['native/xgboost-categories.ubj', 100, booster('xgboost-binary')],
    ['native/lightgbm-categories.txt', 100, booster('lightgbm')],
    ['models/columns-mixed-linear/model.onnx', 60, onnx],
    ['models/tree-ensemble-opset5/model.onnx', 40, onnx],
    ['pieces/formats/palette.png', 20, image],
    ['pieces/formats/orientation-6.jpg', 20, image],
    ['shards/version-1-0.json', 60, merge],
    ['states/version-1.json', 20, (bytes) => readState(scratch('state.json', bytes))],
    [Buffer.from('age >= 39 and "city" != Zürich'), 50, (bytes) => matchCondition(String(bytes), people)(0)],
    ['studies/version-1.attrix.json', 100, (bytes) => parseStudy(String(bytes), 'a.attrix.json')],
    ['../../media/sample/loans.dag', 100, (bytes) => graphFromText('a.dag', String(bytes))],
    [Buffer.from(DOT), 100, (bytes) => graphFromText('a.dot', dotToGraphText(String(bytes)))],
    [
      Buffer.from('0,5, 10-19,7-7'),
      100,
      (bytes) => selectRows(String(bytes), { name: 'data', rowCount: 20 }),
    ],
    [Buffer.from(SCRIPT), 100, (bytes) => quotedTexts(String(bytes), 'python')],
  ].map(([source, count, read]) => ({ name: String(source).slice(0, 40), source, count, read })),
)('damage to $name gives a value or an input error', async ({ source, count, read }) => {
  const sound = typeof source === 'string' ? readFileSync(`test/fixtures/${source}`) : source;
  await read(sound);
  const property = fc.asyncProperty(
    damaged(sound),
    async (bytes) => void (await valueOrRefusal(() => read(bytes))),
  );
  await fc.assert(property, { ...runs(count), endOnFailure: true });
});
