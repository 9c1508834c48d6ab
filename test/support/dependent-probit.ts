import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { exactShapley } from '../../src/estimators/exact';
import { surrogateGame } from '../../src/games/surrogate';
import { concat } from '../../src/learn/network/operations';
import { constant, elementwise, input } from '../../src/learn/network/tensor';
import { writeNetwork } from '../../src/learn/network/write';
import { normalCdf } from '../../src/math/distributions';
import type { Random } from '../../src/math/random';
import { mean, range, sum } from '../../src/math/vectors';
import type { Study } from '../../src/protocol/options/options';

/* Probit models of dependent features, whose conditional worths are known. */

type Numbers = ArrayLike<number>;

export interface World {
  slopes: number[];
  intercept: number;
  draw(random: Random): number[];
  /** The mean prediction among rows that share the masked values with `row`. */
  worth(row: Numbers, mask: Numbers): number;
}

const SLOPES = [2, -1.5, 1, -2.3, -1.3, 0.4, 0.7, -0.3, 0.9, -0.1];
export const FEATURE_COUNT = SLOPES.length;

/** Standard normal features that share one factor, which gives every two of them the same correlation. */
export function normalWorld(correlation: number): World {
  const intercept = -0.30685;
  return {
    slopes: SLOPES,
    intercept,
    draw(random) {
      const shared = Math.sqrt(correlation) * random.normal();
      return SLOPES.map(() => shared + Math.sqrt(1 - correlation) * random.normal());
    },
    worth(row, mask) {
      let [score, known, knownSum, absentSlope, absentSquares] = [intercept, 0, 0, 0, 0];
      SLOPES.forEach((slope, feature) => {
        const isKnown = mask[feature];
        score += isKnown * slope * row[feature];
        known += isKnown;
        knownSum += isKnown * row[feature];
        absentSlope += (1 - isKnown) * slope;
        absentSquares += (1 - isKnown) * slope ** 2;
      });
      const pull = correlation / (1 - correlation + known * correlation);
      const variance = (1 - correlation) * (pull * absentSlope ** 2 + absentSquares);
      return normalCdf((score + absentSlope * pull * knownSum) / Math.sqrt(1 + variance));
    },
  };
}

/** Burr features, which depend on each other more the smaller the whole number `shape` is. Worths are sampled. */
export function burrWorld(shape: number, sampling: Random, draws = 1000): World {
  const powers = SLOPES.map((_, feature) => 2 + 2 * (feature % 3));
  const rates = SLOPES.map((_, feature) => 1 + 2 * (feature % 3));
  const complete = (row: Numbers, mask: Numbers, random: Random): number[] => {
    const exponential = () => -Math.log(1 - random.next());
    const stretch = 1 + sum(rates.map((rate, at) => (mask[at] ? rate * row[at] ** powers[at] : 0)));
    const gamma = sum(range(shape + sum(mask)).map(exponential));
    return rates.map((rate, at) =>
      mask[at] ? row[at] : ((exponential() * stretch) / (rate * gamma)) ** (1 / powers[at]),
    );
  };
  const nothing = SLOPES.map(() => 0);
  const draw = (random: Random) => complete(nothing, nothing, random);
  const slopes = SLOPES.map((slope) => 3 * slope);
  const scoreOf = (row: number[]) => sum(row.map((cell, at) => cell * slopes[at]));
  const intercept = -mean(range(draws).map(() => scoreOf(draw(sampling))));
  return {
    slopes,
    intercept,
    draw,
    worth: (row, mask) =>
      mean(range(draws).map(() => normalCdf(intercept + scoreOf(complete(row, mask, sampling))))),
  };
}

/** The worths of one mask after another. */
export function worthsOf(world: World, row: Numbers, masks: Uint8Array): Float64Array {
  return new Float64Array(masks.length / FEATURE_COUNT).map((_, at) =>
    world.worth(row, masks.subarray(at * FEATURE_COUNT, (at + 1) * FEATURE_COUNT)),
  );
}

export async function trueValues(world: World, row: Numbers): Promise<Float64Array> {
  const [empty, full] = [0, 1].map((flag) =>
    world.worth(
      row,
      SLOPES.map(() => flag),
    ),
  );
  const game = surrogateGame(FEATURE_COUNT, (masks) => Promise.resolve(worthsOf(world, row, masks)), {
    empty,
    full,
  });
  return (await exactShapley(game, { budget: Infinity, checkpoint: () => Promise.resolve() })).values;
}

/** Writes the world's model and `count` of its rows. */
export function writeWorld(world: World, count: number, random: Random, folder: string): Study {
  const [model, data] = ['probit.onnx', 'rows.csv'].map((name) => path.join(folder, name));
  const score = input('x', [FEATURE_COUNT])
    .matmul(constant(world.slopes, [FEATURE_COUNT, 1]))
    .add(world.intercept);
  const chance = elementwise('Erf', [score.mul(Math.SQRT1_2)])
    .add(1)
    .div(2);
  writeFileSync(model, writeNetwork({ probabilities: concat([chance.neg().add(1), chance]) }));
  const lines = [SLOPES.map((_, feature) => `x${feature}`), ...range(count).map(() => world.draw(random))];
  writeFileSync(data, lines.map((line) => line.join()).join('\n'));
  return { model, data, options: {} };
}
