import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ANALYSES } from '../src/analyses/catalog';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { topJaccard } from '../src/estimators/ranks/agreement';
import { indexOfLargest, largestMagnitude, mean, range } from '../src/math/vectors';
import { Network } from '../src/models/pieces/network';
import { textInput } from '../src/models/pieces/text-input';
import type { Options } from '../src/protocol/options/options';
import type { ExplainResult, PredictResult } from '../src/protocol/results/results';
import type { Sources } from '../src/protocol/study/sources';
import type { FaithfulnessResult } from '../src/protocol/results/stability';
import type { Figure } from './support/figure';
import { type Folders, pythonWithNetworks } from './support/peers';

/** What Python made of one photograph or text. */
interface Case {
  name: string;
  text: string;
  tokens: number[];
  probabilities: number[];
}

/** The setting of Table 1 in Tan et al., with its smallest sample. */
const STABILITY = { kernelWidth: 0.5, samples: 128, top: 20, seeds: 5 };

const loader = new Loader();

/** A real ResNet-18 and DistilBERT: agreement with Python, an explanation of each, and GLIME against LIME. */
export async function run(folders: Folders): Promise<Figure[]> {
  return [
    ...(await ofImages(exported(folders, 'resnet18'))),
    ...(await ofTexts(exported(folders, 'distilbert'))),
  ];
}

function exported({ models }: Folders, name: string): { folder: string; model: string; cases: Case[] } {
  const isReady = (folder: string): boolean => existsSync(path.join(folder, 'python.json'));
  const folder = [path.join(models, name)].find(isReady) ?? path.join('out/bench', name);
  if (!isReady(folder)) {
    mkdirSync(folder, { recursive: true });
    pythonWithNetworks('export_networks.py', name, folder);
  }
  const cases = JSON.parse(readFileSync(path.join(folder, 'python.json'), 'utf8')) as Case[];
  return { folder, model: path.join(folder, 'model.onnx'), cases };
}

async function ask<Result>(command: string, sources: Sources, options: Options = {}): Promise<Result> {
  return (await ANALYSES[command].run({ ...sources, options }, loader, UNWATCHED)).result as Result;
}

async function largestGap(cases: Case[], sourcesOf: (given: Case) => Sources): Promise<number> {
  const gaps: number[] = [];
  for (const given of cases) {
    const [own] = (await ask<PredictResult>('predict', sourcesOf(given))).predictions as number[][];
    gaps.push(largestMagnitude(own.map((value, at) => value - given.probabilities[at])));
  }
  return Math.max(...gaps);
}

async function timed(name: string, sources: Sources): Promise<[ExplainResult, Figure]> {
  const before = process.cpuUsage();
  const result = await ask<ExplainResult>('explain', sources);
  const detail = `${result.features.length} pieces, ${result.modelRows} model rows`;
  return [
    result,
    { name: `${name}: CPU seconds to explain`, value: process.cpuUsage(before).user / 1e6, detail },
  ];
}

async function ofImages({ folder, model, cases }: ReturnType<typeof exported>): Promise<Figure[]> {
  const photograph =
    (ending: string) =>
    ({ name }: Case) => ({ model, data: path.join(folder, name + ending) });
  const sources = photograph('.png')(cases[0]);
  const gaps = [await largestGap(cases, photograph('.png')), await largestGap(cases, photograph('.jpg'))];
  const [, time] = await timed('ResNet-18', sources);
  const [{ advantage }] = (await ask<FaithfulnessResult>('faithfulness', sources, { randomOrders: 4 })).rows;
  return [
    { name: "ResNet-18: largest gap to PyTorch's probabilities, PNG", value: gaps[0], atMost: 0.001 },
    { name: 'ResNet-18: the same from JPEG', value: gaps[1], atMost: 0.05, detail: 'the decoders differ' },
    time,
    {
      name: "ResNet-18: AOPC of the Shapley order less a random order's, in standard errors",
      value: advantage.value / advantage.standardError,
      atLeast: 2,
    },
    ...(await stability(sources)),
  ];
}

/** Both under the paper's ridge penalty of 1. A collapsed fit can be stable too, so each is shown with its R². */
async function stability(sources: Sources): Promise<Figure[]> {
  const { kernelWidth, samples, top, seeds } = STABILITY;
  const figures: Figure[] = [];
  for (const method of ['lime', 'glime-binomial'] as const) {
    const runs = [];
    for (const seed of range(seeds)) {
      const options = { method, seed, kernelWidth, ridge: 1, tolerance: 0, budget: samples + 2 };
      runs.push((await ask<ExplainResult>('explain', sources, options)).rows[0]);
    }
    figures.push({
      name: `${method}: top-${top} Jaccard over ${seeds} seeds, width ${kernelWidth}, ${samples} samples`,
      value:
        topJaccard(
          runs.map(({ values }) => values),
          top,
        ) ?? NaN,
      detail: `R² ${mean(runs.map(({ fit }) => fit!.rSquared)).toFixed(2)}`,
    });
  }
  const gain = figures[1].value - figures[0].value;
  return [...figures, { name: "GLIME's gain in stability over LIME", value: gain, atLeast: 0.1 }];
}

async function ofTexts({ model, cases }: ReturnType<typeof exported>): Promise<Figure[]> {
  const { tokensOf } = await textInput(await Network.open(model), model);
  const differing = cases.filter(({ text, tokens }) => tokensOf(text).join() !== tokens.join());
  const sourcesOf = ({ text }: Case): Sources => ({ model, data: 'the text', text });
  const gap = await largestGap(cases, sourcesOf);
  const [{ features, rows }, time] = await timed('DistilBERT', sourcesOf(cases[0]));
  const leading = features[indexOfLargest(rows[0].values)];
  return [
    { name: "DistilBERT: texts whose tokens differ from Python's", value: differing.length, atMost: 0 },
    { name: "DistilBERT: largest gap to PyTorch's probabilities", value: gap, atMost: 1e-4 },
    time,
    {
      name: 'DistilBERT: "wonderful" raises POSITIVE most',
      value: +(leading === 'wonderful'),
      atLeast: 1,
      detail: leading,
    },
  ];
}
