import { expect, test } from 'vitest';
import { quotedTexts } from '../../../src/extension/beside/source-text';
import { isTrainingName, trainingNamesFor } from '../../../src/extension/start/training-names';

const pathsIn = (source, language, constants?) =>
  quotedTexts(source, language, constants)
    .map(({ path }) => path)
    .filter((path) => /\.(csv|onnx)$/.test(path));

test.each([
  ['python', `pd.read_csv("data/a.csv", sep=";")`, ['data/a.csv']],
  ['python', `run('m.onnx', "a.csv")`, ['m.onnx', 'a.csv']],
  ['python', `load("label", "a.csv")`, ['a.csv']],
  ['python', `os.path.join("data", "raw", "a.csv")`, ['data/raw/a.csv']],
  ['python', `os.path.join(\n    "data",  # it's here\n    "a.csv",\n)`, ['data/a.csv']],
  ['python', `os.path.join(os.path.dirname(__file__), "data", "a.csv")`, ['data/a.csv']],
  ['python', `read(Path("data") / "a.csv")`, ['data/a.csv']],
  ['python', `Path(__file__).resolve().parent / "data" / "a.csv"`, ['data/a.csv']],
  [
    'python',
    `DATA = Path("data")\nread(DATA / "a.csv", DATA.joinpath("m.onnx"))`,
    ['data/a.csv', 'data/m.onnx'],
  ],
  ['python', `DATA: Path = ROOT / "data"\nread(f"{DATA}/a.csv")`, ['data/a.csv']],
  ['python', `read(folder + "/a.csv", f"{name}.csv", prefix + "b.csv")`, ['a.csv']],
  ['python', `D = "data"\nD = choose()\nread(D / "a.csv")`, ['a.csv']],
  [
    'python',
    String.raw`read(r"data\new.csv", "data\\b.csv")`,
    [String.raw`data\new.csv`, String.raw`data\b.csv`],
  ],
  ['python', `# read("old.csv")\n"""Reads "doc.csv"\nand more."""\nread("a#1.csv")`, ['a#1.csv']],
  ['r', `dir <- "data"\nread.csv(file.path(dir, "a.csv"))`, ['data/a.csv']],
  [
    'r',
    `read_csv(here::here("data", "a.csv")); read(paste0("data/", "b.csv"))`,
    ['data/a.csv', 'data/b.csv'],
  ],
  ['typescript', `read(path.join(__dirname, '..', 'm.onnx')); // 'old.csv'`, ['../m.onnx']],
  [
    'typescript',
    "const dir: string = 'data';\nread(`${dir}/a.csv`, /* 'b.csv' */ `${import.meta.dirname}/m.onnx`)",
    ['data/a.csv', 'm.onnx'],
  ],
])('in %s, %j names %j', (language, source, paths) => expect(pathsIn(source, language)).toEqual(paths));

test("a notebook's cell knows the folders that earlier cells named", () => {
  const constants = new Map();
  pathsIn('DATA = "data"', 'python', constants);
  expect(pathsIn('read(DATA + "/a.csv")', 'python', constants)).toEqual(['data/a.csv']);
});

test('a quoted name is found with its place, also within a formatted string', () => {
  const source = `df[["a b", 'it\\'s']]\nprint(f"{df['age'].mean()}")`;
  const found = quotedTexts(source, 'python').map(({ start, end, text }) => [source.slice(start, end), text]);
  expect(found.slice(0, 3)).toEqual([
    ['"a b"', 'a b'],
    [`'it\\'s'`, "it's"],
    [`'age'`, 'age'],
  ]);
});

test.each([
  ['loans', ['loans-train', 'cars-train', 'train'], ['loans-train']],
  ['loans_test', ['loans_train', 'loans'], ['loans_train']],
  ['test', ['train', 'loans-train'], ['train']],
  ['X_valid', ['X_train', 'y_train'], ['X_train']],
  ['testData', ['trainingData'], ['trainingData']],
  ['march', ['train'], ['train']],
  ['loans', ['cars-train', 'constraints', 'trains'], []],
  ['train', ['train', 'training'], []],
])('the training data for %s, among %j, is %j', (stem, stems, expected) =>
  expect(trainingNamesFor(stem, stems)).toEqual(expected),
);

test('only a whole word makes a name that of training data', () =>
  expect(['train', 'constraint'].map(isTrainingName)).toEqual([true, false]));
